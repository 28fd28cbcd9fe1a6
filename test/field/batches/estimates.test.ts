import { expect, test } from '@jest/globals';
import { rangeByMean } from '@sluice/batches';
import { batchFile, type Caller, chat, MODEL, nanos, usd } from '../../support/client.js';
import { ECONOMY, laneAtRest, QUICK_ECONOMY } from '../../support/economy.js';
import { times } from '../../support/eventually.js';
import { LONG_TAILS, seeded } from '../../support/seeded.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: { ...QUICK_ECONOMY, SLUICE_UPSTREAM_TIMEOUT_SECONDS: '60' } });

async function orderOf(caller: Caller, file: string, rest = {}) {
  return { input_file_id: (await caller.upload(file)).id, endpoint: '/v1/chat/completions', ...rest };
}
const estimate = (caller: Caller, order, rest = {}) => caller.post('/batches/estimate', { ...order, ...rest });
const run = async (caller: Caller, order) => caller.batchEnded((await caller.post('/batches', order)).id);

test.each(Object.entries(LONG_TAILS))('a sample of 20 has a range that holds the sum: %s', (_name, lengthOf) => {
  const random = seeded(1);
  const tries = times(100, () => {
    const lengths = times(1000, () => Math.min(lengthOf(random), 4096));
    const { low, high } = rangeByMean(lengths.slice(0, 20), 980);
    const truth = lengths.slice(20).reduce((sum, length) => sum + length);
    return { isHeld: low <= truth && truth <= high, width: high / low };
  });
  expect(tries.filter(({ isHeld }) => isHeld).length).toBeGreaterThanOrEqual(85);
  expect(tries.map(({ width }) => width).sort((a, b) => a - b)[50]).toBeLessThan(10);
});

test('a sample measures the batch, is paid for once, and its answers are used', async () => {
  const caller = await stack.caller();
  stack.simulator.settings.outputTokens = 30;
  // Each upload has another draw, and a range may miss one time in twenty. Lines of one length leave nothing to chance.
  const order = await orderOf(
    caller,
    batchFile(60, (index) => chat(`${'word '.repeat(150)}${10 + index}`, { max_tokens: 4000 })),
  );
  const billed = stack.simulator.bill.calls.size;
  const guess = await estimate(caller, order, { sample: 5 });
  const measured = await estimate(caller, order, { sample: 10 });
  expect([guess.sample.requests, stack.simulator.bill.calls.size - billed]).toEqual([5, 10]);
  expect(measured.sample).toMatchObject({
    requests: 10,
    failed: 0,
    longest_answer_tokens: 30,
    suggested_max_tokens: 100,
  });
  expect(measured.sampled_seconds.low).toBeGreaterThan(0);

  const batch = await run(caller, order);
  expect([batch.reused, stack.simulator.bill.calls.size - billed]).toEqual([10, 60]);
  const costNanos = nanos(batch.cost_usd) + nanos(measured.sample.cost_usd);
  const { low, likely, high } = measured.sampled_usd;
  expect([nanos(low) <= costNanos, costNanos <= nanos(high)]).toEqual([true, true]);
  expect(nanos(likely) / costNanos).toBeCloseTo(1, 0.5);
  expect(nanos(guess.likely_usd) / costNanos).toBeGreaterThan(3);
  await stack.ledgerMatchesBill();
});

test('a sample names cut-off answers, obeys the cap and the budget, and runs once there is room', async () => {
  const caller = await stack.caller({ limitUsd: '0' });
  const order = await orderOf(
    caller,
    batchFile(9, (index) => chat(`Question ${index}.`, { max_tokens: 3 })),
    { sample: 4 },
  );
  const refusalOf = async (rest) => (await caller.send('POST', '/batches/estimate', { ...order, ...rest })).text;
  expect(await refusalOf({})).toContain('budget');
  await stack.admin.put(`/budgets/department/${caller.department}/month`, { limit_usd: '1' });
  const { least_cap_usd: leastCapUsd } = await estimate(caller, order, { sample: null });
  expect(await refusalOf({ max_cost_usd: leastCapUsd })).toContain('These 4 requests could cost');
  expect((await estimate(caller, order)).sample).toMatchObject({ failed: 4, cut_off: 4, suggested_max_tokens: 50 });
});

