import { expect, test } from '@jest/globals';
import { chat, MODEL, nanos, usd } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeBothModes } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

describeBothModes('Budgets', (mode) => {
  const stack = useStack(mode, { gateways: 2, workers: 2 });
  const budgetOf = ({ department }) => stack.admin.get(`/budgets/department/${department}/month`);
  const setLimit = ({ department }, limit) =>
    stack.admin.put(`/budgets/department/${department}/month`, { limit_usd: limit });

  async function billedDuring(work) {
    const before = stack.simulator.bill.totalNanos;
    const outcome = await work();
    return [stack.simulator.bill.totalNanos - before, outcome];
  }

  async function priceOf(body) {
    const { attempts } = await (await stack.caller()).run(body);
    return { costNanos: nanos(attempts[0].cost_usd), holdNanos: nanos(attempts[0].hold_usd) };
  }

  test('500 jobs at once against a limit for 100 use at least 90% of it, and never more than all', async () => {
    Object.assign(stack.simulator.settings, { latencyMs: 50, outputTokens: 100 });
    const limitNanos = 100 * (await priceOf(chat())).costNanos;
    const caller = await stack.caller({ limitUsd: usd(limitNanos) });
    const [billedNanos, jobs] = await billedDuring(() => Promise.all(times(500, () => caller.run())));

    expect(billedNanos).toBeLessThanOrEqual(limitNanos);
    expect(billedNanos).toBeGreaterThanOrEqual(0.9 * limitNanos);
    expect(new Set(jobs.map(({ status, error }) => error?.code ?? status))).toEqual(
      new Set(['succeeded', 'budget_exceeded']),
    );
    const budget = await budgetOf(caller);
    expect([nanos(budget.spent_usd), budget.held_usd]).toEqual([billedNanos, '0.00']);
    await stack.ledgerMatchesBill();
  });

  test('100 calls of $0.10 by five users, over all gateways, bill at most their shared $1', async () => {
    Object.assign(stack.simulator.settings, { latencyMs: 50, outputTokens: 9990 });
    const { department } = await stack.caller({ limitUsd: '1' });
    const users = await Promise.all(times(5, () => stack.caller({ department })));
    const call = (index) => {
      const caller = users[index % 5].at(stack.gateways[index % stack.gateways.length].url);
      return caller.complete(chat('Hi', { model: 'openai/gpt-4o', max_tokens: 9990 }));
    };
    const [billedNanos, answers] = await billedDuring(() => Promise.all(times(100, call)));
    expect(billedNanos).toBeLessThanOrEqual(1e9);
    expect(Map.groupBy(answers, ({ status }) => status).get(200)).toHaveLength(9);
    expect(answers.filter(({ status }) => status === 402)).toHaveLength(91);
  });

  test('a refusal is a 402 that names the budget and its reset, and reaches no upstream', async () => {
    const caller = await stack.caller({ limitUsd: '0.00025' });
    while ((await caller.complete(chat('Hi'))).status === 200);
    const calls = stack.watchCalls();
    const { resets_at: resetsAt } = await budgetOf(caller);
    for (const stream of [false, true]) {
      const { status, body, headers } = await caller.complete(chat('Hi', { stream }));
      expect([status, headers.get('x-should-retry')]).toEqual([402, 'false']);
      expect(body.error).toMatchObject({ type: 'insufficient_quota', code: 'budget_exceeded' });
      expect(body.error.message).toMatch(
        new RegExp(`monthly budget of department "${caller.department}".*${resetsAt}`),
      );
    }
    const { message } = (await caller.complete(chat('Hi', { max_tokens: 10_000 }))).body.error;
    expect([message.includes('can never fit'), message.includes(resetsAt)]).toEqual([true, false]);
    expect(calls).toEqual([]);
  });

  test('every budget that applies must have room', async () => {
    const caller = await stack.caller({ limitUsd: '100' });
    const paths = [
      'organization/default/total',
      `department/${caller.department}/week`,
      `user/${caller.user}/day`,
      `key/${caller.keyId}/month`,
    ];
    for (const path of paths) {
      await stack.admin.put(`/budgets/${path}`, { limit_usd: 0 });
      expect((await caller.get('/budget')).data.map(({ id }) => id)).toContain(path);
      expect((await caller.complete()).status).toBe(402);
      await stack.admin.ok('DELETE', `/budgets/${path}`);
      expect((await caller.complete()).status).toBe(200);
    }
  });

  test('a new budget counts what its period has already spent and holds', async () => {
    const caller = await stack.caller();
    const done = await caller.run();
    stack.simulator.holdAnswers();
    const running = await caller.reaches(await caller.submit(), 'running');
    await stack.callsInFlight(1);
    const { hold_usd: held } = (await caller.job(running.id)).attempts[0];
    expect(await setLimit(caller, '5')).toMatchObject({ limit_usd: '5.00', spent_usd: done.cost_usd, held_usd: held });
    stack.simulator.resume();
    await caller.finished(running.id);
  });

  test("calls that only others' holds keep out wait for them, and none is refused", async () => {
    const { costNanos, holdNanos } = await priceOf(chat());
    const caller = await stack.caller({ limitUsd: usd(holdNanos + 9 * costNanos) });
    stack.simulator.holdAnswers();
    const answers = Promise.all(times(10, () => caller.complete()));
    await eventually(async () => expect((await caller.get('/jobs?status=waiting_for_budget')).data).toHaveLength(9));
    stack.simulator.resume();
    expect((await answers).map(({ status }) => status)).toEqual(Array(10).fill(200));
  });

  test('a job that may wait says what for, and resumes when the limit is raised or removed', async () => {
    const caller = await stack.caller();
    for (const makeRoom of [
      () => setLimit(caller, '1'),
      () => stack.admin.ok('DELETE', `/budgets/department/${caller.department}/month`),
    ]) {
      await setLimit(caller, '0.000001');
      const id = await caller.submit(chat(), { on_budget_exhausted: 'wait' });
      expect(await caller.reaches(id, 'waiting_for_budget')).toMatchObject({
        waiting_on: `department/${caller.department}/month`,
        attempts: [],
      });
      await makeRoom();
      expect(await caller.finished(id)).toMatchObject({ status: 'succeeded', waiting_on: null });
    }
  });

  test('the upstream is bound to the cap and the prices that were held', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const uncapped = chat('Hi', {
      max_tokens: undefined,
      provider: { sort: 'price', max_price: { prompt: 99, completion: 0.7 } },
    });
    await caller.complete(uncapped);
    expect(calls[0].body).toMatchObject({
      max_tokens: 16_384,
      provider: { sort: 'price', max_price: { prompt: '0.15', completion: '0.6' } },
    });

    stack.simulator.settings.priceFactor = 2;
    const [billedNanos, { status }] = await billedDuring(() => caller.complete());
    expect([billedNanos, status]).toEqual([0, 404]);
  });

  test('dearer fallbacks and several choices are covered by the hold', async () => {
    Object.assign(stack.simulator.settings, { outputTokens: 5000, retiredModels: [MODEL] });
    const job = await (
      await stack.caller()
    ).run(chat('Hi', { max_tokens: 5000, n: 4, models: ['anthropic/claude-sonnet-4.5'] }));
    expect(job.attempts).toMatchObject([
      { model: 'anthropic/claude-sonnet-4.5', completion_tokens: 20_000, overrun: false },
    ]);
  });

  test('a router can be used through a route that limits its price', async () => {
    await stack.admin.put('/routes/auto', { models: ['openrouter/auto'], max_price: { prompt: '1', completion: '2' } });
    const calls = stack.watchCalls();
    expect((await (await stack.caller()).complete(chat('Hi', { model: 'auto' }))).body.model).toBe(MODEL);
    expect(calls[0].body.provider.max_price).toMatchObject({ prompt: '1', completion: '2' });
  });

  test('the ledger cannot be changed, and `ledger verify` finds a balance or a hold that disagrees with it', async () => {
    const { department } = await stack.caller();
    await (await stack.caller({ department })).run();
    await stack.ledgerMatchesBill();
    const verify = () => stack.command(['ledger', 'verify']);
    expect(await verify()).toMatchObject({ status: 0, stdout: expect.stringContaining('agree') });
    await expect(stack.sql('DELETE FROM ledger')).rejects.toThrow('append-only');

    for (const column of ['spent_nanos', 'held_nanos']) {
      const shift = (by) =>
        stack.sql(`UPDATE balances SET ${column} = ${column} + $1 WHERE subject = $2`, [by, department]);
      await shift(1);
      expect(await verify()).toMatchObject({ status: 1, stdout: expect.stringContaining(department) });
      await shift(-1);
    }
  });
});
