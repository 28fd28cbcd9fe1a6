import { join } from 'node:path';

/** A path in the folder that `.ci/install-tools` fills. */
export function toolPath(name: string) {
  return join(process.env.SLUICE_TOOLS_DIR ?? '', name);
}