test('a cap that is too small for one line is named, and one that is not lets the line run', async () => {
  const caller = await stack.caller();
  const order = await orderOf(caller, batchFile(1));
  const { least_cap_usd: leastCapUsd, errors } = await estimate(caller, order);
  const tooSmall = await estimate(caller, order, { max_cost_usd: usd(nanos(leastCapUsd) - 1) });
  expect([errors, tooSmall.errors.data]).toMatchObject([null, [{ code: 'cap_too_small', param: 'max_cost_usd' }]]);
  expect((await run(caller, { ...order, max_cost_usd: leastCapUsd })).request_counts.completed).toBe(1);
});

test('an estimate knows that a short window or a near deadline has no economy price', async () => {
  const caller = await stack.caller();
  const order = await orderOf(caller, batchFile(3), ECONOMY);
  const day = await estimate(caller, order);
  const direct = day.lanes.direct.likely_usd;
  expect(nanos(day.likely_usd) / nanos(direct)).toBeCloseTo(0.5, 2);
  const short = await estimate(caller, order, { completion_window: '6h' });
  expect(short).toMatchObject({
    likely_usd: direct,
    lanes: { economy: { direct_reasons: [{ code: 'too_little_time' }] } },
  });
  const byMorning = await estimate(caller, order, { lane: null, finish_by: Date.now() / 1000 + 6 * 3600 });
  expect(byMorning).toMatchObject({ likely_usd: day.likely_usd, warnings: [] });
  const crawling = await estimate(caller, order, {
    max_cost_usd: day.least_cap_usd,
    finish_by: Date.now() / 1000 + 3600,
  });
  expect(crawling.warnings[0]).toEqual({ code: 'many_rounds', message: expect.stringContaining('about 1 of') });
  const atOnce = await estimate(caller, order, { finish_by: Date.now() / 1000 + 5 });
  expect([atOnce.likely_usd, atOnce.warnings[0].code]).toEqual([direct, 'no_time_to_wait']);
});

test("an estimate knows what a route's cache would answer", async () => {
  const caller = await stack.caller();
  await stack.admin.put('/routes/kept', { models: [MODEL], cache_ttl_seconds: 600 });
  const bodyOf = (index) => chat(`Question ${index % 3}.`, { model: 'kept' });
  const order = await orderOf(caller, batchFile(6, bodyOf));
  const cold = await estimate(caller, order);
  await caller.complete(bodyOf(0));
  const warm = await estimate(caller, order);
  expect([cold.cached, warm.cached, warm.worst_case_usd]).toEqual([3, 4, cold.worst_case_usd]);
  expect(nanos(warm.likely_usd) / nanos(cold.likely_usd)).toBeCloseTo(2 / 3, 2);
});

test.each([
  [
    'each model of a chain gives a useless answer',
    { models: [MODEL, 'openai/gpt-4.1-nano'] },
    { validate_output: true },
  ],
  ['every call is hedged', { models: [MODEL], hedge_after_ms: 20 }, {}],
  ['the upstream fails its batch', { models: [MODEL] }, ECONOMY],
])('the worst case holds when %s', async (name, route, rest) => {
  const caller = await stack.caller();
  const model = name.replaceAll(' ', '-');
  await stack.admin.put(`/routes/${model}`, route);
  Object.assign(stack.simulator.settings, { billsMost: true, outputTokens: 2000, thinkingMs: 200, poison: 'Hello' });
  const order = await orderOf(
    caller,
    batchFile(1, () => chat('Hello', { model, max_tokens: 1000 })),
    rest,
  );
  const { worst_case_usd: worstUsd, least_cap_usd: holdUsd } = await estimate(caller, order);
  const { id } = await run(caller, order);
  await laneAtRest(stack);
  const costNanos = nanos((await caller.get(`/batches/${id}`)).cost_usd);
  expect([costNanos > nanos(holdUsd), costNanos <= nanos(worstUsd)]).toEqual([true, true]);
});
