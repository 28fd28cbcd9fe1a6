import { existsSync } from 'node:fs';
import { describeNeeding } from '../../support/needs.js';
import { toolPath } from '../../support/tools.js';

// The suites on files, batches, media and erasure once more, with every file in a SeaweedFS.
if (process.env.SLUICE_TOOLS_DIR && existsSync(toolPath('bin/weed'))) {
  process.env.SLUICE_TEST_OBJECT_STORE = 'true';
  for (const suite of ['batches', 'retention', 'tenants/erasure', 'media/media'])
    await import(`../../e2e/${suite}.test.ts`);
} else {
  describeNeeding(['seaweedfs'], 'The suites on an object store', () => test.todo('run'));
}
