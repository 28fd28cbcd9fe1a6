import assert from 'node:assert';
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { videoOf } from '@sluice/simulator';
import { VIDEO } from '../support/inputs/media.js';
import { toolPath } from '../support/tools.js';
import { peakMegabytes, report, secondsFor, withStack } from './support/measure.js';
const BYTES = 500 * 10 ** 6;

/** One large video from the upstream to its caller, through Postgres and, if it is installed, through a SeaweedFS. */
export async function video() {
  for (const hasObjectStore of [false, true]) {
    if (hasObjectStore && !existsSync(toolPath('bin/weed')))
      return console.log('  Skipped with an object store: SeaweedFS is not installed.');
    await withStack({ hasObjectStore }, async (stack) => {
      stack.simulator.settings.videoBytes = BYTES;
      const caller = await stack.caller();
      const [sent, received] = [createHash('sha256'), createHash('sha256')];
      const seconds = await secondsFor(async () => {
        const { id } = await caller.post('/videos', VIDEO);
        assert.equal((await caller.get(`/jobs/${id}?wait=300`)).status, 'succeeded');
        for await (const piece of (await caller.fetch('GET', `/videos/${id}/content`)).body) received.update(piece);
      });
      for (const piece of videoOf(VIDEO.prompt, BYTES)) sent.update(piece);
      assert.equal(received.digest('hex'), sent.digest('hex'));

      report(`500 MB, stored in ${hasObjectStore ? 'SeaweedFS' : 'Postgres'} and downloaded intact`, seconds, 's');
      report('Peak memory of the gateway', peakMegabytes(stack.gateways[0]), 'MB', { atMost: 500 });
      report('Peak memory of the worker', peakMegabytes(stack.workers[0]), 'MB', { atMost: 500 });
    });
  }
}
