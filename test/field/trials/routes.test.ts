import { expect, test } from '@jest/globals';
import { type Caller, chat, type Client, MODEL, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { callerFor, newPerson } from '../../support/people.js';
import { tablesWith } from '../../support/stored-text.js';
import { CHEAPER, trialWhen, useModels } from '../../support/trials.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded');
const answerWith = useModels(stack);

let routes = 0;
async function newRoute(definition = {}) {
  const route = `route-${++routes}`;
  await stack.admin.put(`/routes/${route}`, { models: [MODEL], ...definition });
  return route;
}
const call = (caller: Caller, model: string, count: number, text = '', rest = {}) =>
  Promise.all(
    times(count, (index) => caller.post('/chat/completions', chat(`Question ${index}. ${text}`, { model, ...rest }))),
  );
const orderOf = (route: string, rest = {}) => ({ route, candidates: [{ model: CHEAPER }], ...rest });
const run = async (who: Client, payer: Caller, order) =>
  trialWhen(who, (await who.post(`/keys/${payer.keyId}/route-trials`, order)).id);

test("it tries a route's calls as the route would send them, and gives the cost of a month", async () => {
  const route = await newRoute({ defaults: { temperature: 0 }, provider: { data_collection: 'deny' } });
  const [user, payer] = [await stack.caller(), await stack.caller()];
  answerWith(() => 'billing');
  await call(user, route, 40, 'From anna@example.com');
  await stack.admin.put(`/routes/${route}`, {
    ...(await stack.admin.get(`/routes/${route}`)),
    redact: { emails: 'mask' },
  });
  const asked = answerWith(() => 'Billing');
  const trial = await run(stack.admin, payer, orderOf(route, { margin: 0.1 }));
  expect(trial).toMatchObject({
    route,
    rows: 40,
    candidates: [
      { model: route, agreement: 1 },
      { agreement: 1, verdict: 'as_good' },
    ],
  });
  expect(asked).toHaveLength(80);
  expect(nanos(trial.estimate.likely_usd) / nanos(trial.cost_usd)).toBeLessThan(3);
  for (const { body } of asked) {
    expect(body).toMatchObject({ temperature: 0, provider: { data_collection: 'deny' } });
    expect(JSON.stringify(body)).not.toContain('anna@');
  }
  const [stored, candidate] = trial.candidates;
  expect(nanos(stored.monthly_usd)).toBe(30 * nanos(stored.cost_usd));
  expect(nanos(candidate.monthly_usd) / nanos(candidate.cost_usd)).toBeCloseTo(30, 1);
  const { data } = await stack.admin.get(`/audit-log?search=${route}`);
  expect(data[0].summary).toContain(`a trial on the stored calls of the route ${route}`);
  await stack.ledgerMatchesBill();
});

test("dear calls are drawn first, and a lost prompt cache is in the candidate's cost", async () => {
  const route = await newRoute();
  const user = await stack.caller();
  await call(user, route, 30);
  await call(user, route, 3, 'Dear '.repeat(30_000));
  const dear = 'SELECT id FROM ended_jobs WHERE asked = $1 ORDER BY cost_nanos DESC LIMIT 3';
  const order = orderOf(route, { sample: 8, candidates: [{ model: MODEL }] });
  const before = await run(stack.admin, user, order);
  const { data } = await stack.admin.get(`/trials/${before.id}/rows`);
  expect(data.map((row) => row.custom_id)).toEqual(
    expect.arrayContaining((await stack.sql(dear, [route])).map(({ id }) => id)),
  );

  // As if the provider's cache had served these prompts, at half the price.
  await stack.sql(
    `UPDATE attempts SET cached_tokens = prompt_tokens, cost_nanos = cost_nanos / 2 WHERE job_id IN (${dear})`,
    [route],
  );
  await stack.sql(`UPDATE ended_jobs SET cost_nanos = cost_nanos / 2 WHERE id IN (${dear})`, [route]);
  const { candidates, cached_share: cachedShare } = await run(stack.admin, user, order);
  expect(cachedShare).toBeGreaterThan(0.9);
  expect(nanos(candidates[1].monthly_usd) / nanos(candidates[0].monthly_usd)).toBeCloseTo(2, 0.7);
});

