import { afterEach, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL, nanos } from '../../support/client.js';
import { ECONOMY, laneAtRest, QUICK_ECONOMY, watchBatches } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: { ...QUICK_ECONOMY, SLUICE_ECONOMY_GATHER_SECONDS: '1' } });
afterEach(() => laneAtRest(stack));

async function runLines(count, bodyOf = undefined) {
  const caller = await stack.caller();
  const batch = await caller.batchEnded(await caller.startBatch(batchFile(count, bodyOf), ECONOMY));
  return { batch, lines: await caller.linesOf(batch.output_file_id) };
}

const reasonsOf = (lines) => lines.map((line) => line.direct_reason?.code ?? null);

/** Somebody else's, in the same workspace. */
async function submitForeign(count) {
  const requests = times(count, (index) => ({ custom_id: `theirs-${index}`, body: chat() }));
  const body = JSON.stringify({ endpoint: '/v1/chat/completions', model: MODEL, requests });
  return (
    (await (await fetch(`${stack.simulator.baseUrl}/batches`, { method: 'POST', body })).json()) as { id: string }
  ).id;
}

test.each(['lost_reply', 'lost_request', { status: 502 }, { status: 429 }] as const)(
  'after %j the upstream has the batch once',
  async (fault) => {
    const sent = watchBatches(stack);
    stack.simulator.settings.batchLagMs = 1500;
    stack.simulator.batches.faults.push(fault);
    expect((await runLines(5)).batch.lane_counts.economy).toBe(5);
    await laneAtRest(stack);
    expect(sent()).toMatchObject([{ status: 'completed', isDeleted: true }]);
  },
);

test('a stranger’s batch of the same shape is not taken for ours, paid for or deleted', async () => {
  const { simulator } = stack;
  const sent = watchBatches(stack);
  const foreignId = await submitForeign(6);
  await eventually(() => expect(sent()[0].status).toBe('completed'));
  simulator.bill.totalNanos -= sent()[0].costNanos;
  simulator.batches.faults.push('lost_request');
  const { lines } = await runLines(6);
  await laneAtRest(stack);
  expect(lines.map(({ response }) => response.body.choices[0].message.content)).toEqual(
    times(6, (index) => expect.stringContaining(`Question ${index}.`)),
  );
  expect(sent()).toMatchObject([{ id: foreignId, isDeleted: false }, { isDeleted: true }]);
});

test.each([false, true])(
  'one bad line is found and runs directly, when the upstream names it: %s',
  async (namesBadLines) => {
    const sent = watchBatches(stack);
    Object.assign(stack.simulator.settings, { poison: 'Question 5.', namesBadLines });
    const { lines } = await runLines(8);
    expect(reasonsOf(lines)).toEqual(times(8, (index) => (index === 5 ? 'upstream_failed' : null)));
    expect(sent()).toHaveLength(namesBadLines ? 2 : 7);
  },
);

test('one tenant’s bad lines cost another nothing', async () => {
  const [vandal, other] = [await stack.caller(), await stack.caller()];
  const sent = watchBatches(stack);
  stack.simulator.settings.poison = 'Poison';
  const jobs = await Promise.all(
    times(8, (index) => (index % 2 ? other.run(chat(), ECONOMY) : vandal.run(chat('Poison'), ECONOMY))),
  );
  expect(sent()[0].customIds).toHaveLength(8);
  expect(reasonsOf(jobs)).toEqual(times(8, (index) => (index % 2 ? null : 'upstream_failed')));
});

test('a line that fails, and those of a batch that expires, run again directly, and all that was billed is charged', async () => {
  stack.simulator.faults.add({ kind: 'status', status: 500, match: 'Question 1.' });
  expect(reasonsOf((await runLines(3)).lines)).toEqual([null, 'upstream_failed', null]);
  const sent = watchBatches(stack);
  stack.simulator.batches.faults.push('expires');
  expect(reasonsOf((await runLines(4)).lines)).toEqual(times(4, () => 'upstream_expired'));
  expect(sent()[0].costNanos).toBeGreaterThan(0);
});

test('an account’s smaller limit makes smaller batches, and a refusal sends the lines directly', async () => {
  stack.simulator.settings.maxBatchLines = 3;
  expect((await runLines(10)).batch.lane_counts.economy).toBe(10);
  stack.simulator.batches.faults.push({ status: 403 });
  expect(reasonsOf((await runLines(2)).lines)).toEqual(['upstream_refused', 'upstream_refused']);
});

test('rows with no tokens, or with no route for pages, are still delivered and charged exactly', async () => {
  Object.assign(stack.simulator.settings, { rowsHaveUsage: false, pagesResults: false });
  const sent = watchBatches(stack);
  const { batch } = await runLines(7, (index) => chat('word '.repeat(1 + 20 * index)));
  expect([batch.lane_counts.economy, nanos(batch.cost_usd)]).toEqual([7, sent()[0].costNanos]);
});

test('a department with a key of its own has batches of its own', async () => {
  const [own, shared, sent] = [await stack.caller(), await stack.caller(), watchBatches(stack)];
  await stack.admin.put(`/upstreams/openrouter/keys/${own.department}`, { key: 'a-key-of-its-own' });
  await Promise.all([own, shared].map((caller) => caller.run(chat(), ECONOMY)));
  expect(
    sent()
      .map(({ key }) => key)
      .sort(),
  ).toEqual(['a-key-of-its-own', 'upstream-key-for-tests']);
});
