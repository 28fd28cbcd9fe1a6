import { afterEach, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL, nanos, usd } from '../../support/client.js';
import { ECONOMY, laneAtRest, linesAway, QUICK_ECONOMY, watchBatches } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: QUICK_ECONOMY });
const receiver = useReceiver();
afterEach(() => laneAtRest(stack));

test('templates, redaction, allow-lists, the cache and webhooks work as in the direct lane', async () => {
  const [caller, texts] = [await stack.caller(), []];
  stack.simulator.onLine = (text) => texts.push(text);
  await stack.admin.put('/routes/careful', { models: [MODEL], redact: { emails: 'mask' }, cache_ttl_seconds: 60 });
  await stack.admin.put('/templates/greet', { body: chat('Write to {{who}}', { model: 'careful' }) });
  await stack.admin.put(`/departments/${caller.department}`, { allowed_models: ['careful'] });
  const body = { template: 'greet', variables: { who: 'a@example.com' } };
  const first = await caller.run(body, { ...ECONOMY, webhook_url: receiver.url('/done') });
  await laneAtRest(stack);
  expect(texts).toEqual([expect.stringMatching(/Write to [^@]+$/)]);
  expect(await caller.run(body, ECONOMY)).toMatchObject({ cached: true, cost_usd: '0.00', result: first.result });
  expect((await caller.send('POST', '/jobs', { body: chat(), ...ECONOMY })).status).toBe(403);
  expect(await receiver.gets('/done')).toMatchObject([{ event: { type: 'job.succeeded', data: { id: first.id } } }]);
});

test('an answer is repaired, or the next model is tried', async () => {
  const caller = await stack.caller();
  await stack.admin.put('/routes/strict', { models: [MODEL, 'openai/gpt-4.1-nano'], validate_output: true });
  stack.simulator.faults.add(
    { kind: 'say', text: '{"a":1,}', match: 'Sloppy' },
    { kind: 'say', text: 'No.', match: 'Wrong' },
  );
  const ask = (text) => caller.run(chat(text, { model: 'strict', response_format: { type: 'json_object' } }), ECONOMY);
  const [repaired, second] = await Promise.all([ask('Sloppy'), ask('Wrong')]);
  expect(JSON.parse(repaired.result.choices[0].message.content)).toEqual({ a: 1 });
  expect(second.attempts).toMatchObject([
    { model: MODEL, error: { code: 'invalid_output' } },
    { model: 'openai/gpt-4.1-nano', service: 'batch', error: null },
  ]);
});

test('lines that are away take no slot, no place at a limit and no part in scaling, and keep no twin waiting', async () => {
  const caller = await stack.caller();
  await stack.admin.put(`/rate-limits/user/${caller.user}`, { max_concurrent: 1 });
  await stack.admin.put('/routes/cached', { models: [MODEL], cache_ttl_seconds: 60 });
  stack.simulator.settings.holdsBatches = true;
  const ask = (index) => chat(`Question ${index}`, { model: 'cached' });
  const [batchId, jobId] = [
    await caller.startBatch(batchFile(600, ask), ECONOMY),
    await caller.submit(ask(-1), ECONOMY),
  ];
  await linesAway(stack, 601);
  await caller.batchWhen(
    batchId,
    ({ waiting, lane_counts: counts }) => waiting.reason === 'economy' && counts.away === 600,
  );
  expect(await caller.job(jobId)).toMatchObject({ status: 'running', waiting: { reason: 'economy' } });
  expect((await stack.admin.get('/queues')).data.map(({ ready, running, away }) => [ready, running, away])).toEqual([
    [0, 0, 0],
    [0, 0, 1],
    [0, 0, 600],
  ]);
  expect(await (await fetch(`${stack.url}/metrics`)).text()).toMatch(/^sluice_backlog_jobs\{.*pool="batch".*\} 0$/m);
  expect((await caller.complete(ask(0))).status).toBe(200);
  expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  stack.simulator.settings.holdsBatches = false;
  expect((await caller.batchEnded(batchId)).request_counts.completed).toBe(600);
});

test('short money makes smaller upstream batches, and half of it stays free for calls', async () => {
  const sent = watchBatches(stack);
  const probe = await stack.caller();
  const holdNanos = nanos((await probe.run(chat('Question 10.'), ECONOMY)).attempts[0].hold_usd);
  const caller = await stack.caller({ limitUsd: usd(20 * holdNanos) });
  const colleague = await stack.caller({ department: caller.department });
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.startBatch(
    batchFile(20, (index) => chat(`Question ${10 + index}.`)),
    ECONOMY,
  );
  await linesAway(stack, 10);
  await caller.batchWhen(id, ({ waiting }) => /no more to spare/.test(waiting.message));
  expect((await colleague.complete()).status).toBe(200);
  stack.simulator.settings.holdsBatches = false;
  expect((await caller.batchEnded(id)).lane_counts.economy).toBe(20);
  expect(Math.max(...sent().map(({ customIds }) => customIds.length))).toBeLessThanOrEqual(10);
});

test('a cap is never passed, and the batch goes on when it is raised', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.outputTokens = 100;
  const id = await caller.startBatch(batchFile(12), { ...ECONOMY, max_cost_usd: '0.0003' });
  const stopped = await caller.batchWhen(id, (batch) => batch.waiting_for_budget);
  expect(nanos(stopped.cost_usd)).toBeLessThanOrEqual(300_000);
  expect(stopped.request_counts.completed).toBeGreaterThan(2);
  await caller.ok('PATCH', `/batches/${id}`, { max_cost_usd: '1' });
  expect((await caller.batchEnded(id)).lane_counts.economy).toBe(12);
});

