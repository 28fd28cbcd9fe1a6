import { transformFile } from '@swc/core';
import { build, type Plugin } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { globSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import openapiTS, { astToString } from 'openapi-typescript';
import { build as buildPages } from 'vite';
import { buildClient } from './build-client.ts';
import { licencesOf } from './licences.ts';

/** These read files of their own, must be shared with one that does, or are optional parts of Nest that we do not have. */
const UNBUNDLED = [
  ...[
    'reflect-metadata',
    'bullmq',
    'ioredis',
    'pg',
    'pino',
    'swagger-ui-dist',
    '@prisma/*',
    '@opentelemetry/sdk-node',
    '@opentelemetry/api',
    '@opentelemetry/exporter-metrics-*',
    '@opentelemetry/exporter-trace-*',
  ],
  ...[
    '@nestjs/microservices',
    '@nestjs/websockets',
    '@nestjs/platform-express',
    'class-validator',
    'class-transformer',
    '@fastify/view',
  ],
];

/** esbuild drops the decorator metadata that Nest injects by, so swc compiles each file first. */
const swc: Plugin = {
  name: 'swc',
  setup(bundler): void {
    bundler.onLoad({ filter: /\/(apps|libs\/[^/]+)\/[^/]+\/src\/.*\.ts$/ }, async ({ path }) => ({
      contents: (await transformFile(path)).code,
    }));
  },
};

// Generating needs no schema engine, but Prisma downloads one unless it is told that it has one.
execFileSync('prisma', ['generate', '--no-hints'], {
  env: { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' },
  stdio: 'pipe',
});

// A helper loads only the tasks that it is given.
const tasks = globSync('libs/*/*/src/**/*.task.ts').map(
  (path) => [`tasks/${basename(path, '.task.ts')}`, path] as const,
);

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: {
    sluice: 'apps/cli/src/main.ts',
    helper: 'libs/base/runtime/src/helpers/main.ts',
    'helper-watchdog': 'libs/base/runtime/src/helpers/watchdog.ts',
    ...Object.fromEntries(tasks),
  },
  outdir: 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node22',
  // Loading two thousand small files takes most of a start, so the dependencies are bundled where they can be.
  external: UNBUNDLED,
  banner: {
    js: "import { createRequire as requireAt } from 'node:module'; const require = requireAt(import.meta.url);",
  },

  metafile: true,
  plugins: [swc],
});
writeFileSync('dist/LICENCES.md', licencesOf(Object.keys(metafile.inputs)));

// The console and the client are typed by the gateway's own description, so they cannot drift apart unnoticed.
const description = execFileSync(process.execPath, ['bin/sluice.js', 'openapi'], { encoding: 'utf8' });
mkdirSync('apps/console/src/generated', { recursive: true });
const types = astToString(await openapiTS(description, { defaultNonNullable: false }));
writeFileSync('apps/console/src/generated/api.ts', types);
buildClient(description, types);

await buildPages({
  root: 'apps/console',
  // Relative, so that the console works under any path.
  base: './',
  logLevel: 'error',
  build: {
    outDir: '../../dist/console',
    modulePreload: { polyfill: false },
    reportCompressedSize: false,
    license: { fileName: 'LICENCES.md' },
  },
});
