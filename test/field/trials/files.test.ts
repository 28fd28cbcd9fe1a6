import { expect, test } from '@jest/globals';
import { batchFile, type Caller, chat, MODEL, nanos, usd } from '../../support/client.js';
import { ECONOMY, laneAtRest, QUICK_ECONOMY } from '../../support/economy.js';
import { eventually } from '../../support/eventually.js';
import { CHEAPER, labelledFile, OTHER, trialWhen, useModels } from '../../support/trials.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: { ...QUICK_ECONOMY, SLUICE_UPSTREAM_TIMEOUT_SECONDS: '60' } });
const answerWith = useModels(stack);

async function orderOf(caller: Caller, file: string, models: string[], rest = {}) {
  return { input_file_id: (await caller.upload(file)).id, candidates: models.map((model) => ({ model })), ...rest };
}
const run = async (caller: Caller, order) => trialWhen(caller, (await caller.post('/trials', order)).id);
const verdictsOf = ({ candidates }) => candidates.map(({ verdict }) => verdict);

test('it tells 96 right of 100 from 89, keeps the answers, and pays for none of them twice', async () => {
  const caller = await stack.caller();
  const asked = answerWith(({ model, row }) => (row < (model === CHEAPER ? 11 : 4) ? 'No' : 'Yes.'));
  const order = await orderOf(caller, labelledFile(100), [MODEL, CHEAPER, OTHER]);
  const estimate = await caller.post('/trials/estimate', order);
  const trial = await run(caller, order);
  expect(trial).toMatchObject({
    status: 'completed',
    measure: 'accuracy',
    candidates: [
      {
        model: MODEL,
        accuracy: 0.96,
        interval: [expect.closeTo(0.895, 3), expect.closeTo(0.987, 3)],
        verdict: null,
        calls: 100,
      },
      { model: CHEAPER, accuracy: 0.89, difference: -0.07, verdict: 'worse' },
      { model: OTHER, accuracy: 0.96, verdict: 'as_good' },
    ],
  });
  expect([estimate.calls, asked.length]).toEqual([300, 300]);
  expect(nanos(trial.cost_usd)).toBeLessThanOrEqual(nanos(estimate.worst_case_usd));
  const worst = await caller.get(`/trials/${trial.id}/rows?only=disagreements&limit=5`);
  expect(worst.data[0]).toEqual({
    ...{ id: '5', custom_id: 'q4', prompt: 'Question 4.', expected: 'yes' },
    answers: ['Yes.', 'No', 'Yes.'].map((text) => ({ text, error: null, agrees: text !== 'No' })),
  });
  const rest = await caller.get(`/trials/${trial.id}/rows?only=disagreements&after=${worst.last_id}`);
  expect([worst.has_more, rest.data.map(({ id }) => id), rest.has_more]).toEqual([true, ['10', '11'], false]);
  expect((await caller.get(`/trials/${trial.id}/rows?limit=1000`)).data).toHaveLength(100);

  expect(await caller.post('/trials/estimate', order)).toMatchObject({ calls: 0, reused: 300 });
  expect(await run(caller, order)).toMatchObject({ cost_usd: '0.00', candidates: trial.candidates });
  await stack.ledgerMatchesBill();
});

test('twenty rows are not enough evidence', async () => {
  const caller = await stack.caller();
  answerWith(({ model }) => (model === MODEL ? 'yes' : 'no'));
  const trial = await run(caller, await orderOf(caller, labelledFile(20), [MODEL, CHEAPER]));
  expect(trial.candidates[1]).toMatchObject({ accuracy: 0, verdict: 'not_enough_evidence' });
});

test("agreement is held against the baseline's own, which no cache may flatter", async () => {
  const caller = await stack.caller();
  await stack.admin.put('/routes/kept', { models: [MODEL], cache_ttl_seconds: 600 });
  const seen = new Set<number>();
  answerWith(({ model, row }) => {
    const isAgain = model === MODEL && seen.has(row);
    if (model === MODEL) seen.add(row);
    if (row % 5 === 0) return JSON.stringify({ team: model === MODEL ? `team ${isAgain}` : 'third' });
    return model === OTHER && row % 5 === 1 ? '{"team":"wrong"}' : `{${model === MODEL ? '' : ' '}"team":"billing"}`;
  });
  const trial = await run(caller, await orderOf(caller, batchFile(60), ['kept', CHEAPER, OTHER]));
  expect(trial.candidates.map(({ agreement }) => agreement)).toEqual([0.8, 0.8, 0.6]);
  expect([verdictsOf(trial), trial.note]).toEqual([
    [null, 'as_good', 'worse'],
    expect.stringContaining('not correctness'),
  ]);
});

test('prose goes to a judge, blind and in both orders, and one that always prefers the first decides nothing', async () => {
  const caller = await stack.caller();
  let count = 0;
  let judge = ({ first, second }) =>
    first.includes('poor') ? 'second' : second.includes('poor') ? 'first' : 'neither';
  const asked = answerWith(({ model, judged }) =>
    judged ? judge(judged) : `This is a ${model === OTHER ? 'poor' : 'fine'} answer, with the number ${count++}.`,
  );
  const order = await orderOf(caller, batchFile(30), [MODEL, CHEAPER, OTHER], { margin: 0.2 });
  const estimate = await caller.post('/trials/estimate', order);
  const trial = await run(caller, order);
  expect(verdictsOf(trial)).toEqual([null, 'as_good', 'worse']);
  const questions = asked.filter(({ judged }) => judged).map(({ body }) => JSON.stringify(body.messages));
  expect([questions.length, questions.filter((text) => text.includes('openai'))]).toEqual([30 * 3 * 2, []]);
  expect(nanos(trial.cost_usd)).toBeLessThanOrEqual(nanos(estimate.worst_case_usd));

  judge = () => 'first';
  const biased = await run(caller, { ...order, judge: CHEAPER });
  expect(verdictsOf(biased)).toEqual([null, 'not_enough_evidence', 'not_enough_evidence']);
  expect(biased.candidates[2].reason).toContain('order of the answers');
});

