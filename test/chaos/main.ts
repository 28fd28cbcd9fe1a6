import { parseArgs } from 'node:util';
import { removeFolder } from '../support/processes.js';
import { Disk } from './disk.js';
import { runChaos } from './run.js';
import { copyWithout } from './sabotage.js';

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '1' },
    faults: { type: 'string' },
    jobs: { type: 'string', default: '0' },
    'own-disk': { type: 'boolean' },
    'gateway-pools': { type: 'string', default: '' },
    without: { type: 'string' },
  },
});
const root = values.without && copyWithout(values.without);
const disk = values['own-disk'] ? new Disk() : undefined;
if (disk) process.env.TMPDIR = disk.path;
const secondsByKind = new Map<string, number[]>();
for (const seed of values.seeds.split(',').map(Number)) {
  const { wrongs, figures, recoveries, leftOut } = await runChaos({
    seed,
    faultCount: values.faults === undefined ? undefined : Number(values.faults),
    leastJobs: Number(values.jobs),
    gatewayPools: values['gateway-pools'],
    root,
    disk,
  });
  console.log(`Seed ${seed}: ${wrongs.length} violations.`, JSON.stringify(figures));
  if (leftOut.length > 0) console.log(`  This machine cannot ${leftOut.join(', or ')}.`);
  for (const [kind, seconds] of recoveries) secondsByKind.set(kind, [...(secondsByKind.get(kind) ?? []), ...seconds]);
  // One of each kind, since a fault that strikes once tends to strike a thousand times.
  const kinds = Map.groupBy(wrongs, (wrong) => wrong.replace(/\S*\d\S*/g, ''));
  for (const [first, ...others] of kinds.values())
    console.log(`  ${first.slice(0, 300)}${others.length > 0 ? ` (and ${others.length} like it)` : ''}`);
  if (wrongs.length > 0) process.exitCode = 1;
}
console.log('Seconds to serve again:');
console.table(
  [...secondsByKind.keys()].sort().map((fault) => {
    const seconds = secondsByKind
      .get(fault)
      .map((value) => Number(value.toFixed(1)))
      .sort((a, b) => a - b);
    return { fault, times: seconds.length, median: seconds[seconds.length >> 1], longest: seconds.at(-1) };
  }),
);
disk?.remove();
if (root) removeFolder(root);
