import { expect, test } from '@jest/globals';
import pg from 'pg';
import { batchFile, Caller, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useReceiver } from '../../support/servers/receiver.js';
import type { Stack } from '../../support/stack.js';
import { endsOf, submitMany } from './scene.js';

export function payerTests(stack: Stack) {
  const receiver = useReceiver();
  const putUser = ({ user, department }, changes) => stack.admin.put(`/users/${user}`, { department, ...changes });
  const withNewKey = async ({ user, department }: Caller) => {
    const { id, key } = await stack.admin.post('/keys', { user });
    return new Caller(() => stack.url, { key, keyId: id, user, department });
  };
  const makeDue = (ids) => stack.sql('UPDATE open_jobs SET run_at = now() WHERE id = ANY($1)', [ids]);
  const inAnHour = () => ({ run_at: Date.now() / 1000 + 3600 });

  test.each([
    ['key_revoked', (caller) => stack.admin.ok('DELETE', `/keys/${caller.keyId}`)],
    ['user_disabled', (caller) => putUser(caller, { disabled: true })],
    ['user_moved', async (caller) => putUser(caller, { department: (await stack.caller()).department })],
  ])(
    '%s: no call begins for a batch, a scheduled job or a dead letter, and finished lines are kept',
    async (code, cutOff) => {
      const caller = await stack.caller();
      stack.simulator.faults.add({ kind: 'status', status: 500, match: 'doomed', times: 3 });
      const dead = await caller.run(chat('doomed'));
      const scheduled = await submitMany(caller, 3, chat(), inAnHour());
      await stack.admin.put(`/rate-limits/user/${caller.user}`, { max_concurrent: 4 });
      await caller.run();
      stack.simulator.holdAnswers();
      const batchId = await caller.startBatch(batchFile(100));
      await stack.callsInFlight(4);

      await cutOff(caller);
      const calls = stack.watchCalls();
      stack.simulator.resume();
      await makeDue(scheduled);
      const replay = await stack.admin.send('POST', `/dead-letters/${dead.id}/replay`);
      expect([replay.status, replay.body.error.code]).toEqual([409, code]);
      expect(await stack.admin.post('/dead-letters/replay', { filter: { department: caller.department } })).toEqual({
        count: 0,
        left: [{ code, count: 1, message: expect.any(String) }],
      });
      for (const id of scheduled)
        await eventually(async () =>
          expect(await stack.admin.get(`/jobs/${id}`)).toMatchObject({
            status: 'failed',
            error: { code },
            attempts: [],
          }),
        );
      await eventually(async () =>
        expect((await stack.admin.get(`/batches/${batchId}`)).output_file_id).not.toBeNull(),
      );
      expect(calls).toEqual([]);

      await putUser(caller, { disabled: false });
      const owner = await withNewKey(caller);
      expect(await owner.linesOf((await owner.get(`/batches/${batchId}`)).output_file_id)).toHaveLength(4);
      await stack.admin.ok('DELETE', `/rate-limits/user/${caller.user}`);
    },
  );

  test('work goes on whose key has only expired, or has been rotated', async () => {
    const [expiring, rotating] = [await stack.caller(), await stack.caller()];
    const ids = [await expiring.submit(chat(), inAnHour()), await rotating.submit(chat(), inAnHour())];
    await stack.sql('UPDATE api_keys SET expires_at = now() WHERE id = $1', [expiring.keyId]);
    await stack.admin.post(`/keys/${rotating.keyId}/rotate`);
    await makeDue(ids);
    for (const id of ids)
      await eventually(async () => expect((await stack.admin.get(`/jobs/${id}`)).status).toBe('succeeded'));
  });

  test("a user who has moved spends nothing more of the old department's, by a higher cap or a retry, and new calls work at once", async () => {
    const caller = await stack.caller();
    const id = await caller.startBatch(batchFile(20), { max_cost_usd: '0' });
    await caller.batchWhen(id, (batch) => batch.waiting_for_budget);
    const { department: poor } = await stack.caller({ limitUsd: '0' });
    await putUser(caller, { department: poor });
    const calls = stack.watchCalls();
    expect((await caller.complete()).body.error.code).toBe('budget_exceeded');
    await caller.send('PATCH', `/batches/${id}`, { max_cost_usd: '10' });
    expect(await caller.batchEnded(id)).toMatchObject({ request_counts: { completed: 0 } });
    const byAdmin = await stack.admin.send('POST', `/batches/${id}/retry`);
    expect([byAdmin.status, byAdmin.body.error.code]).toEqual([409, 'user_moved']);
    const retry = await caller.post(`/batches/${id}/retry`);
    expect([retry.department, calls]).toEqual([poor, []]);
    await caller.post(`/batches/${retry.id}/cancel`);
    await caller.batchEnded(retry.id);
  });

  test('a limit of zero stops answers from the cache too', async () => {
    await stack.admin.put('/routes/remembered', { models: [MODEL], cache_ttl_seconds: 600 });
    const caller = await stack.caller();
    const body = chat('Again', { model: 'remembered' });
    await caller.run(body);
    for (const path of [`department/${caller.department}/day`, `key/${caller.keyId}/total`]) {
      await stack.admin.put(`/budgets/${path}`, { limit_usd: '0.000000001' });
      expect((await caller.run(body)).cached).toBe(true);
      await stack.admin.put(`/budgets/${path}`, { limit_usd: '0' });
      expect([(await caller.complete(body)).status, await endsOf(caller, [await caller.submit(body)])]).toEqual([
        402,
        ['failed budget_exceeded'],
      ]);
      await stack.admin.ok('DELETE', `/budgets/${path}`);
    }
  });

  test("a disabled user's webhook hears no more of shared budgets", async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    const gone = await stack.caller({ department: caller.department });
    for (const one of [caller, gone])
      await one.post('/webhooks', { url: receiver.url(`/${one.user}`), events: ['budget.*'] });
    await putUser(gone, { disabled: true });
    const { cost_usd: spent } = await caller.run();
    await stack.admin.put(`/budgets/department/${caller.department}/month`, { limit_usd: spent });
    await caller.run();
    const heard = () =>
      stack.sql(
        "SELECT DISTINCT user_slug FROM webhook_deliveries WHERE event_type LIKE 'budget.%' AND user_slug = ANY($1)",
        [[caller.user, gone.user]],
      );
    await eventually(async () => expect(await heard()).toEqual([{ user_slug: caller.user }]));
  });

  test("setting a batch's cap, or a department's own limits, takes no lock that another department's claims need", async () => {
    const [caller, other] = [await stack.caller({ limitUsd: '5' }), await stack.caller({ limitUsd: '1' })];
    await stack.admin.put(`/budget-defaults/${caller.department}/month`, { limit_usd: '3' });
    await stack.admin.post('/queues/batch/pause');
    // Stands for another department's claim in flight. Whoever locks the table waits for it, with all later claims behind.
    const claim = new pg.Client(stack.databaseUrl);
    await claim.connect();
    try {
      await claim.query('BEGIN');
      await claim.query('SELECT FROM budgets WHERE subject = $1 FOR UPDATE', [other.department]);
      const ids = [await caller.startBatch(batchFile(1), { max_cost_usd: '1' }), await caller.startBatch(batchFile(1))];
      for (const id of ids)
        expect((await caller.ok('PATCH', `/batches/${id}`, { max_cost_usd: '2' })).max_cost_usd).toBe('2.00');
      await stack.admin.put(`/budgets/user/${caller.user}/month`, { limit_usd: '4' });
      await putUser(caller, { name: 'Renamed' });
      await stack.admin.ok('DELETE', `/budgets/department/${caller.department}/month`);
      await stack.admin.post('/queues/batch/resume');
      for (const id of ids) expect((await caller.batchEnded(id)).status).toBe('completed');
    } finally {
      await claim.end();
    }
  });
}
