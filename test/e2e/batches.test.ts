import { expect, test } from '@jest/globals';
import { once } from 'node:events';
import { request } from 'node:http';
import { toFile } from 'openai';
import { batchFile, batchLine, chat, nanos, parseLines } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { describeNeeding } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';

describeNeeding(['redis'], 'Files and batches', () => {
  const stack = useStack('distributed', {
    gateways: 2,
    env: { SLUICE_CONCURRENCY: '4', SLUICE_MAX_ATTEMPTS: '2', SLUICE_MAX_BODY_MB: '1' },
  });
  const idsOf = (lines) => lines.map((line) => line.custom_id);
  const ids = (from, to) => times(to - from, (index) => `q${from + index}`);
  const faultsOf = async (caller, content) => (await caller.batchEnded(await caller.startBatch(content))).errors.data;

  /** Lets this many calls through, and keeps the next ones open until the simulator resumes. */
  function holdAfter(count) {
    let seen = 0;
    stack.simulator.onCall = () => ++seen > count && stack.simulator.holdAnswers();
    return () => {
      stack.simulator.onCall = undefined;
      stack.simulator.resume();
    };
  }

  test('the official client uploads, lists, downloads and deletes files, through any gateway', async () => {
    const caller = await stack.caller();
    const { openai } = caller;
    const content = batchFile(9000);
    const file = await openai.files.create({
      file: await toFile(Buffer.from(content), 'größe.jsonl'),
      purpose: 'batch',
      expires_after: { anchor: 'created_at', seconds: 3600 },
    });
    expect(file).toMatchObject({
      bytes: content.length,
      filename: 'größe.jsonl',
      purpose: 'batch',
      expires_at: file.created_at + 3600,
    });
    expect(await (await caller.at(stack.gateways.at(-1).url).openai.files.content(file.id)).text()).toBe(content);
    const second = await caller.upload('');
    expect((await Array.fromAsync(openai.files.list({ limit: 1 }))).map(({ id }) => id)).toEqual([second.id, file.id]);
    await expect((await stack.caller()).openai.files.content(file.id)).rejects.toMatchObject({ status: 404 });

    expect(await openai.files.delete(file.id)).toEqual({ id: file.id, object: 'file', deleted: true });
    await expect(openai.files.retrieve(file.id)).rejects.toMatchObject({ status: 404 });
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM file_chunks WHERE file_id = $1', [file.id])).toEqual([]),
    );
  });

  test('a bad upload is refused and leaves no file, and one above 1 GB is refused before it is sent', async () => {
    const caller = await stack.caller();
    await expect(
      caller.openai.files.create({ file: await toFile(Buffer.from('x')), purpose: 'fine-tune' }),
    ).rejects.toMatchObject({ param: 'purpose' });
    expect((await caller.send('POST', '/files', {})).body.error.code).toBe('invalid_upload');
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const cutShort = '--b\r\nContent-Disposition: form-data; name="file"; filename="a"\r\n\r\nabc';
    expect((await caller.send('POST', '/files', cutShort, { headers })).status).toBe(400);
    const huge = request(`${stack.url}/v1/files`, {
      method: 'POST',
      headers: { ...headers, authorization: `Bearer ${caller.key}`, 'content-length': 2 ** 31 },
    });
    huge.on('error', () => undefined).flushHeaders();
    expect((await once(huge, 'response'))[0].statusCode).toBe(413);
    huge.destroy();
    expect((await caller.get('/files')).data).toEqual([]);
  });

  test('a batch of mixed models gives an output and an error file, exact counts, usage and cost; its failed lines can be retried', async () => {
    const caller = await stack.caller();
    const { openai } = caller;
    stack.simulator.faults.add(
      { kind: 'status', status: 400, message: 'No', match: 'Question 3.' },
      { kind: 'status', status: 500, match: 'Question 5.', times: 2 },
    );
    const before = stack.simulator.bill.totalNanos;
    const file = await caller.upload(
      batchFile(12, (index) => chat(`Question ${index}.`, index % 2 ? { model: 'gpt-4o' } : {})),
    );
    const created = await openai.batches.create({
      input_file_id: file.id,
      endpoint: '/v1/chat/completions',
      completion_window: '24h',
      metadata: { run: '1' },
    });
    expect(created).toMatchObject({
      status: 'validating',
      request_counts: { total: 0, completed: 0, failed: 0 },
      expires_at: created.created_at + 86_400,
    });
    await openai.files.delete(file.id);

    const batch = await caller.batchEnded(created.id);
    const [output, errors] = [await caller.linesOf(batch.output_file_id), await caller.linesOf(batch.error_file_id)];
    expect(batch).toMatchObject({
      status: 'completed',
      model: null,
      metadata: { run: '1' },
      request_counts: { total: 12, completed: 10, failed: 2 },
      cancelled_at: null,
    });
    expect([batch.in_progress_at, batch.finalizing_at, batch.completed_at].every((at) => at >= batch.created_at)).toBe(
      true,
    );
    expect(batch.usage.total_tokens).toBe(
      output.reduce((sum, { response }) => sum + response.body.usage.total_tokens, 0),
    );
    expect(nanos(batch.cost_usd)).toBe(stack.simulator.bill.totalNanos - before);
    expect(nanos(batch.estimate.worst_case_usd)).toBeGreaterThan(nanos(batch.cost_usd));
    expect(output[1]).toMatchObject({
      custom_id: 'q1',
      error: null,
      response: { status_code: 200, body: { model: 'openai/gpt-4o' } },
    });
    expect(errors).toMatchObject([
      { custom_id: 'q3', error: null, response: { status_code: 400, body: { error: { message: 'No' } } } },
      { custom_id: 'q5', error: null, response: { status_code: 502 } },
    ]);
    expect((await caller.get('/jobs')).data).toEqual([]);
    await expect(openai.batches.cancel(batch.id)).rejects.toMatchObject({ status: 409 });
    await expect((await stack.caller()).openai.batches.retrieve(batch.id)).rejects.toMatchObject({ status: 404 });

    const retries = await Promise.all([1, 2].map(() => caller.post(`/batches/${batch.id}/retry`)));
    expect(retries[0].id).toBe(retries[1].id);
    const retried = await caller.batchEnded(retries[0].id);
    expect([retried.retry_of, retried.error_file_id, idsOf(await caller.linesOf(retried.output_file_id))]).toEqual([
      batch.id,
      null,
      ['q3', 'q5'],
    ]);
    expect((await Array.fromAsync(openai.batches.list({ limit: 1 }))).map(({ id }) => id)).toEqual([
      retried.id,
      batch.id,
    ]);
  });

  test('embeddings lines run, and NUL in a custom_id or a prompt is kept', async () => {
    const caller = await stack.caller();
    const line = {
      custom_id: 'a\u0000\ud800',
      url: '/v1/embeddings',
      body: { model: 'text-embedding-3-small', input: 'b\u0000' },
    };
    const batch = await caller.batchEnded(
      await caller.startBatch(JSON.stringify(line), { endpoint: '/v1/embeddings' }),
    );
    expect(await caller.linesOf(batch.output_file_id)).toMatchObject([
      { custom_id: line.custom_id, response: { body: { data: [{ index: 0 }] } } },
    ]);
  });

  test('files as people save them make the same calls as the clean file', async () => {
    const caller = await stack.caller();
    const clean = batchFile(3, (index) => chat(`Grüße 🌍\u2028${index}`));
    const callsFor = async (content) => {
      const calls = stack.watchCalls();
      const batch = await caller.batchEnded(await caller.startBatch(content));
      return [batch.errors, batch.request_counts, calls.map(({ text }) => text).sort()];
    };
    const expected = await callsFor(clean);
    for (const variant of [
      `\ufeff\r\n${clean.replaceAll('\n', '\r\n \r\n').trimEnd()}`,
      Buffer.from(`\ufeff${clean.replaceAll('\n', '\r')}`, 'utf16le'),
      clean.replaceAll('/v1/chat', '/chat').replaceAll('"max_tokens"', '"temperature":null,"stream":null,"max_tokens"'),
    ]) {
      expect(await callsFor(variant)).toEqual(expected);
    }
  });

  test('faults are named by physical line before any call is made, up to a hundred', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const lines = [
      ...[
        batchLine(0),
        '',
        'null',
        '[1]',
        '{"body":"x"}',
        '{"custom_id":"a","body":"x"}',
        batchLine(0),
        '{"custom_id":',
      ],
      ...[batchLine(1, chat('Hi', { model: 'none' })), batchLine(2).replace('chat/completions', 'embeddings')],
      ...[
        batchLine(3, chat('Hi', { stream: true })),
        batchLine(4, chat('caf\xe9')),
        batchLine(5, chat('x'.repeat(2 ** 20))),
        batchLine(6),
      ],
    ];
    expect(
      (await faultsOf(caller, Buffer.from(lines.join('\r\n'), 'latin1'))).map(({ line, code }) => `${line} ${code}`),
    ).toEqual([
      ...[
        '3 invalid_json_line',
        '4 invalid_json_line',
        '5 invalid_custom_id',
        '6 invalid_request',
        '7 duplicate_custom_id',
        '8 invalid_json_line',
      ],
      ...['9 model_not_found', '10 url_mismatch', '11 invalid_request', '12 invalid_encoding', '13 line_too_long'],
    ]);
    expect(await faultsOf(caller, 'x\n'.repeat(1000))).toHaveLength(100);
    expect(await faultsOf(caller, '\n \n')).toMatchObject([{ code: 'empty_file' }]);
    expect(await faultsOf(caller, '{}\n'.repeat(500_001))).toMatchObject([{ code: 'too_many_tasks', line: 500_001 }]);
    expect(calls).toEqual([]);
  });

  test('an estimate makes no call', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const estimate = await caller.post('/batches/estimate', {
      input_file_id: (await caller.upload(batchFile(10))).id,
      endpoint: '/v1/chat/completions',
    });
    expect([estimate.requests, estimate.errors, calls]).toEqual([10, null, []]);
    expect(nanos(estimate.likely_usd)).toBeGreaterThan(10 * 100 * 600);
    expect(nanos(estimate.likely_usd)).toBeLessThan(nanos(estimate.worst_case_usd));
  });

  test.each(['cancelled', 'expired'])(
    'a batch of 100 that is %s after 40 charges and delivers those 40',
    async (status) => {
      const caller = await stack.caller();
      const release = holdAfter(36);
      const before = stack.simulator.bill.totalNanos;
      const id = await caller.startBatch(batchFile(100));
      await eventually(async () =>
        expect(await stack.sql('SELECT FROM all_attempts WHERE job_id LIKE $1', [`line_${id.slice(6)}%`])).toHaveLength(
          40,
        ),
      );
      if (status === 'cancelled') expect((await caller.openai.batches.cancel(id)).status).toBe('cancelling');
      else await stack.sql('UPDATE groups SET expires_at = now() WHERE id = $1', [id]);
      await caller.batchWhen(id, (batch) => batch.status !== 'in_progress');
      release();

      const batch = await caller.batchEnded(id);
      expect(batch).toMatchObject({
        status,
        [`${status}_at`]: expect.any(Number),
        request_counts: { total: 100, completed: 40, failed: 60 },
      });
      expect(idsOf(await caller.linesOf(batch.output_file_id))).toEqual(ids(0, 40));
      expect(await caller.linesOf(batch.error_file_id)).toMatchObject(
        ids(40, 100).map((id) => ({ custom_id: id, response: null, error: { code: `batch_${status}` } })),
      );
      expect(nanos(batch.cost_usd)).toBe(stack.simulator.bill.totalNanos - before);
      await stack.ledgerMatchesBill();
    },
  );

  test('a paused batch starts no line, its results so far come in input order, and it can be resumed', async () => {
    const caller = await stack.caller();
    const release = holdAfter(8);
    const id = await caller.startBatch(batchFile(30));
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM all_attempts WHERE job_id LIKE $1', [`line_${id.slice(6)}%`])).toHaveLength(
        12,
      ),
    );
    expect((await caller.get(`/batches/${id}`)).estimated_finish_at).toEqual(expect.any(Number));
    expect(await caller.post(`/batches/${id}/pause`)).toMatchObject({ status: 'in_progress', paused: true });
    release();
    await eventually(async () =>
      expect(await stack.sql('SELECT FROM all_jobs WHERE gate = $1', [`batch/${id}`])).toHaveLength(18),
    );
    await caller.batchWhen(id, (batch) => batch.request_counts.completed === 12);
    expect(idsOf(parseLines(await caller.get(`/batches/${id}/results`)))).toEqual(ids(0, 12));
    expect(parseLines(await caller.get(`/batches/${id}/results?after=11`))).toMatchObject([
      { index: 12, cost_usd: expect.any(String) },
    ]);
    await caller.post(`/batches/${id}/resume`);
    expect((await caller.batchEnded(id)).request_counts.completed).toBe(30);
  });

  test('a batch waits at its cap and at its budget, says why, and goes on when each is raised', async () => {
    const caller = await stack.caller({ limitUsd: '0.0006' });
    const id = await caller.startBatch(batchFile(80), { max_cost_usd: '0.0004' });
    const waitingFor = (budget) => caller.batchWhen(id, (batch) => batch.waiting_for_budget?.budget === budget);
    const capped = await waitingFor(`batch/${id}/total`);
    expect(capped.request_counts.completed).toBeGreaterThan(0);
    expect(nanos(capped.cost_usd)).toBeLessThanOrEqual(400_000);

    await caller.ok('PATCH', `/batches/${id}`, { max_cost_usd: '1' });
    const waiting = await waitingFor(`department/${caller.department}/month`);
    expect(waiting).toMatchObject({
      status: 'in_progress',
      waiting_for_budget: { message: expect.stringContaining('resets at') },
    });
    await stack.admin.put(`/budgets/department/${caller.department}/month`, { limit_usd: '1' });
    expect((await caller.batchEnded(id)).request_counts).toEqual({ total: 80, completed: 80, failed: 0 });
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  });

  test("a large batch becomes jobs only a window at a time, and its owner's next one runs beside it", async () => {
    const caller = await stack.caller();
    stack.simulator.settings.latencyMs = 20;
    const large = await caller.startBatch(batchFile(6000));
    await caller.batchWhen(large, (batch) => batch.request_counts.completed > 0);
    const small = await caller.batchEnded(await caller.startBatch(batchFile(20)));
    const [{ open, ended }] = await stack.sql(
      'SELECT count(*) FILTER (WHERE finished_at IS NULL)::int AS open, count(finished_at)::int AS ended FROM all_jobs WHERE group_id = $1',
      [large],
    );
    expect([small.status, open <= 2004, ended < 2000]).toEqual(['completed', true, true]);
    await caller.post(`/batches/${large}/cancel`);
    expect((await caller.batchEnded(large)).status).toBe('cancelled');
  });
});
