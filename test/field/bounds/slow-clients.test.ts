import { describe, expect, test } from '@jest/globals';
import { chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { runOf } from '../../support/runs.js';
import { stalledGet, stalledUpload } from '../../support/slow-clients.js';
import { useStack } from '../../support/use-stack.js';

const MB = 2 ** 20;

describe('Slow clients', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_BUFFERED_MB: '8' }, hasObjectStore: false });
  /** Its output is more than the system's buffers take. */
  const largeRun = (caller) =>
    runOf(caller, { steps: { s: { value: 'range(12).map(i, input)' } } }, { input: 'x'.repeat(MB) });

  test("unread answers take their department's room, and not another's", async () => {
    const [slow, other] = [await stack.caller(), await stack.caller()];
    const [{ id }, { id: othersId }] = [await largeRun(slow), await largeRun(other)];
    const reader = await stalledGet(stack.url, `/v1/runs/${id}`, slow.key);
    const refused = await slow.send('GET', `/runs/${id}`);
    expect([reader.status, refused.status, refused.body.error.code]).toEqual([200, 503, 'gateway_busy']);
    expect([(await other.get(`/runs/${othersId}`)).output.length, (await slow.complete()).status]).toEqual([12, 200]);
    // What has just been paid for is never refused.
    const paid = await slow.send('POST', '/embeddings', {
      model: 'openai/text-embedding-3-small',
      input: times(200, String),
      dimensions: 256,
    });
    expect([paid.status, paid.text.length > 2 ** 17]).toEqual([200, true]);
    reader.close();
    await eventually(async () => expect((await slow.get(`/runs/${id}`)).output).toHaveLength(12));
  });

  test('a result that was refused for want of room is not erased as delivered', async () => {
    const caller = await stack.caller();
    const { id: runId } = await largeRun(caller);
    const body = { model: 'openai/text-embedding-3-small', input: times(200, String), dimensions: 256 };
    const { id } = await caller.run(body, { endpoint: '/v1/embeddings' });
    const reader = await stalledGet(stack.url, `/v1/runs/${runId}`, caller.key);
    await stack.admin.put(`/departments/${caller.department}`, { retention: { erase_on_delivery: true } });
    expect((await caller.send('GET', `/jobs/${id}`)).status).toBe(503);
    // Erasures are made in order, so the first would have been by the time that this one is.
    const later = await caller.complete();
    await eventually(async () => expect((await caller.jobOf(later)).result_erased).toBe(true));
    expect(await stack.sql('SELECT erased FROM all_jobs WHERE id = $1', [id])).toEqual([{ erased: 0 }]);
    reader.close();
  });

  test("uploads beyond a department's room wait unread, and another's go ahead", async () => {
    const [slow, other] = [await stack.caller(), await stack.caller()];
    const drafts = () => stack.sql('SELECT FROM files WHERE department = $1', [slow.department]);
    const uploads = times(6, () => stalledUpload(stack.url, slow.key, '\n'.repeat(1000), '\n'.repeat(2 * MB)));
    await eventually(async () => expect(await drafts()).toHaveLength(2));
    expect((await other.upload('\n'.repeat(2 * MB))).bytes).toBe(2 * MB);
    expect(await drafts()).toHaveLength(2);
    expect(await Promise.all(uploads.map(({ finish }) => finish()))).toEqual(times(6, () => 200));
  });

  test('uploads that are dropped before they are read give their room back', async () => {
    const caller = await stack.caller();
    const begin = () => stalledUpload(stack.url, caller.key, '\n'.repeat(1000), '\n'.repeat(2 * MB));
    const first = times(2, begin);
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM files WHERE department = $1', [caller.department])).toHaveLength(2),
    );
    await Promise.all(times(4, () => begin().drop()));
    expect(await Promise.all(first.map(({ finish }) => finish()))).toEqual([200, 200]);
    expect((await caller.upload('\n'.repeat(2 * MB))).bytes).toBe(2 * MB);
  });

  test('a long line that waits to be redacted counts too', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/guarded', { models: [MODEL], redact: { emails: 'mask' } });
    const line = `${JSON.stringify({ custom_id: 'a', body: chat('x '.repeat(2 * MB)) })}\n`;
    const first = stalledUpload(stack.url, caller.key, '\n'.repeat(1000), '\n'.repeat(2 * MB));
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM files WHERE department = $1', [caller.department])).toHaveLength(1),
    );
    await expect(caller.upload(line)).rejects.toThrow('gateway_busy');
    expect(await first.finish()).toBe(200);
    expect((await caller.upload(line)).bytes).toBe(line.length);
  });
});
