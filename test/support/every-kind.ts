import { expect } from '@jest/globals';
import { batchFile, type Caller, chat } from './client.js';
import { runOf, say } from './runs.js';

/** A call, a stream, a job, a batch and a run, each of which must succeed. */
export async function doEveryKindOfWork(caller: Caller) {
  expect((await caller.complete()).status).toBe(200);
  expect((await caller.complete(chat('Hi', { stream: true }))).text).toContain('[DONE]');
  expect((await caller.run()).status).toBe('succeeded');
  const batch = await caller.batchEnded(await caller.startBatch(batchFile(20)));
  expect(await caller.linesOf(batch.output_file_id)).toHaveLength(20);
  const steps = { first: say('One'), second: say('After {{steps.first}}') };
  expect((await runOf(caller, { steps })).status).toBe('succeeded');
}
