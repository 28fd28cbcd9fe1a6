import { afterEach, expect, test } from '@jest/globals';
import { batchFile, type Caller, chat, nanos, usd } from '../../support/client.js';
import { deadlineIn, laneAtRest, linesAway, QUICK_ECONOMY, watchBatches } from '../../support/economy.js';
import { eventually } from '../../support/eventually.js';
import { VIDEO } from '../../support/inputs/media.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', {
  env: { ...QUICK_ECONOMY, SLUICE_UPSTREAM_TIMEOUT_SECONDS: '60' },
});
const receiver = useReceiver();
afterEach(() => laneAtRest(stack));

const byMorning = () => ({ finish_by: Math.floor(Date.now() / 1000) + 6 * 3600 });
const lanesOf = async (caller: Caller, batch) =>
  (await caller.linesOf(batch.output_file_id)).map((line) => line.direct_reason?.code ?? line.lane);

async function directCosts(caller: Caller, file: string) {
  const { cost_usd: costUsd, estimate } = await caller.batchEnded(await caller.startBatch(file));
  return { costNanos: nanos(costUsd), holdNanos: nanos(estimate.worst_case_usd) };
}

test('with a quick upstream it costs half, though less than half a day is left', async () => {
  const caller = await stack.caller();
  const order = byMorning();
  const batch = await caller.batchEnded(await caller.startBatch(batchFile(4), order));
  expect(batch).toMatchObject({ ...order, at_risk: null, lane: 'economy', lane_counts: { economy: 4 } });
  expect(batch.expires_at).toBeGreaterThan(order.finish_by);
  expect(nanos(batch.cost_usd) / (await directCosts(caller, batchFile(4))).costNanos).toBeCloseTo(0.5, 2);
});

test('with a late upstream the lines run directly, each has one result, and both lanes are charged', async () => {
  const caller = await stack.caller();
  const { costNanos } = await directCosts(caller, batchFile(4));
  const sent = watchBatches(stack);
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.startBatch(batchFile(4), byMorning());
  await linesAway(stack, 4);
  await deadlineIn(stack, id, 5);
  const batch = await caller.batchEnded(id);
  expect(await lanesOf(caller, batch)).toEqual(['deadline', 'deadline', 'deadline', 'deadline']);
  await eventually(async () =>
    expect(await stack.sql('SELECT FROM upstream_batches WHERE cancel_asked')).toHaveLength(sent().length),
  );
  stack.simulator.settings.holdsBatches = false;
  await laneAtRest(stack);
  const after = await caller.get(`/batches/${id}`);
  expect(after.request_counts).toEqual({ total: 4, completed: 4, failed: 0 });
  expect(nanos(after.cost_usd) / costNanos).toBeCloseTo(1.5, 2);
  expect(nanos(after.cost_usd)).toBeLessThanOrEqual(nanos(after.estimate.worst_case_usd));
});

test("the upstream's answer counts if it comes before the direct one", async () => {
  const caller = await stack.caller();
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.startBatch(batchFile(2), byMorning());
  await linesAway(stack, 2);
  stack.simulator.holdAnswers();
  await deadlineIn(stack, id, 5);
  await stack.callsInFlight(2);
  stack.simulator.settings.holdsBatches = false;
  const batch = await caller.batchEnded(id);
  stack.simulator.resume();
  expect([batch.lane_counts.economy, await lanesOf(caller, batch)]).toEqual([2, ['economy', 'economy']]);
});

test('a cap that cannot pay for both wins, says so early and once, and the batch still finishes', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.outputTokens = 100;
  const file = batchFile(20);
  const { costNanos } = await directCosts(caller, file);
  const capNanos = Math.round(0.95 * costNanos);
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.startBatch(file, {
    ...byMorning(),
    max_cost_usd: usd(capNanos),
    webhook_url: receiver.url('/cap'),
  });
  expect((await receiver.gets('/cap'))[0].event).toMatchObject({ type: 'batch.at_risk', data: { id, reason: 'cap' } });
  await caller.batchWhen(id, ({ lane_counts: { away } }) => away > 0);
  await deadlineIn(stack, id, 0);
  // One line is run for a measure, and after that the batch is looked at again.
  await caller.batchWhen(id, ({ request_counts: { completed } }) => completed === 1);
  const [{ fence }] = await stack.sql('SELECT fence FROM groups WHERE id = $1', [id]);
  await eventually(async () =>
    expect(await stack.sql('SELECT is_hurried FROM groups WHERE id = $1 AND fence > $2', [id, fence + 3])).toEqual([
      { is_hurried: false },
    ]),
  );
  expect((await caller.get(`/batches/${id}`)).at_risk.reason).toBe('cap');
  stack.simulator.settings.holdsBatches = false;
  const batch = await caller.batchEnded(id);
  expect(batch).toMatchObject({ at_risk: null, request_counts: { completed: 20 } });
  expect(nanos(batch.cost_usd)).toBeLessThanOrEqual(capNanos);
  const events = (
    await eventually(() => (expect(receiver.at('/cap').at(-1).event.type).toBe('batch.completed'), receiver.at('/cap')))
  ).map(({ event }) => event.data.reason);
  expect(events.filter((reason) => reason === 'cap')).toHaveLength(1);
});

