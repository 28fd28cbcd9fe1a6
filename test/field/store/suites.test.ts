import { isPresent } from '../../support/needs.js';

// The suites on files, batches, media and erasure once more, with every file in a SeaweedFS.
if (isPresent('seaweedfs')) {
  process.env.SLUICE_TEST_OBJECT_STORE = 'true';
  for (const suite of ['batches', 'operations/retention', 'tenants/erasure', 'media/media'])
    await import(`../../e2e/${suite}.test.ts`);
} else {
  test.skip('The suites on an object store [skipped: SeaweedFS is not installed; run .ci/install-tools]', () =>
    undefined);
}
