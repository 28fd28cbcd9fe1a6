import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { runAtRest } from '../../support/runs.js';
import { Stack } from '../../support/stack.js';

describe('Work that has been stored is not answered with an error', () => {
  // The failing reads are logged as errors, which the usual stack would not let pass.
  const stack = new Stack('embedded');
  beforeAll(() => stack.start());
  afterAll(() => stack.stop());

  /** The statements that store new work do not name the column, and those that read it back do. */
  async function whileHidden(table: string, column: string, work: () => Promise<{ id: string }>, read) {
    await stack.sql(`ALTER TABLE ${table} RENAME ${column} TO hidden`);
    try {
      const answer = await work();
      await expect(read(answer.id)).rejects.toThrow('answered 5');
      return answer;
    } finally {
      await stack.sql(`ALTER TABLE ${table} RENAME hidden TO ${column}`);
    }
  }

  test.each([
    ['/jobs', { body: chat(), metadata: { order: '7' } }, { status: 'queued', tags: { order: '7' }, result: null }],
    ['/responses', { model: MODEL, input: 'Hello', background: true }, { status: 'queued', background: true }],
    ['/videos', { model: 'google/veo-3.1', prompt: 'Waves', duration: 4 }, { status: 'queued', prompt: 'Waves' }],
  ])('at %s, when it cannot be read back', async (path, body, expected) => {
    const caller = await stack.caller();
    const jobIdOf = (id: string) => id.replace('resp_', 'job_');
    const answer = await whileHidden(
      'all_jobs',
      'discarded',
      () => caller.post(path, body),
      (id) => caller.job(jobIdOf(id)),
    );
    expect(answer).toMatchObject(expected);
    expect((await caller.finished(jobIdOf(answer.id))).status).toBe('succeeded');
  });

  test('nor is a run or a batch', async () => {
    const caller = await stack.caller();
    const input = {
      input_file_id: (await caller.upload(batchFile(1))).id,
      endpoint: '/v1/chat/completions',
      completion_window: '24h',
    };
    const definition = { steps: { one: { value: 1 } } };
    const run = await whileHidden(
      'balances',
      'spent_nanos',
      () => caller.post('/runs', { definition }),
      (id) => caller.get(`/runs/${id}`),
    );
    const batch = await whileHidden(
      'balances',
      'spent_nanos',
      () => caller.post('/batches', input),
      (id) => caller.get(`/batches/${id}`),
    );
    expect([(await runAtRest(caller, run.id)).output, (await caller.batchEnded(batch.id)).status]).toEqual([
      1,
      'completed',
    ]);
  });
});
