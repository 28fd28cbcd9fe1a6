import { afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Caller, chat } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { ROOT, sluice } from '../support/processes.js';
import { useReceiver } from '../support/servers/receiver.js';
import { breaksBetween } from './api-surface.js';
import { emptyStack, expectWhole, stopKept } from './restoring.js';

const RELEASES = join(ROOT, 'test/upgrades/releases');
const read = (release, name) => readFileSync(join(RELEASES, release, name), 'utf8');

const receiver = useReceiver();
afterEach(stopKept);

test('an increase from 0.2.0 keeps its amount and end, and a batch and its retry become one', async () => {
  const stack = await emptyStack();
  await stack.sql(read('0.2.0', 'database.sql'));
  await stack.sql(
    `UPDATE public.budgets SET increase_nanos = 2e9, increase_until = '2100-03-01T12:00:00Z' WHERE subject = 'department-1'`,
  );
  const [first, second] = await stack.sql('SELECT id FROM public.batches ORDER BY id');
  await stack.sql('UPDATE public.batches SET retry_of = $1 WHERE id = $2', [first.id, second.id]);
  await stack.addWorker();
  expect(await stack.admin.get('/budgets/department/department-1/total')).toMatchObject({
    limit_usd: '7.00',
    increases: [{ amount_usd: '2.00', expires_at: '2100-03-01T12:00:00.000Z' }],
  });
  expect((await stack.admin.get('/batches?latest=true')).data).toMatchObject([
    { id: second.id, overall: { tries: 2 } },
  ]);
});

test("a user's webhook from 0.2.0 gets no labels until its address is given again", async () => {
  const stack = await emptyStack();
  await stack.sql(read('0.2.0', 'database.sql'));
  const caller = new Caller(() => stack.url, JSON.parse(read('0.2.0', 'contents.json')).owner);
  const url = receiver.url('/old');
  await stack.sql(
    `INSERT INTO public.webhook_endpoints (id, user_slug, url, events, secret) VALUES ('wh_old', $1, $2, '{job.*}', '')`,
    [caller.user, url],
  );
  await stack.addWorker();
  await stack.admin.post('/queues/standard/resume');
  await caller.post('/webhooks/wh_old/rotate', { overlap_seconds: 0 });
  await caller.run(chat(), { reference: 'first' });
  await receiver.gets('/old');
  await caller.ok('PATCH', '/webhooks/wh_old', { url });
  await caller.run(chat(), { reference: 'second' });
  const references = (await receiver.gets('/old', 2)).map(({ body }) => JSON.parse(body).data.reference);
  expect(references).toEqual([undefined, 'second']);
});

test('before the migration, sluice doctor says that it is due, and makes its other checks', async () => {
  const stack = await emptyStack();
  await stack.sql(read('0.2.0', 'database.sql'));
  expect(await stack.command(['doctor'])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Run "sluice migrate".*Files/s),
    stderr: '',
  });
});

describe.each(readdirSync(RELEASES))('The release %s', (release) => {
  let description;
  beforeAll(async () => (description = (await sluice(['openapi']).result()).stdout));

  test('its database opens whole, and its unfinished work is finished', async () => {
    const stack = await emptyStack();
    await stack.sql(read(release, 'database.sql'));
    for (const { migration_name: name, checksum } of await stack.sql('SELECT * FROM _prisma_migrations')) {
      const sql = readFileSync(join(ROOT, 'prisma/migrations', name, 'migration.sql'));
      expect([name, createHash('sha256').update(sql).digest('hex')]).toEqual([name, checksum]);
    }
    // Old enough for any schedule to have removed them.
    const [table, batch] = ['0.1.0', '0.2.0'].includes(release) ? ['jobs', 'batch_id'] : ['ended_jobs', 'group_id'];
    const [{ id: oldId }] = await stack.sql(
      `UPDATE ${table} SET finished_at = '2000-01-01' WHERE ${batch} IS NOT NULL AND department = 'unfinished' AND status = 'succeeded' RETURNING id`,
    );
    await expectWhole(stack, JSON.parse(read(release, 'contents.json')));
    await eventually(async () => expect(await stack.sql("SELECT FROM duties WHERE duty = 'expire'")).toHaveLength(1));
    expect((await stack.admin.get(`/jobs/${oldId}/content`)).result).not.toBeNull();

    await stack.stopWorkers();
    const applyLater = (name) =>
      stack.sql(
        'INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ($1::text, $1, $1, now())',
        [name],
      );
    await applyLater('29990101000000_only_adds');
    await stack.sql('ALTER TABLE jobs ADD later text; ALTER TABLE api_keys ADD later int NOT NULL DEFAULT 1');
    await stack.addWorker();
    expect((await (await stack.caller()).run()).status).toBe('succeeded');
    await stack.stopWorkers();
    await applyLater('29990102000000_breaking');
    expect(await stack.command(['start'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^The database was migrated by a newer version .*\n$/),
    });
  });

  test('the API has lost none of its routes and fields', () => {
    expect(breaksBetween(JSON.parse(read(release, 'openapi.json')), JSON.parse(description))).toEqual([]);
  });

  test.each([
    ['Lost: POST /v1/complete', ({ paths }) => delete paths['/v1/complete']],
    [
      'Lost: GET /v1/jobs/{id} 200.attempts[].cost_usd',
      ({ components }) => delete components.schemas.Attempt.properties.cost_usd,
    ],
    [
      'Lost: POST /v1/jobs request.priority = realtime',
      ({ components }) => components.schemas.JobInput.properties.priority.enum.shift(),
    ],
    [
      'Newly required: POST /v1/jobs request.priority always',
      ({ components }) => components.schemas.JobInput.required.push('priority'),
    ],
  ])('that check reports "%s"', (line, damage) => {
    const damaged = JSON.parse(description);
    damage(damaged);
    expect(breaksBetween(JSON.parse(read(release, 'openapi.json')), damaged)).toContain(line);
  });
});
