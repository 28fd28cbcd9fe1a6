import { once } from 'node:events';
import { createServer } from 'node:http';
import type { Stack } from '../../support/stack.js';
import { HISTORY, KEEP_ALL } from '../support/history.js';
import { load, type Target } from '../support/load.js';
import { interleaved, peakMegabytes, report } from '../support/measure.js';
import { Rig, withStarted } from '../support/rig.js';

/** Many short turns, and a warm-up in turns too, so that neither side is idle for longer or has started earlier. */
export async function compareRates(
  name: string,
  [baseRig, base]: [Rig, Target],
  [rig, target]: [Rig, Target],
  bounds: Parameters<typeof report>[3] = { atLeast: 0.85 },
) {
  const rateOf = (own: Rig, at: Target) => async () => {
    const { perSecond } = await load(at, { seconds: 2 });
    await own.assertLedgerEqualsBill();
    return perSecond;
  };
  const measures = { without: rateOf(baseRig, base), with: rateOf(rig, target) };
  for (let round = 0; round < 5; round++) for (const measure of Object.values(measures)) await measure();
  const rates = await interleaved(measures, 11);
  report(`The rate ${name}`, rates.with / rates.without, 'times', bounds);
}

function againstPlain(name: string, options: Parameters<Rig['start']>[0]) {
  return withStarted(async (keep) => {
    const [plain, other] = await Promise.all([keep(new Rig()).start(), keep(new Rig()).start(options)]);
    await compareRates(name, [plain, plain.target()], [other, other.target()]);
  });
}

/** Two installations that are alike. How far this is from 1 shows how far the other comparisons can be trusted. */
export function control() {
  return againstPlain('with nothing changed', {});
}

export function stored() {
  const prepare = async (stack: Stack) => {
    // What Postgres would have done over the months, and would otherwise do during the run.
    for (const sql of [HISTORY, 'VACUUM', 'CHECKPOINT']) await stack.sql(sql);
  };
  return againstPlain('with a million finished jobs stored', { config: KEEP_ALL, prepare });
}

export async function tracing() {
  let bytes = 0;
  const collector = createServer((request, response) =>
    request.on('data', (piece) => (bytes += piece.length)).on('end', () => response.end()),
  );
  await once(collector.listen(0, '127.0.0.1'), 'listening');
  const env = {
    OTEL_EXPORTER_OTLP_TRACES_ENDPOINT: `http://127.0.0.1:${(collector.address() as { port: number }).port}/v1/traces`,
    OTEL_TRACES_SAMPLER: 'parentbased_traceidratio',
    OTEL_TRACES_SAMPLER_ARG: '0.1',
  };
  await againstPlain('with tracing at 10%', { env }).finally(() => collector.close());
  report('Spans that the collector received', bytes / 2 ** 20, 'MB', { atLeast: 0.1 });
}

export function manyUsers() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig()).start();
    const callers = [];
    while (callers.length < 1000) callers.push(await rig.addCaller());
    await compareRates('with 1,000 users, each with a budget', [rig, rig.target()], [rig, rig.target(callers)]);
  });
}

export function inFlight() {
  return withStarted(async (keep) => {
    const [connections, latencyMs] = [2000, 2000];
    const rig = await keep(new Rig()).start({ latencyMs, env: { SLUICE_CONCURRENCY: String(connections) } });
    const { perSecond } = await load(rig.target(), { connections, spreadMs: 8000, rampSeconds: 20, seconds: 20 });
    await rig.assertLedgerEqualsBill();
    report('Share of the ideal rate', (100 * perSecond) / ((1000 * connections) / latencyMs), '%', { atLeast: 85 });
    report('Peak memory of the worker', peakMegabytes(rig.stack.workers[0]), 'MB', { atMost: 600 });
  });
}
