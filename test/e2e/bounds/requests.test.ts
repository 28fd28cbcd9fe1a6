import { describe, expect, test } from '@jest/globals';
import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const MB = 2 ** 20;

describe('What a request can multiply', () => {
  const stack = useStack('embedded');
  const tooLarge = (words: string) => ({
    status: 413,
    body: { error: { code: 'body_too_large', message: expect.stringContaining(words) } },
  });

  test('compression may not make megabytes, or a great many values, of next to nothing', async () => {
    const caller = await stack.caller();
    const explain = (body: object) =>
      caller.send('POST', '/explain', gzipSync(JSON.stringify({ body })), { headers: { 'content-encoding': 'gzip' } });
    expect(await explain(chat(' '.repeat(30 * MB)))).toMatchObject(tooLarge('Send it without Content-Encoding'));
    expect((await explain(chat('Hello', { seed: times(100_000, () => 0) }))).body.error).toMatchObject({
      code: 'json_too_many_values',
      message: expect.stringContaining('compressed'),
    });
    // It begins with what compresses best.
    expect((await explain(chat(' '.repeat(6 * MB) + randomBytes(MB).toString('hex')))).status).toBe(200);
  });

  test('a template is counted as it is filled in, with its escapes', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/templates/echoes', { body: chat('{{text}}'.repeat(1000)) });
    await stack.admin.put('/templates/thrice', { body: chat('{{text}}'.repeat(3)) });
    const explain = (template: string, text: string) =>
      caller.send('POST', '/explain', { body: { template, variables: { text } } });
    expect(await explain('echoes', 'x'.repeat(20_000))).toMatchObject(tooLarge('too often'));
    expect(await explain('thrice', '\u0001'.repeat(2 * MB))).toMatchObject(tooLarge('larger than 32 MB'));
    expect((await explain('thrice', 'x'.repeat(2 * MB))).status).toBe(200);
  });

  test('10,000 references to one item of 1 MB are refused, and a few are filled in', async () => {
    const caller = await stack.caller();
    const image = { type: 'input_image', image_url: `data:image/png;base64,${'A'.repeat(MB)}` };
    const request = { model: MODEL, max_output_tokens: 20 };
    const { id } = await caller.post('/responses', { ...request, input: [{ role: 'user', content: [image] }] });
    const [item] = (await caller.get(`/responses/${id}/input_items`)).data;
    const refer = (count: number) =>
      caller.send('POST', '/responses', {
        ...request,
        input: times(count, () => ({ type: 'item_reference', id: item.id })),
      });
    expect(await refer(10_000)).toMatchObject(tooLarge('With its'));
    expect(await refer(20)).toMatchObject(tooLarge('Refer to each item once'));
    const calls = stack.watchCalls();
    expect((await refer(3)).status).toBe(200);
    expect(calls[0].body.input.map(({ content }) => content[0].image_url.length)).toEqual(
      times(3, () => image.image_url.length),
    );
  });

  test('small items are not looked for in any amount of stored text', async () => {
    const caller = await stack.caller();
    const request = { model: MODEL, max_output_tokens: 20 };
    const answers = await Promise.all(
      times(9, () => caller.send('POST', '/responses', { ...request, input: 'Hello' })),
    );
    const ids = answers.map(({ headers }) => headers.get('x-sluice-job-id'));
    // As if each had been cut into pieces from 30 MB.
    await stack.sql('UPDATE jobs SET pieces = $2 WHERE id = ANY($1)', [ids, String(30 * MB)]);
    const input = ids.map((id) => ({ id: `${id.replace('job_', 'item_')}_0` }));
    expect(await caller.send('POST', '/responses', { ...request, input })).toMatchObject(tooLarge('256 MB'));
    expect((await caller.send('POST', '/responses', { ...request, input: input.slice(1) })).status).toBe(200);
  });

  describe('a batch whose lines each refer to a small item', () => {
    /** The item lies beside so many bytes. */
    async function fileOf(caller, lines: number, bytes: number) {
      const image = { type: 'input_image', image_url: `data:image/png;base64,${'A'.repeat(bytes)}` };
      const input = ['Hello', [image]].map((content) => ({ role: 'user', content }));
      const answer = await caller.send('POST', '/responses', { model: MODEL, input, max_output_tokens: 20 });
      const jobId = answer.headers.get('x-sluice-job-id');
      const body = { model: MODEL, input: [{ id: `${jobId.replace('job_', 'item_')}_0` }] };
      const text = times(lines, (at) => JSON.stringify({ custom_id: `${at}`, body })).join('\n');
      return { jobId, file: { input_file_id: (await caller.upload(text)).id, endpoint: '/v1/responses' } };
    }

    test('counts the responses that it lies in', async () => {
      const caller = await stack.caller();
      const { jobId, file } = await fileOf(caller, 30, 100);
      // As if it had been cut into pieces from 200 MB.
      await stack.sql('UPDATE jobs SET pieces = $2 WHERE id = $1', [jobId, String(200 * MB)]);
      expect((await caller.post('/batches/estimate', file)).errors.data).toMatchObject([
        { code: 'batch_too_large', line: 21 },
      ]);
    });

    test('is read no further once it is cancelled', async () => {
      const caller = await stack.caller();
      const { file } = await fileOf(caller, 3000, MB);
      const { id } = await caller.post('/batches', { ...file, completion_window: '24h' });
      const stored = async () => (await stack.sql('SELECT FROM batch_lines WHERE batch_id = $1', [id])).length;
      await eventually(async () => expect(await stored()).toBeGreaterThan(0));
      await caller.post(`/batches/${id}/cancel`);
      let most = 0;
      await eventually(async () => {
        most = Math.max(most, await stored());
        expect((await caller.get(`/batches/${id}`)).status).toBe('cancelled');
      });
      expect([most < 2000, await stored()]).toEqual([true, 0]);
    });
  });

  test('a batch whose lines each fill in a long template is stored whole', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/templates/long', { body: chat(`${'word '.repeat(40_000)}{{n}}`) });
    const id = await caller.startBatch(
      batchFile(40, (n) => ({ template: 'long', variables: { n } })),
      { max_cost_usd: 0 },
    );
    await caller.batchWhen(id, ({ status }) => status === 'in_progress');
    expect(await stack.sql('SELECT count(*)::int FROM batch_lines WHERE batch_id = $1', [id])).toEqual([{ count: 40 }]);
    await caller.post(`/batches/${id}/cancel`);
  });
});