test("candidates can be providers, prompts and a template's versions", async () => {
  const caller = await stack.caller();
  for (const content of ['Old {{n}}', 'New {{n}}']) await stack.admin.put('/templates/label', { body: chat(content) });
  const asked = answerWith(() => 'yes');
  const other = await caller.upload(batchFile(1, () => chat('Another prompt')));
  const file = labelledFile(1, 'yes', () => ({ template: 'label', variables: { n: '1' } }));
  const candidates = [
    { template: 'label@1' },
    { template: 'label@2' },
    { input_file_id: other.id, name: 'Short' },
    { provider: 'simulator/economy' },
  ];
  const trial = await run(caller, {
    ...(await orderOf(caller, file, [])),
    candidates: candidates.map((one) => ({ model: MODEL, ...one })),
  });
  expect(trial.names).toEqual(['label@1', 'label@2', 'Short', 'simulator/economy']);
  expect(asked.map(({ body }) => `${body.messages[0].content} ${body.provider?.only ?? ''}`).sort()).toEqual([
    'Another prompt ',
    'New 1 ',
    'New 1 simulator/economy',
    'Old 1 ',
  ]);
});

test('it waits at its cap, and when cancelled there reports on what it has', async () => {
  const caller = await stack.caller();
  answerWith(() => 'yes');
  const order = await orderOf(caller, labelledFile(40), [MODEL, CHEAPER], { concurrency: 4 });
  const { least_cap_usd: leastUsd } = await caller.post('/trials/estimate', order);
  await expect(caller.post('/trials', { ...order, max_cost_usd: usd(nanos(leastUsd) - 1) })).rejects.toThrow(
    'cap is too small',
  );
  const capUsd = usd(Math.round(1.2 * nanos(leastUsd)));
  const { id } = await caller.post('/trials', { ...order, max_cost_usd: capUsd });
  await trialWhen(caller, id, ({ waiting }) => waiting?.reason === 'budget');
  await caller.post(`/trials/${id}/cancel`);
  const trial = await trialWhen(caller, id);
  expect(trial).toMatchObject({
    status: 'cancelled',
    candidates: [{ accuracy: 1 }, { failed: 0, verdict: 'not_enough_evidence' }],
  });
  expect(nanos(trial.cost_usd)).toBeLessThanOrEqual(nanos(capUsd));
});

test('it can take the economy lane', async () => {
  const caller = await stack.caller();
  const order = await orderOf(caller, labelledFile(3), [MODEL], { reuse: false });
  const [direct, cheap] = [await run(caller, order), await run(caller, { ...order, ...ECONOMY })];
  expect(nanos(cheap.cost_usd) / nanos(direct.cost_usd)).toBeCloseTo(0.5, 2);
  await laneAtRest(stack);
});

test.each([
  ['an unknown model', labelledFile(1), [{ model: 'none' }], 'Row 1, for none: "none" is neither'],
  ['a broken line', `${labelledFile(1)}\n{`, [{ model: MODEL }], 'Line 2: '],
  ['a template that is not used', labelledFile(1), [{ model: MODEL, template: 'label@1' }], 'this request uses none'],
  [
    'a provider that is ruled out',
    labelledFile(1, 'yes', () => chat('Hi', { provider: { ignore: ['simulator'] } })),
    [{ model: MODEL, provider: 'simulator' }],
    'leave out',
  ],
])('%s is refused before anything is paid', async (_name, file, candidates, words) => {
  const caller = await stack.caller();
  const { status, body } = await caller.send('POST', '/trials', { ...(await orderOf(caller, file, [])), candidates });
  expect([status < 500, body.error.message]).toEqual([true, expect.stringContaining(words)]);
  expect((await caller.get('/trials')).data).toEqual([]);
});

test("a call that is too slow is wrong, but a wait for a slot is not the model's", async () => {
  const caller = await stack.caller();
  answerWith(() => 'yes');
  await stack.admin.post('/queues/batch/pause');
  const { id } = await caller.post(
    '/trials',
    await orderOf(caller, labelledFile(1), [MODEL, CHEAPER], { timeout_seconds: 1 }),
  );
  const aged = "SELECT FROM jobs WHERE group_id = $1 AND created_at < now() - interval '1.2 s'";
  await eventually(async () => expect(await stack.sql(aged, [id])).toHaveLength(2));
  stack.simulator.holdAnswers(CHEAPER);
  await stack.admin.post('/queues/batch/resume');
  expect((await trialWhen(caller, id)).candidates).toMatchObject([{ accuracy: 1 }, { accuracy: 0, failed: 1 }]);
});

test("a second trial keeps a candidate's failures, and gives it no second try at them", async () => {
  const caller = await stack.caller();
  const match = `"model":"${CHEAPER}"`;
  stack.simulator.faults.add({ kind: 'status', status: 400, match }, { kind: 'say', text: ' ', match });
  const order = await orderOf(caller, labelledFile(3), [MODEL, CHEAPER]);
  for (const trial of [await run(caller, order), await run(caller, order)])
    expect(trial.candidates[1]).toMatchObject({ failed: 1, empty: 1 });
});
