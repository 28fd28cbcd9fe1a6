import { createRequire } from 'node:module';
import { toolPath } from '../../support/tools.js';

/** Loads a library that `.ci/install-tools` installed outside the project. Call it in `beforeAll`, which a skip leaves out. */
export function importLibrary(name: string) {
  return import(createRequire(toolPath('npm/package.json')).resolve(name));
}
