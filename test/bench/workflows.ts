import assert from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { chat } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { say } from '../support/runs.js';
import { PROMPTS } from './support/load.js';
import { interleaved, report, secondsFor } from './support/measure.js';
import { cpuMs, Rig, withStarted } from './support/rig.js';

const ITEMS = 10_000;
const CHAIN_STEPS = 50;
const WAITING_RUNS = 10_000;
const REST_SECONDS = 15;

async function secondsOfRun({ caller }: Rig, definition: object, input?: unknown) {
  return secondsFor(async () => {
    let run = await caller.post('/runs', { definition, input, priority: 'batch' });
    while (!run.finished_at) run = await caller.get(`/runs/${run.id}?wait=200`);
    assert.equal(run.status, 'succeeded', JSON.stringify(run.error));
  });
}

/** The same prompts of 1 kB as a batch's lines have. */
export function fanOut(rig: Rig, items: number) {
  const steps = {
    all: {
      for_each: `range(${items})`,
      max_items: items,
      call: chat('{{input[item % size(input)]}}', { max_tokens: 20 }),
    },
  };
  return secondsOfRun(
    rig,
    { steps, output: 'size(steps.all)' },
    PROMPTS.map(({ messages }) => messages[0].content),
  );
}

/** Of one core, for all of Sluice's processes, Postgres and Redis. */
async function percentAtRest(rig: Rig) {
  await rig.stack.sql('VACUUM ANALYZE');
  await rig.stack.sql('CHECKPOINT');
  await sleep(5000);
  const usedMs = () => Object.values(rig.processes).reduce((sum, pid) => sum + cpuMs(pid), 0);
  const beforeMs = usedMs();
  await sleep(REST_SECONDS * 1000);
  return (usedMs() - beforeMs) / REST_SECONDS / 10;
}

export function workflows() {
  return withStarted(async (keep) => {
    const rig = await keep(new Rig()).start();
    await fanOut(rig, ITEMS / 2);
    const rates = await interleaved(
      {
        lines: async () => (await rig.runBatch(ITEMS)).perSecond,
        items: async () => ITEMS / (await fanOut(rig, ITEMS)),
      },
      3,
    );
    report('A fan-out over 10,000 items', rates.items, 'items/s');
    report("Against a batch's lines", rates.items / rates.lines, 'times', { atLeast: 0.7 });

    const steps = Object.fromEntries(
      times(CHAIN_STEPS, (at) => [`s${at}`, say(at === 0 ? 'Begin' : `{{size(steps.s${at - 1}.text)}}`)]),
    );
    const { chain } = await interleaved({ chain: () => secondsOfRun(rig, { steps }) }, 3);
    report('A step in a chain, with its call', (1000 * chain) / CHAIN_STEPS, 'ms', { atMost: 50 });
    await rig.assertLedgerEqualsBill();
  }).then(() =>
    withStarted(async (keep) => {
      const quiet = await keep(new Rig()).start();
      const without = await percentAtRest(quiet);
      let left = WAITING_RUNS;
      await Promise.all(
        times(16, async () => {
          while (left-- > 0) await quiet.caller.post('/runs', { definition: { steps: { ask: { wait: {} } } } });
        }),
      );
      await eventually(
        async () =>
          assert.equal(
            (await quiet.stack.sql("SELECT FROM runs WHERE state = 'waiting_for_input'")).length,
            WAITING_RUNS,
          ),
        300_000,
      );
      report('CPU at rest, with no runs', without, '% of a core');
      report('Added by 10,000 runs that wait for input', (await percentAtRest(quiet)) - without, '% of a core', {
        atMost: 1,
      });
    }),
  );
}