test('lines that have not been sent are taken back at a pause, a cancellation or a revocation, for nothing', async () => {
  const [caller, leaver, sent] = [await stack.caller(), await stack.caller(), watchBatches(stack)];
  stack.simulator.settings.maxOpenBatches = 0;
  const batchId = await caller.startBatch(batchFile(2), ECONOMY);
  const [cancelled, revoked] = [await caller.submit(chat(), ECONOMY), await leaver.submit(chat(), ECONOMY)];
  await eventually(async () => expect((await stack.books()).holds).toBe(4));
  await caller.post(`/batches/${batchId}/pause`);
  await caller.post(`/jobs/${cancelled}/cancel`);
  await stack.admin.ok('DELETE', `/keys/${leaver.keyId}`);
  await laneAtRest(stack);
  await eventually(async () =>
    expect(await stack.admin.get(`/jobs/${revoked}`)).toMatchObject({
      cost_usd: '0.00',
      error: { code: 'key_revoked' },
    }),
  );
  expect(sent()).toEqual([]);
  stack.simulator.settings.maxOpenBatches = 16;
  await caller.post(`/batches/${batchId}/resume`);
  expect((await caller.batchEnded(batchId)).lane_counts.economy).toBe(2);
});

test('if the upstream will not cancel, the hold stays, and what it bills is charged and delivered', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.holdsBatches = true;
  const [batchId, jobId] = [
    await caller.startBatch(batchFile(3), ECONOMY),
    await caller.submit(chat('Too late'), ECONOMY),
  ];
  await linesAway(stack, 4);
  await Promise.all([caller.post(`/batches/${batchId}/cancel`), caller.post(`/jobs/${jobId}/cancel`)]);
  await eventually(async () =>
    expect(await stack.sql("SELECT DISTINCT cancel_asked FROM upstream_batches WHERE stage = 'sent'")).toEqual([
      { cancel_asked: true },
    ]),
  );
  expect([(await stack.books()).holds, (await caller.get(`/batches/${batchId}`)).status]).toEqual([4, 'cancelling']);
  stack.simulator.settings.holdsBatches = false;
  const batch = await caller.batchEnded(batchId);
  expect([batch.status, (await caller.linesOf(batch.output_file_id)).length]).toEqual(['cancelled', 3]);
  await laneAtRest(stack);
  const job = await caller.job(jobId);
  expect([job.status, nanos(job.cost_usd) > 0, job.raw_outputs[0].text]).toEqual([
    'cancelled',
    true,
    expect.stringContaining('Too late'),
  ]);
});

test('if the upstream cancels, its finished lines are paid for, and a retry stays in the lane', async () => {
  const caller = await stack.caller();
  Object.assign(stack.simulator.settings, { holdsBatches: true, cancelsBatches: true });
  const id = await caller.startBatch(batchFile(8), ECONOMY);
  await linesAway(stack, 8);
  await caller.post(`/batches/${id}/cancel`);
  const batch = await caller.batchEnded(id);
  expect([batch.status, batch.request_counts.failed, nanos(batch.cost_usd) > 0]).toEqual(['cancelled', 8, true]);
  stack.simulator.settings.holdsBatches = false;
  expect((await caller.batchEnded((await caller.post(`/batches/${id}/retry`)).id)).lane_counts.economy).toBe(8);
});

test('however many erasures wait for the upstream, a later one ends', async () => {
  const [later, ...waiters] = await Promise.all(times(12, () => stack.caller()));
  stack.simulator.settings.holdsBatches = true;
  await Promise.all(waiters.map((caller) => caller.submit(chat(), ECONOMY)));
  await linesAway(stack, 11);
  for (const { user } of [...waiters, later]) await stack.admin.post(`/users/${user}/erasure`);
  const open = () => stack.sql('SELECT user_slug FROM erasures WHERE finished_at IS NULL');
  await eventually(async () => expect(await open()).not.toContainEqual({ user_slug: later.user }));
  expect(await open()).toHaveLength(11);
  stack.simulator.settings.holdsBatches = false;
  await eventually(async () => expect(await open()).toEqual([]), 40_000);
});

test('an erasure ends only when the lines are back and deleted at the upstream, and holds up no other', async () => {
  const [caller, sent] = [await stack.caller(), watchBatches(stack)];
  const erasureOf = ({ user }) => `/users/${user}/erasure`;
  const endOf = async (owner) => (await stack.admin.get(erasureOf(owner))).finished_at;
  // Erasures take their turns in order, so by the end of a later one this one has been looked at.
  const outlastsAnother = async () => {
    const colleague = await stack.caller({ department: caller.department });
    await stack.admin.post(erasureOf(colleague));
    await eventually(async () => expect(await endOf(colleague)).not.toBeNull());
    expect(await endOf(caller)).toBeNull();
  };
  Object.assign(stack.simulator.settings, { holdsBatches: true, deletesBatches: false });
  await caller.submit(chat('a-marker-to-erase'), ECONOMY);
  await linesAway(stack, 1);
  await stack.admin.post(erasureOf(caller));
  await eventually(async () =>
    expect(await stack.sql('SELECT FROM all_jobs WHERE user_slug = $1 AND erased = 3', [caller.user])).toHaveLength(1),
  );
  await outlastsAnother();

  stack.simulator.settings.holdsBatches = false;
  await eventually(async () =>
    expect(await stack.sql("SELECT FROM upstream_batches WHERE stage = 'deleting'")).toHaveLength(1),
  );
  await outlastsAnother();

  stack.simulator.settings.deletesBatches = true;
  await eventually(async () => expect(await endOf(caller)).not.toBeNull());
  expect([await tablesWith(stack, 'a-marker-to-erase'), sent()[0].isDeleted]).toEqual([[], true]);
});
