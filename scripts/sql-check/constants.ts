// SQL is put together from parts when its module loads, so its text is known only by running that module.
import { build, type Plugin } from 'esbuild';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Constant } from './declarations.ts';

/** The value of each constant, whether it is exported or not. */
export async function loadConstants(constants: Constant[]): Promise<Map<Constant, unknown>> {
  const byFile = Map.groupBy(constants, ({ file }) => file);
  const exporting: Plugin = {
    name: 'exporting',
    setup(bundler): void {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const exports = byFile.get(path)?.map((one) => `${one.name} as constant${constants.indexOf(one)}`);
        return exports && { contents: `${readFileSync(path, 'utf8')}\nexport { ${exports.join()} };`, loader: 'ts' };
      });
    },
  };
  // There it finds the packages that it imports.
  const folder = mkdtempSync(resolve('node_modules/.sql-check-'));
  try {
    const outfile = join(folder, 'constants.mjs');
    const lines = constants.map(({ file }, at) => `export { constant${at} } from ${JSON.stringify(file)};`);
    await build({
      stdin: { contents: lines.join('\n'), resolveDir: resolve('.') },
      outfile,
      tsconfig: 'tsconfig.base.json',
      bundle: true,
      packages: 'external',
      format: 'esm',
      platform: 'node',
      target: 'node22',
      plugins: [exporting],
    });
    const loaded = (await import(pathToFileURL(outfile).href)) as Record<string, unknown>;
    return new Map(constants.map((constant, at) => [constant, loaded[`constant${at}`]]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
