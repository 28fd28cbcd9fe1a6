import type { Mode } from '../../support/needs.js';
import { load } from '../support/load.js';
import { interleaved, medianRatio, report } from '../support/measure.js';
import { cpuMs, Rig, withStarted } from '../support/rig.js';
import { latencyOf } from './side-by-side.js';

const PAIRS = 11;

/** Of all of Sluice's processes together, with Postgres and Redis. */
function cpuOf(rig: Rig, run: () => Promise<{ calls: number }>) {
  const usedMs = () => Object.values(rig.processes).reduce((sum, pid) => sum + cpuMs(pid), 0);
  return async () => {
    const beforeMs = usedMs();
    const { calls } = await run();
    return (usedMs() - beforeMs) / calls;
  };
}

const MEASURES = {
  "A call's CPU time": { warmUps: 5, of: (rig: Rig) => cpuOf(rig, () => load(rig.target(), { seconds: 2 })) },
  "A batch line's CPU time": { warmUps: 2, of: (rig: Rig) => cpuOf(rig, () => rig.runBatch(5000)) },
  "A lone call's time": { warmUps: 2, of: (rig: Rig) => latencyOf(rig.target(), false) },
};

type Goals = Partial<Record<keyof typeof MEASURES, number>>;

const ARRANGEMENTS: [name: string, mode: Mode, env: object, goals: Goals][] = [
  [
    'roles apart',
    'distributed',
    {},
    { "A call's CPU time": 0.8, "A batch line's CPU time": 0.8, "A lone call's time": 1 },
  ],
  [
    'gateway pools',
    'distributed',
    { SLUICE_GATEWAY_POOLS: 'realtime' },
    { "A call's CPU time": 0.7, "A lone call's time": 0.6 },
  ],
  ['one process', 'embedded', {}, { "A lone call's time": 0.6 }],
];

/** The same loads, on this checkout and on a built checkout of the last release. */
export async function released() {
  const root = process.env.SLUICE_RELEASE_DIR;
  if (!root) return console.log('Skipped: SLUICE_RELEASE_DIR is not set.');
  for (const [arrangement, mode, env, goals] of ARRANGEMENTS)
    await withStarted(async (keep) => {
      const rigs = await Promise.all([root, undefined].map((from) => keep(new Rig(mode, from)).start({ env })));
      for (const [name, atMost] of Object.entries(goals)) {
        const [before, now] = rigs.map(MEASURES[name].of);
        await interleaved({ before, now }, MEASURES[name].warmUps);
        const ratio = await medianRatio(now, before, PAIRS);
        report(`${name} against the release's, ${arrangement}`, ratio, 'times', { goal: { atMost }, atMost: 1.05 });
      }
      for (const rig of rigs) await rig.assertLedgerEqualsBill();
    });
}
