import { expect } from '@jest/globals';
import { join } from 'node:path';
import { Program } from '../support/processes.js';
import { toolPath } from '../support/tools.js';

/** A checkout of the commit in `released-commit`. */
export const RELEASE = toolPath('release');

/** Only once, since a build would take the files away from a suite that is using them. */
export async function buildRelease() {
  const env = { PATH: `${join(RELEASE, 'node_modules/.bin')}:${process.env.PATH}` };
  const script = 'test -e dist/built || { "$0" scripts/build.ts && touch dist/built; }';
  const build = new Program('flock', ['packages.txt', 'sh', '-c', script, process.execPath], env, { cwd: RELEASE });
  expect(await build.result()).toMatchObject({ status: 0 });
}
