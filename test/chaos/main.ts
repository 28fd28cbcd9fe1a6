import { parseArgs } from 'node:util';
import { runChaos } from './run.js';

const { values } = parseArgs({
  options: { seeds: { type: 'string', default: '1' }, faults: { type: 'string', default: '10' } },
});
for (const seed of values.seeds.split(',').map(Number)) {
  const { wrongs, figures } = await runChaos(seed, Number(values.faults));
  console.log(`Seed ${seed}: ${wrongs.length} violations.`, JSON.stringify(figures));
  for (const wrong of wrongs.slice(0, 20)) console.log(`  ${wrong}`);
  if (wrongs.length > 0) process.exitCode = 1;
}
