import { afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { DataFolder, EmbeddedPostgres } from '@sluice/embedded';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Caller, chat, Client } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { describeNeeding } from '../support/needs.js';
import { ROOT, sluice } from '../support/processes.js';
import { RedisServer } from '../support/redis.js';
import { Stack } from '../support/stack.js';
import { SystemPostgres } from '../support/system-postgres.js';
import { breaksBetween } from './api-surface.js';
import { type Contents, fill, finishOutstanding } from './contents.js';

const RELEASES = join(ROOT, 'test/upgrades/releases');
const read = (release, name) => readFileSync(join(RELEASES, release, name), 'utf8');
const started = [];
const keep = <Thing>(thing: Thing) => (started.unshift(thing), thing);

afterEach(async () => {
  for (const thing of started.splice(0)) await thing.stop();
});

/** A fresh Postgres, with no Sluice on it yet. */
async function emptyStack(env = {}) {
  const stack = keep(new Stack('embedded'));
  stack.postgres = await EmbeddedPostgres.start(new DataFolder(stack.folder));
  return stack.start({ workers: 0, env: { DATABASE_URL: stack.postgres.url, SLUICE_LEASE_SECONDS: '2', ...env } });
}

async function expectWhole(stack: Stack, contents: Contents) {
  const calls = stack.watchCalls();
  await stack.addWorker();
  expect(await finishOutstanding(stack, contents)).toEqual({
    jobs: Array(3).fill('succeeded'),
    lines: { total: 6, completed: 6, failed: 0 },
  });
  // No finished line is sent again, and the stored upstream key still opens.
  expect(calls.map(({ headers }) => headers.authorization)).toEqual(Array(5).fill('Bearer stored-upstream-key'));

  const caller = new Caller(() => stack.url, contents.owner);
  for (const [name, client] of Object.entries({ caller, admin: stack.admin })) {
    for (const [path, answer] of Object.entries(contents.answers[name]))
      expect({ [path]: await client.get(path) }).toMatchObject({ [path]: answer });
  }
  expect((await new Client(() => stack.url, contents.revokedKey, '/v1').send('GET', '/budget')).status).toBe(401);
  expect((await caller.complete(chat('New', { model: 'kept' }))).status).toBe(200);
  expect([(await stack.books()).holds, (await stack.command(['ledger', 'verify'])).status]).toEqual([0, 0]);
}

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
    const [{ id: oldId }] = await stack.sql(
      "UPDATE jobs SET finished_at = '2000-01-01' WHERE batch_id IS NOT NULL AND department = 'unfinished' AND status = 'succeeded' RETURNING id",
    );
    await expectWhole(stack, JSON.parse(read(release, 'contents.json')));
    await eventually(async () => expect(await stack.sql("SELECT FROM turns WHERE duty = 'expire'")).toHaveLength(1));
    expect((await stack.admin.get(`/jobs/${oldId}/content`)).result).not.toBeNull();

    await stack.stopWorkers();
    await stack.sql(
      "INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('', '', '29990101000000_later', now())",
    );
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

describeNeeding(['postgres', 'redis'], 'A backup', () => {
  test('made by pg_dump during work, and restored into a fresh Postgres with an empty Redis, finishes that work', async () => {
    const [postgres, redis] = await Promise.all([keep(new SystemPostgres()).start(), keep(new RedisServer()).start()]);
    const original = await keep(new Stack('embedded')).start({
      env: { DATABASE_URL: postgres.url, REDIS_URL: redis.url, SLUICE_LEASE_SECONDS: '2' },
    });
    const contents = await fill(original);
    const dump = postgres.run('pg_dump', ['-d', postgres.url, '--no-owner']);
    await original.stopWorkers('SIGKILL');
    await redis.command('FLUSHALL');

    const restored = await emptyStack({ REDIS_URL: redis.url });
    postgres.run('psql', ['-d', restored.postgres.url, '--set', 'ON_ERROR_STOP=1', '--quiet'], { input: dump });
    await expectWhole(restored, contents);
  });
});
