import { parseArgs } from 'node:util';
import { removeFolder } from '../support/processes.js';
import { runChaos } from './run.js';
import { copyWithout } from './sabotage.js';

const { values } = parseArgs({
  options: {
    seeds: { type: 'string', default: '1' },
    faults: { type: 'string', default: '10' },
    jobs: { type: 'string', default: '0' },
    without: { type: 'string' },
  },
});
const root = values.without && copyWithout(values.without);
for (const seed of values.seeds.split(',').map(Number)) {
  const { wrongs, figures } = await runChaos({
    seed,
    faultCount: Number(values.faults),
    leastJobs: Number(values.jobs),
    root,
  });
  console.log(`Seed ${seed}: ${wrongs.length} violations.`, JSON.stringify(figures));
  // One of each kind, since a fault that strikes once tends to strike a thousand times.
  const kinds = Map.groupBy(wrongs, (wrong) => wrong.replace(/\S*\d\S*/g, ''));
  for (const [first, ...others] of kinds.values())
    console.log(`  ${first.slice(0, 300)}${others.length > 0 ? ` (and ${others.length} like it)` : ''}`);
  if (wrongs.length > 0) process.exitCode = 1;
}
if (root) removeFolder(root);
