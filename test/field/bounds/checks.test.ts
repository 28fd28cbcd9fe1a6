import { expect, test } from '@jest/globals';
import { batchFile, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const LINES = 45_000;
const stack = useStack('embedded', { env: { SLUICE_LEASE_SECONDS: '1' } });

test('a large file whose last line is bad leaves no line behind', async () => {
  const caller = await stack.caller();
  const batch = await caller.batchEnded(await caller.startBatch(`${batchFile(LINES).trim()}\nnonsense`), 60_000);
  expect(batch.status).toBe('failed');
  await eventually(async () => expect(await stack.sql('SELECT FROM batch_lines LIMIT 1')).toEqual([]));
});

test('a Message Batch whose check outlasts its lease is counted in its first answer, and has a result for each request', async () => {
  const caller = await stack.caller();
  await stack.admin.post('/queues/batch/pause');
  const requests = times(LINES, (index) => ({ custom_id: `q${index}`, params: chat(`Question ${index}`) }));
  const { id, request_counts: counts } = await caller.post('/messages/batches', { requests });
  expect(counts.processing).toBe(LINES);
  await caller.post(`/messages/batches/${id}/cancel`);
  await eventually(
    async () => expect((await caller.get(`/messages/batches/${id}`)).request_counts.canceled).toBe(LINES),
    60_000,
  );
});
