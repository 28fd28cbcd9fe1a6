// Runs a program in test/ that is no jest suite, such as the benchmarks. Node alone cannot resolve the libraries' names.
// Usage: node scripts/run-test-program.ts ENTRY [arguments]
import { build } from 'esbuild';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const [entry = ''] = process.argv.splice(2, 1);
// Two folders deep, like the helpers that find the checkout from their own place.
const outfile = resolve('node_modules/.cache', entry.replace(/\W/g, '-') + '.mjs');
await build({
  entryPoints: [entry],
  outfile,
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  sourcemap: 'inline',
});
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile).href);
