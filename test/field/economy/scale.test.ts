import { expect, test } from '@jest/globals';
import { chat, nanos } from '../../support/client.js';
import { ECONOMY, laneAtRest, linesAway, watchBatches } from '../../support/economy.js';
import { times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { startRealSimulator } from '../../support/servers/real-simulator.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis', 'conformance'], 'The economy lane, at real prices', () => {
  const env = { SLUICE_ECONOMY_GATHER_SECONDS: '4', SLUICE_ECONOMY_POLL_SECONDS: '1' };
  const stack = useStack('distributed', async () => {
    stack.simulator = await startRealSimulator();
    return { env, workers: 2 };
  });

  test('takes only the variants that are really cheaper', async () => {
    const caller = await stack.caller();
    const models = ['openai/gpt-5.5', 'moonshotai/kimi-k2.7-code', 'openai/gpt-5.6-luna', 'z-ai/glm-5.2'];
    const jobs = await Promise.all(models.map((model) => caller.run(chat('Hello', { model }), ECONOMY)));
    expect(jobs.map((job) => [job.status, job.direct_reason?.code])).toEqual(
      [undefined, undefined, 'not_cheaper', 'not_cheaper'].map((code) => ['succeeded', code]),
    );
  });

  test('makes a few upstream batches of 1,000 jobs, charges each user their own, and collects with no batch pool', async () => {
    const sent = watchBatches(stack);
    const callers = await Promise.all(times(25, () => stack.caller({ limitUsd: '1' })));
    stack.simulator.settings.holdsBatches = true;
    const ids = await Promise.all(
      callers.map(async (caller, index) => {
        const own = [];
        while (own.length < 40)
          own.push(await caller.submit(chat('word '.repeat(1 + 7 * index)), { ...ECONOMY, priority: 'batch' }));
        return own;
      }),
    );
    await linesAway(stack, 1000);
    expect(sent().length).toBeLessThanOrEqual(6);
    await stack.stopWorkers('SIGKILL');
    await stack.addWorker(['--pool', 'realtime']);
    stack.simulator.settings.holdsBatches = false;
    await laneAtRest(stack, 60_000);

    const billed = new Map(sent().flatMap(({ rows }) => rows.map(({ customId, costNanos }) => [customId, costNanos])));
    const spent = await Promise.all(
      callers.map(({ department }) => stack.admin.get(`/budgets/department/${department}/month`)),
    );
    const owed = ids.map((own) => own.reduce((sum, id) => sum + billed.get(`${id}-1`), 0));
    expect(spent.map(({ spent_usd: usd }) => nanos(usd))).toEqual(owed);
    expect(new Set(owed).size).toBe(25);
  });
});
