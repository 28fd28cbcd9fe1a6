import { setTimeout as sleep } from 'node:timers/promises';
import { batchFile, chat } from '../../support/client.js';
import { flood } from './flood.js';
import { report, withStack } from '../support/measure.js';

const CALL_MS = 1000;

export function fairness() {
  return withStack({ workers: 2, env: { SLUICE_CONCURRENCY: '32' } }, async (stack) => {
    stack.simulator.settings.latencyMs = CALL_MS;
    const [flooder, other] = [await stack.caller(), await stack.caller()];
    await flood(flooder, chat('flood'), 11_000);
    const calls = stack.watchCalls();
    const waitsMs = [];
    for (let count = 0; count < 10; count++) {
      await sleep(count * 97);
      const sentMs = Date.now();
      await other.run(chat('lone'));
      waitsMs.push(calls.findLast(({ text }) => text.includes('lone')).atMs - sentMs);
    }
    report(
      "Longest of ten waits behind another department's 10,000 jobs, with calls of 1 s",
      Math.max(...waitsMs),
      'ms',
      { atMost: CALL_MS + 500 },
    );

    stack.simulator.settings.latencyMs = 200;
    await stack.admin.put(`/departments/${flooder.department}`, { weight: 3 });
    await flood(other, chat('other'), 3000);
    const from = calls.length;
    while (calls.length < from + 3000) await sleep(100);
    const heavy = calls.slice(from, from + 3000).filter(({ text }) => text.includes('flood')).length;
    report('Shares of 3,000 calls at weights of 3:1', heavy / (3000 - heavy), 'to 1', { atLeast: 2.7, atMost: 3.3 });
  });
}

export function rateControl(isConfigured: boolean) {
  return withStack({ workers: 3 }, async (stack) => {
    Object.assign(stack.simulator.settings, { requestsPerSecond: 50, latencyMs: 200 });
    if (isConfigured) await stack.admin.put('/rate-limits/upstream/openrouter', { requests_per_minute: 3000 });
    const caller = await stack.caller();
    const batch = await caller.startBatch(batchFile(2400));
    await sleep(15_000);
    const [before, fromMs] = [{ ...stack.simulator.counts }, Date.now()];
    await sleep(30_000);
    const calls = stack.simulator.counts.calls - before.calls;
    const limited = stack.simulator.counts.rateLimited - before.rateLimited;
    const name = isConfigured ? 'Configured' : 'Unannounced';
    report(`${name}: share of the 50 calls a second`, (100 * (calls - limited)) / (0.05 * (Date.now() - fromMs)), '%', {
      atLeast: isConfigured ? 95 : 85,
    });
    report(`${name}: calls answered 429`, (100 * limited) / calls, '%', { atMost: isConfigured ? 1 : 5 });
    report(`${name}: failed jobs`, (await caller.batchEnded(batch, 120_000)).request_counts.failed, 'of 2,400', {
      atMost: 0,
    });
  });
}