test('it takes only calls that its asker may read, and whose department allows the candidate', async () => {
  const route = await newRoute();
  const [own, strict, foreign] = [await stack.caller(), await stack.caller(), await stack.caller()];
  await stack.admin.put(`/departments/${strict.department}`, { allowed_models: [route] });
  await Promise.all([call(own, route, 2, 'Own'), call(strict, route, 3, 'Strict'), call(foreign, route, 4, 'Foreign')]);
  const estimate = (who: Client, { keyId }: Caller) => who.post(`/keys/${keyId}/route-trials/estimate`, orderOf(route));
  expect(await estimate(stack.admin, own)).toMatchObject({
    rows: 6,
    left_out: [{ code: 'model_not_allowed', calls: 3 }],
  });

  const manager = await newPerson(stack, 'boss@example.com', own.department, 'manager');
  const managersKey = await callerFor(stack, manager.user);
  expect((await estimate(manager, managersKey)).rows).toBe(2);
  await stack.admin.put(`/departments/${own.department}`, { managers_read_content: false });
  await eventually(() => expect(estimate(manager, managersKey)).rejects.toThrow('that you may read'));
  await stack.admin.put(`/departments/${own.department}`, { managers_read_content: true });

  const asked = answerWith(() => 'An answer');
  const { id } = await run(stack.admin, own, orderOf(route));
  expect(asked.filter(({ body }) => JSON.stringify(body).includes('Strict'))).toEqual([]);
  const promptsOf = async (who: Client) =>
    (await who.get(`/trials/${id}/rows`)).data.map(({ prompt }) => prompt.split(' ').at(-1)).sort();
  expect(await promptsOf(stack.admin)).toEqual(['Foreign', 'Foreign', 'Foreign', 'Foreign', 'Own', 'Own']);
  await eventually(async () => expect(await promptsOf(manager)).toEqual(['Own', 'Own']));
  // The key that paid has none of it, by any way.
  expect([await promptsOf(own), (await own.job(`${id}_000002`)).result]).toEqual([[], null]);
  expect((await manager.send('GET', `/jobs/${id}_000002/content`)).status).toBe(403);

  const finance = await newPerson(stack, 'books@example.com', foreign.department, 'finance');
  expect((await finance.get(`/trials/${id}`)).candidates).toHaveLength(2);
  expect((await finance.send('GET', `/trials/${id}/rows`)).status).toBe(403);
});

test("a user's erasure reaches a trial's copies, whether they have run or not", async () => {
  const route = await newRoute();
  const [user, colleague, payer] = [await stack.caller(), await stack.caller(), await stack.caller()];
  await Promise.all([call(user, route, 2, 'Marker-to-erase'), call(colleague, route, 1)]);
  const ended = await run(stack.admin, payer, orderOf(route));
  await stack.admin.post('/queues/batch/pause');
  const { id } = await stack.admin.post(`/keys/${payer.keyId}/route-trials`, orderOf(route, { reuse: false }));
  await eventually(async () =>
    expect(await stack.sql('SELECT FROM open_jobs WHERE group_id = $1', [id])).toHaveLength(3),
  );
  await stack.admin.post(`/users/${user.user}/erasure`);
  await eventually(async () =>
    expect((await stack.admin.get(`/users/${user.user}/erasure`)).finished_at).not.toBeNull(),
  );
  expect(await tablesWith(stack, 'Marker-to-erase')).toEqual([]);
  await stack.admin.post('/queues/batch/resume');
  expect((await trialWhen(stack.admin, id)).candidates[1]).toMatchObject({ calls: 1, failed: 0 });
  expect((await stack.admin.get(`/trials/${ended.id}/rows`)).data).toHaveLength(1);
  expect((await stack.admin.get(`/trials/${ended.id}`)).candidates).toEqual(ended.candidates);
});

