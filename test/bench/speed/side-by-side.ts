import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../../support/processes.js';
import { load, type Target } from '../support/load.js';
import { interleaved, percentile, report } from '../support/measure.js';
import { barPlot } from '../support/plot.js';
import { startPortkey } from '../support/portkey.js';
import { cpuMs, Rig, withStarted } from '../support/rig.js';

const BATCH_LINES = 15_000;
const WARM_UP = { seconds: 15 };
/** A process that has been idle during the others' turns needs a while to get back to its speed. */
const TURN = { rampSeconds: 9, seconds: 4 };

/** Checks the ledger after each run, and sums the CPU time of Sluice's processes. */
function metered(rig: Rig, run: () => Promise<{ perSecond: number; calls: number }>) {
  const totals = new Map<string, number>();
  let jobs = 0;
  return {
    async measure() {
      const before = Object.entries(rig.processes).map(([name, pid]) => [name, pid, cpuMs(pid)] as const);
      const { perSecond, calls } = await run();
      for (const [name, pid, ms] of before) totals.set(name, (totals.get(name) ?? 0) + cpuMs(pid) - ms);
      jobs += calls;
      await rig.assertLedgerEqualsBill();
      return perSecond;
    },
    report(what: string) {
      for (const [name, ms] of totals) report(`CPU for each ${what}, ${name}`, (1000 * ms) / jobs, 'µs');
    },
  };
}

/** For the sizing model. The tables are packed first, as years of vacuuming would nearly leave them. */
async function reportStorage({ stack }: Rig) {
  const [{ jobs, log }] = await stack.sql(
    'SELECT (SELECT count(*)::int FROM all_jobs) AS jobs, wal_bytes::float8 AS log FROM pg_stat_wal',
  );
  await stack.sql('VACUUM FULL jobs, job_results, ended_jobs, attempts, ledger');
  const bytesOf = async (table) =>
    (await stack.sql('SELECT pg_total_relation_size($1)::float8 AS bytes', [table]))[0].bytes / jobs;
  const [{ content }] = await stack.sql(
    'SELECT avg(octet_length(request) + octet_length(result))::float8 AS content FROM jobs JOIN job_results USING (id)',
  );
  report('Stored for each call: prompt and answer', content, 'bytes');
  const sizes = await Promise.all(['jobs', 'job_results', 'ended_jobs', 'attempts'].map(bytesOf));
  const rowBytes = sizes.reduce((sum, bytes) => sum + bytes);
  report('Stored for each call: its records', rowBytes - content, 'bytes');
  report('Stored for each call: the ledger', await bytesOf('ledger'), 'bytes');
  report("Written for each call: Postgres's log", log / jobs, 'bytes');
}

export function latencyOf(target: Target, stream: boolean) {
  return async () =>
    percentile((await load(target, { connections: 1, seconds: 1.5, rampSeconds: 0.3, stream })).timesMs, 50);
}

export function directTo({ upstreamUrl }: Rig): Target {
  return { origin: new URL(upstreamUrl).origin, path: '/api/v1/chat/completions', headers: [{}] };
}

export function sideBySide() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig()).start();
    const portkey = await startPortkey(rig.upstreamUrl);
    keep(portkey.program);
    const [direct, sluice] = [directTo(rig), rig.target()];
    const outside =
      <Result>(run: () => Promise<Result>) =>
      () =>
        rig.outsideTheLedger(() => rig.undisturbed(run));
    await rig.outsideTheLedger(() => load(portkey, WARM_UP));
    await load(sluice, WARM_UP);
    await reportStorage(rig);
    await rig.runBatch(BATCH_LINES / 3);

    const [calls, lines] = [metered(rig, () => load(sluice, TURN)), metered(rig, () => rig.runBatch(BATCH_LINES))];
    const rates = await interleaved({
      direct: outside(async () => (await load(direct, { seconds: 1 })).perSecond),
      calls: calls.measure,
      portkey: outside(async () => (await load(portkey, TURN)).perSecond),
      lines: lines.measure,
    });
    report('The simulator, called directly', rates.direct, 'calls/s');
    report('Portkey', rates.portkey, 'calls/s');
    report('Sluice', rates.calls, 'calls/s');
    report('Sluice', rates.lines, 'batch lines/s');
    report("Calls against Portkey's", rates.calls / rates.portkey, 'times', { goal: { atLeast: 1 }, atLeast: 0.6 });
    report("Batch lines against Portkey's calls", rates.lines / rates.portkey, 'times', {
      goal: { atLeast: 1.3 },
      atLeast: 0.75,
    });
    calls.report('call');
    lines.report('line');

    // The last turn was Sluice's, so Portkey is warmed again.
    await outside(() => load(portkey, TURN))();
    for (const [name, stream] of [
      ['latency', false],
      ['first-token time', true],
    ] as const) {
      await latencyOf(sluice, stream)();
      await outside(latencyOf(portkey, stream))();
      const ms = await interleaved({
        direct: outside(latencyOf(direct, stream)),
        portkey: outside(latencyOf(portkey, stream)),
        sluice: latencyOf(sluice, stream),
      });
      report(`Added ${name}, Portkey`, ms.portkey - ms.direct, 'ms');
      report(`Added ${name}, Sluice`, ms.sluice - ms.direct, 'ms');
      report(
        `Added ${name} against Portkey's`,
        (ms.sluice - ms.direct) / (ms.portkey - ms.direct),
        'times',
        stream ? { atMost: 6 } : { goal: { atMost: 6 }, atMost: 13 },
      );
    }
    await rig.assertLedgerEqualsBill();
    const bars = { 'Portkey, calls': rates.portkey, 'Sluice, calls': rates.calls, 'Sluice, batch lines': rates.lines };
    if (process.argv.includes('--plot'))
      writeFileSync(
        join(ROOT, 'docs/images/performance.svg'),
        barPlot('Calls or lines a second, on two shared cores', bars),
      );
  });
}

export function embedded() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig('embedded')).start();
    await load(rig.target(), WARM_UP);
    const [calls, lines] = [
      metered(rig, () => load(rig.target(), { seconds: 3 })),
      metered(rig, () => rig.runBatch(BATCH_LINES / 3)),
    ];
    const medians = await interleaved(
      { calls: calls.measure, lines: lines.measure, latency: latencyOf(rig.target(), false) },
      3,
    );
    report('Calls', medians.calls, 'a second');
    report('Batch lines', medians.lines, 'a second');
    report('Median latency, one at a time', medians.latency, 'ms');
    calls.report('call');
    lines.report('line');
  });
}
