import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { chat, nanos, usd } from '../../support/client.js';
import { ClockedStack } from '../../support/in-process.js';

describe('Budget periods, in Berlin', () => {
  const stack = new ClockedStack();
  const LAST_SECOND_OF_JANUARY = new Date('2027-01-31T23:59:59+01:00');
  const FEBRUARY = new Date('2027-02-01T00:00:01+01:00');
  const budgetOf = async (caller) => (await caller.get('/budget')).data[0];
  beforeAll(() => stack.start({ config: 'time_zone: Europe/Berlin' }));
  afterAll(() => stack.stop());

  test('a hold taken in the last second of a month is charged to that month', async () => {
    stack.now = LAST_SECOND_OF_JANUARY;
    const caller = await stack.caller({ limitUsd: '1' });
    stack.simulator.holdAnswers();
    const id = await caller.submit();
    await stack.callsInFlight(1);
    stack.now = FEBRUARY;
    stack.simulator.resume();
    const job = await caller.finished(id);

    expect(await budgetOf(caller)).toMatchObject({
      spent_usd: '0.00',
      held_usd: '0.00',
      resets_at: '2027-02-28T23:00:00.000Z',
    });
    stack.now = LAST_SECOND_OF_JANUARY;
    expect(await budgetOf(caller)).toMatchObject({ spent_usd: job.cost_usd, held_usd: '0.00' });
    expect(await stack.sql('SELECT FROM balances WHERE spent_nanos < 0 OR held_nanos <> 0')).toEqual([]);
  });

  test('when a spent period turns, waiting and new jobs run, and history is kept', async () => {
    stack.now = LAST_SECOND_OF_JANUARY;
    const caller = await stack.caller();
    const first = await caller.run();
    const limitNanos = nanos(first.attempts[0].hold_usd) + nanos(first.cost_usd) - 1;
    await stack.admin.put(`/budgets/user/${caller.user}/month`, { limit_usd: usd(limitNanos) });
    expect((await caller.complete()).status).toBe(402);
    const waiting = await caller.submit(chat(), { on_budget_exhausted: 'wait' });
    await caller.reaches(waiting, 'waiting_for_budget');

    stack.now = FEBRUARY;
    expect((await caller.finished(waiting)).status).toBe('succeeded');
    stack.now = new Date('2027-03-01T00:00:00+01:00');
    expect((await caller.complete()).status).toBe(200);
    const total = await stack.admin.put(`/budgets/user/${caller.user}/total`, { limit_usd: '1' });
    expect([nanos(total.spent_usd), total.resets_at]).toEqual([3 * nanos(first.cost_usd), null]);
  });
});