test('suggestions are cheaper, and have what the calls used', async () => {
  const route = await newRoute({ models: ['openai/gpt-4o'] });
  const suggest = () => stack.admin.get(`/routes/${route}/suggestions`);
  expect((await suggest()).candidates).toEqual([]);
  await call(await stack.caller(), route, 2, '', { tools: [{ type: 'function', function: { name: 'look_up' } }] });
  const { candidates, features, monthly_usd: monthlyUsd } = await suggest();
  const { data: withTools } = await stack.admin.get('/models?feature=tools&limit=1000');
  expect([features, candidates.length > 0]).toEqual([['tools'], true]);
  for (const { model, monthly_usd: usd } of candidates)
    expect([withTools.some(({ id }) => id === model), nanos(usd) < nanos(monthlyUsd)]).toEqual([true, true]);
});

test("a route's results have each model's cost, failures and scores, and the saving", async () => {
  const route = await newRoute();
  const user = await stack.caller();
  const first = await user.run(chat('Hello', { model: route }));
  await stack.admin.put(`/routes/${route}`, { models: [MODEL], split: [{ model: CHEAPER, weight: 1 }] });
  const second = await user.run(chat('Hello', { model: route }));
  await user.post(`/jobs/${first.id}/feedback`, { score: 0 });
  await user.post(`/jobs/${first.id}/feedback`, { score: 1, comment: 'Comment-to-erase' });
  expect((await (await stack.caller()).send('POST', `/jobs/${second.id}/feedback`, { score: 0 })).status).toBe(404);
  await stack.admin.put(`/routes/${route}`, { models: [CHEAPER, MODEL] });
  const results = await stack.admin.get(`/routes/${route}/results`);
  expect(results.against).toBe(MODEL);
  expect(results.models).toEqual([
    { model: CHEAPER, calls: 1, failed: 0, cost_usd: second.cost_usd, scores: 0, mean_score: null },
    { model: MODEL, calls: 1, failed: 0, cost_usd: first.cost_usd, scores: 1, mean_score: 1 },
  ]);
  expect(nanos(results.saved_usd)).toBe(nanos(first.cost_usd) - nanos(second.cost_usd));
  await stack.admin.post(`/users/${user.user}/erasure`);
  await eventually(async () =>
    expect(await user.get(`/jobs/${first.id}/feedback`)).toMatchObject({ score: 1, comment: null }),
  );
});

test("the judge gets no answer that the route would redact, and no call leaves its department's account", async () => {
  const route = await newRoute();
  const [user, apart] = [await stack.caller(), await stack.caller()];
  let count = 0;
  const asked = answerWith(({ judged }) =>
    judged ? 'neither' : `Please write to anna@example.com about case ${count++}.`,
  );
  await Promise.all([call(user, route, 30), call(apart, route, 1)]);
  await stack.admin.put(`/routes/${route}`, { models: [MODEL], redact: { emails: 'mask' } });
  await stack.admin.put(`/upstreams/openrouter/keys/${apart.department}`, { key: 'their-own-key' });
  expect(await run(stack.admin, user, orderOf(route))).toMatchObject({
    rows: 30,
    left_out: [{ code: 'other_account', calls: 1 }],
  });
  const questions = asked.filter(({ judged }) => judged).map(({ body }) => JSON.stringify(body));
  expect([questions.length, questions.filter((text) => text.includes('anna@'))]).toEqual([120, []]);
});

test('a saving is promised only on the calls that could move', async () => {
  const route = await newRoute();
  const [free, bound] = [await stack.caller(), await stack.caller()];
  await stack.admin.put(`/departments/${bound.department}`, { allowed_models: [route] });
  await Promise.all([call(free, route, 2), call(bound, route, 2)]);
  const [stored, candidate] = (await run(stack.admin, free, orderOf(route))).candidates;
  expect(nanos(candidate.monthly_usd) / (30 * (nanos(stored.cost_usd) + nanos(candidate.cost_usd)))).toBeCloseTo(1, 2);
});