test('a cap far below the holds and the guess still lets a cheap batch finish directly', async () => {
  const caller = await stack.caller();
  const file = batchFile(30, (index) => chat(`Question ${index}.`, { max_tokens: 400 }));
  const { holdNanos } = await directCosts(caller, file);
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.startBatch(file, { ...byMorning(), max_cost_usd: usd(Math.round(holdNanos / 3)) });
  await caller.batchWhen(id, ({ lane_counts: { away } }) => away > 0);
  await deadlineIn(stack, id, 5);
  expect(new Set(await lanesOf(caller, await caller.batchEnded(id)))).toEqual(new Set(['deadline']));
  stack.simulator.settings.holdsBatches = false;
});

test('a budget that cannot pay for both lanes is a risk too, in the estimate and in the batch', async () => {
  const file = batchFile(20);
  stack.simulator.settings.outputTokens = 100;
  const caller = await stack.caller({ limitUsd: usd((await directCosts(await stack.caller(), file)).costNanos) });
  const order = { input_file_id: (await caller.upload(file)).id, endpoint: '/v1/chat/completions', ...byMorning() };
  expect((await caller.post('/batches/estimate', order)).warnings).toMatchObject([{ code: 'cap_at_risk' }]);
  const { id } = await caller.post('/batches', order);
  await caller.batchWhen(id, ({ at_risk: risk }) => risk?.reason === 'cap');
  await caller.post(`/batches/${id}/cancel`);
});

test('a retry leaves of the cap what the lines at the upstream hold', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.holdsBatches = true;
  const terms = { ...byMorning(), validate_output: true, max_cost_usd: '1' };
  const id = await caller.startBatch(
    batchFile(2, () => chat('Hello', { max_tokens: 2 })),
    terms,
  );
  await linesAway(stack, 2);
  await deadlineIn(stack, id, 1);
  const { cost_usd: costUsd } = await caller.batchEnded(id);
  const [{ heldNanos }] = await stack.sql(
    'SELECT sum(hold_nanos)::int AS "heldNanos" FROM open_attempts WHERE group_id = $1',
    [id],
  );
  const retry = await caller.post(`/batches/${id}/retry`);
  const [{ capNanos }] = await stack.sql('SELECT limit_nanos::float8 AS "capNanos" FROM budgets WHERE subject = $1', [
    retry.id,
  ]);
  expect([heldNanos > 0, capNanos]).toEqual([true, 1e9 - nanos(costUsd) - heldNanos]);
  stack.simulator.settings.holdsBatches = false;
  await caller.batchEnded(retry.id);
});

test('a video that is being made is not hurried', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.holdsVideos = true;
  const line = JSON.stringify({ custom_id: 'a', body: VIDEO });
  const id = await caller.startBatch(line, { endpoint: '/v1/videos', lane: 'direct', ...byMorning() });
  const attempts = () => stack.sql('SELECT is_detached FROM open_attempts WHERE group_id = $1', [id]);
  await eventually(async () => expect(await attempts()).toEqual([{ is_detached: true }]));
  const [{ fence }] = await stack.sql('SELECT fence FROM groups WHERE id = $1', [id]);
  await eventually(async () =>
    expect(await stack.sql('SELECT FROM groups WHERE id = $1 AND fence > $2', [id, fence + 1])).toHaveLength(1),
  );
  stack.simulator.settings.holdsVideos = false;
  const batch = await caller.batchEnded(id);
  expect([batch.cost_usd, await attempts()]).toEqual([batch.estimate.worst_case_usd, []]);
});

test('a rate limit that leaves no time to wait sends the lines directly, and warns', async () => {
  const caller = await stack.caller();
  await stack.admin.put(`/rate-limits/user/${caller.user}`, { tokens_per_minute: 1 });
  stack.simulator.settings.holdsBatches = true;
  const id = await caller.startBatch(batchFile(6), byMorning());
  await caller.batchWhen(id, ({ at_risk: risk }) => risk?.reason === 'time');
  await stack.admin.ok('DELETE', `/rate-limits/user/${caller.user}`);
  expect((await caller.batchEnded(id)).lane_counts.direct).toBe(6);
  stack.simulator.settings.holdsBatches = false;
});

test.each([
  [Date.now() / 1000 - 1, 'has passed'],
  [Date.now() + 60_000, 'Unix seconds'],
  ['2200-01-01T07:00:00Z', 'more than 30 days'],
  ['07:00', 'ISO 8601'],
])('a deadline that cannot be meant is refused: %#', async (finishBy, words) => {
  await expect((await stack.caller()).startBatch(batchFile(1), { finish_by: finishBy })).rejects.toThrow(words);
});
