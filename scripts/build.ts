import { transformFile } from '@swc/core';
import { build, type Plugin } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import openapiTS, { astToString } from 'openapi-typescript';
import { build as buildPages } from 'vite';

/** esbuild drops the decorator metadata that Nest injects by, so swc compiles each file first. */
const swc: Plugin = {
  name: 'swc',
  setup(bundler): void {
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({ contents: (await transformFile(path)).code }));
  },
};

// Generating needs no schema engine, but Prisma downloads one unless it is told that it has one.
execFileSync('prisma', ['generate', '--no-hints'], {
  env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  stdio: 'pipe',
});

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { sluice: 'apps/cli/src/main.ts', 'json-thread': 'libs/validation/src/thread.ts' },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node22',
  packages: 'external',
  sourcemap: true,
  sourcesContent: false,
  plugins: [swc],
});

// The console's client is typed by the gateway's own description, so the two cannot drift apart unnoticed.
const description = execFileSync(process.execPath, ['bin/sluice.js', 'openapi'], { encoding: 'utf8' });
mkdirSync('apps/console/src/generated', { recursive: true });
writeFileSync(
  'apps/console/src/generated/api.ts',
  astToString(await openapiTS(description, { defaultNonNullable: false })),
);

await buildPages({
  root: 'apps/console',
  base: '/console/',
  logLevel: 'error',
  build: {
    outDir: '../../dist/console',
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    license: { fileName: 'LICENCES.md' },
  },
});
