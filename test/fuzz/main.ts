// Usage: npm run fuzz -- [--minutes 30] [--seed N] [PARSER…]
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import fc from 'fast-check';
import { PARSERS } from './parsers/properties.js';

/** No input is larger than a few megabytes, so one that takes this long has found work that is not linear. */
const SLOW_MS = 10_000;
/** For a whole round. Only another thread can tell that one never ends. */
const HANG_MS = 180_000;

async function runRound({ name, seed }) {
  const { property, runs } = PARSERS[name];
  let [startMs, slowestMs] = [0, 0];
  const usedMs = () => process.threadCpuUsage().user / 1000;
  property.beforeEach(async () => void (startMs = usedMs()));
  property.afterEach(async () => void (slowestMs = Math.max(slowestMs, usedMs() - startMs)));
  const details = await fc.check(property, { seed, numRuns: runs, includeErrorInReport: true });
  const slowness = slowestMs > SLOW_MS ? `One input took ${Math.round(slowestMs)} ms.` : undefined;
  return {
    runs: details.numRuns,
    slowestMs,
    failure: details.failed ? await fc.asyncDefaultReportMessage(details) : slowness,
  };
}

async function main() {
  const { values, positionals } = parseArgs({
    options: {
      minutes: { type: 'string', default: '30' },
      seed: { type: 'string', default: String(Date.now() % 1e9) },
    },
    allowPositionals: true,
  });
  const names = positionals.length > 0 ? positionals : Object.keys(PARSERS);
  const unknown = names.find((name) => !(name in PARSERS));
  if (unknown) throw new Error(`There is no parser "${unknown}", only ${Object.keys(PARSERS).join(', ')}.`);
  const tallies = new Map(names.map((name) => [name, { inputs: 0, slowestMs: 0, failed: false }]));
  const start = () => new Worker(new URL(import.meta.url), { resourceLimits: { maxOldGenerationSizeMb: 512 } });
  let thread = start();
  const lastMs = performance.now() + Number(values.minutes) * 60_000;
  let seed = Number(values.seed);
  console.log(`Fuzzing from the seed ${seed}`);
  do {
    for (const [name, tally] of tallies) {
      if (tally.failed) continue;
      thread.postMessage({ name, seed });
      const [{ runs, slowestMs, failure }] = await once(thread, 'message', {
        signal: AbortSignal.timeout(HANG_MS),
      }).catch(async (error) => {
        await thread.terminate();
        thread = start();
        return [{ runs: 0, slowestMs: 0, failure: `It hung or crashed: ${error.stack}` }];
      });
      Object.assign(tally, {
        inputs: tally.inputs + runs,
        slowestMs: Math.round(Math.max(tally.slowestMs, slowestMs)),
        failed: Boolean(failure),
      });
      if (failure) console.log(`\nTo repeat it: npm run fuzz -- --minutes 0 --seed ${seed} ${name}\n${failure}`);
    }
    seed++;
  } while (performance.now() < lastMs && tallies.values().some(({ failed }) => !failed));
  await thread.terminate();
  console.table(Object.fromEntries(tallies));
  process.exitCode = Number(tallies.values().some(({ failed }) => failed));
}

if (isMainThread) await main();
else parentPort.on('message', async (round) => parentPort.postMessage(await runRound(round)));
