import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { batchFile, chat, Client, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { Stack } from '../../support/stack.js';

const CHANGED_TABLES =
  `departments users api_keys budgets budget_defaults routes services templates rate_limits paused_pools
  upstream_keys webhook_endpoints erasures batches jobs files sessions audit_log`.split(/\s+/);

describe('The audit log', () => {
  // Not `useStack`, since a refused entry is rightly logged as an error.
  const stack = new Stack('embedded');
  beforeAll(() => stack.start());
  afterAll(() => stack.stop());

  const everything = () =>
    stack.sql(
      CHANGED_TABLES.map((name) => `SELECT '${name}' AS name, t::text FROM ${name} t`).join(' UNION ') +
        ' ORDER BY 1, 2',
    );
  const count = async () => (await stack.sql('SELECT FROM audit_log')).length;

  test('gets an entry in the same transaction as each change, or the change is not made', async () => {
    const caller = await stack.caller();
    const { user, department, keyId } = caller;
    const job = await caller.submit(chat(), { run_at: Date.now() / 1000 + 3600 });
    const file = await caller.upload(batchFile(1));
    const changes: [string, string, unknown?][] = [
      ['POST', '/sign-in', { key: stack.admin.key }],
      ['PUT', '/departments/new', { weight: 2 }],
      ['PUT', `/budget-defaults/${department}/day`, { limit_usd: '1' }],
      ['PUT', '/users/new', { department }],
      ['POST', '/keys', { user }],
      ['PUT', `/budgets/user/${user}/month`, { limit_usd: '1' }],
      ['PUT', '/routes/new', { models: [MODEL] }],
      ['PUT', '/services/new', { base_url: 'http://127.0.0.1:9' }],
      ['PUT', '/templates/new', { body: chat() }],
      ['PUT', `/rate-limits/user/${user}`, { requests_per_minute: 600 }],
      ['PUT', `/upstreams/openrouter/keys/${department}`, { key: 'upstream-key-for-tests' }],
      ['POST', '/webhooks', { url: 'http://127.0.0.1:9/', events: ['batch.expired'] }],
      ['POST', `/jobs/${job}/cancel`],
      ['POST', `/keys/${keyId}/chat`, chat()],
      ['POST', '/queues/batch/pause'],
      [
        'POST',
        `/keys/${keyId}/batches`,
        { input_file_id: file.id, endpoint: '/v1/chat/completions', completion_window: '24h' },
      ],
      ['POST', `/users/${user}/erasure`],
      ['DELETE', `/keys/${keyId}`],
    ];
    const before = await everything();
    await stack.sql('CREATE TRIGGER broken BEFORE INSERT ON audit_log EXECUTE FUNCTION refuse_change()');
    for (const [method, path, body] of changes)
      expect([path, (await stack.admin.send(method, path, body)).status]).toEqual([path, 500]);
    await stack.sql('DROP TRIGGER broken ON audit_log');
    expect(await everything()).toEqual(before);

    const entries = await count();
    for (const [method, path, body] of changes) await stack.admin.ok(method, path, body);
    expect(await count()).toBe(entries + changes.length);
    expect(stack.log).not.toContain('Warning');
  });

  test('has a playground call that failed, with its model and nothing else', async () => {
    const { keyId } = await stack.caller({ limitUsd: '0' });
    expect((await stack.admin.send('POST', `/keys/${keyId}/chat`, chat('Hi', { stop: ['x'] }))).status).toBe(402);
    const [{ target, input }] = (await stack.admin.get('/audit-log')).data;
    expect([target, input]).toEqual([`keys/${keyId}/chat`, { model: MODEL }]);
  });

  test('wrong admin keys are throttled, and no other path tells the admin key from a wrong one', async () => {
    const send = (key, path) => new Client(() => stack.url, key, '').send('GET', path);
    expect((await send(stack.admin.key, '/v1/jobs')).text).toBe((await send('guess', '/v1/jobs')).text);
    const statuses = [];
    while (statuses.at(-1) !== 429 && statuses.length < 50)
      statuses.push((await send('guess', '/admin/v1/keys')).status);
    expect(statuses).toEqual([...Array(10).fill(401), 429]);
    await stack.sql("UPDATE sign_in_tries SET paused_until = now() + interval '1 hour'");
    expect((await send(stack.admin.key, '/admin/v1/keys')).status).toBe(429);
    await stack.sql('UPDATE sign_in_tries SET paused_until = now()');
    expect((await send('guess', '/admin/v1/keys')).status).toBe(401);
    await eventually(() => stack.admin.get('/keys'));
  });
});
