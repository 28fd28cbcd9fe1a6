import { chat, MODEL } from '../support/client.js';
import { times } from '../support/eventually.js';
import { percentile, report, secondsFor, withStack } from './support/measure.js';

const CALL_MS = 100;
const CALLS = 2000;

export function hedging() {
  return withStack({}, async (stack) => {
    Object.assign(stack.simulator.settings, { latencyMs: CALL_MS, slowPercent: 5, slowLatencyMs: 20 * CALL_MS });
    // Two models at one price, so that the extra cost is hedging's own.
    const models = [MODEL, `${MODEL}:floor`];
    await stack.admin.put('/routes/plain', { models });
    await stack.admin.put('/routes/hedged', { models, hedge_after_ms: 1.5 * CALL_MS });
    const caller = await stack.caller({ limitUsd: '100' });
    const measure = async (model: string, count: number) => {
      const timesMs = [];
      const billedNanos = stack.simulator.bill.totalNanos;
      await Promise.all(
        times(25, async () => {
          for (let call = 0; call < count / 25; call++)
            timesMs.push(1000 * (await secondsFor(() => caller.post('/chat/completions', chat('Hi', { model })))));
        }),
      );
      await stack.callsInFlight(0);
      await stack.ledgerMatchesBill();
      return {
        p50: percentile(timesMs, 50),
        p99: percentile(timesMs, 99),
        nanos: stack.simulator.bill.totalNanos - billedNanos,
      };
    };
    await measure('hedged', 300);
    const [plain, hedged] = [await measure('plain', CALLS), await measure('hedged', CALLS)];
    for (const [name, { p50, p99 }] of Object.entries({ plain, hedged })) {
      report(`Median, ${name}`, p50, 'ms');
      report(`p99, ${name}`, p99, 'ms');
    }
    report('Hedging cuts p99', plain.p99 / hedged.p99, 'times', { atLeast: 5 });
    report('Extra cost', 100 * (hedged.nanos / plain.nanos - 1), '%');
  });
}
