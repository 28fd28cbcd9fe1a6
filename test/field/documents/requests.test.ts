import Anthropic from '@anthropic-ai/sdk';
import { describe, expect, test } from '@jest/globals';
import { randomBytes, randomUUID } from 'node:crypto';
import { batchFile, type Caller, chat, MODEL, nanos } from '../../support/client.js';
import { filePart, pdfOf, PNG, strangersTo, uploadDocument } from '../../support/inputs/documents.js';
import { ECONOMY, QUICK_ECONOMY } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { runOf } from '../../support/runs.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', {
  env: {
    ...QUICK_ECONOMY,
    SLUICE_UPSTREAM_TIMEOUT_SECONDS: '30',
    SLUICE_MAX_BODY_MB: '4',
    SLUICE_MAX_BUFFERED_MB: '8',
  },
  config: `routes:
    masked: { models: [${MODEL}], redact: { emails: mask, cards: mask, private_keys: refuse } }
    lenient: { models: [${MODEL}], redact: { emails: mask, unread_files: allow } }
    cached: { models: [${MODEL}], cache_ttl_seconds: 600 }
    hedged: { models: [${MODEL}, openai/gpt-4.1-nano], hedge_after_ms: 50 }`,
});

const PDF = pdfOf(2);
const TEXT = 'Grüße, "Ann"\n';
const [PDF_URL, PNG_URL] = [
  `data:application/pdf;base64,${PDF.toString('base64')}`,
  `data:image/png;base64,${PNG.toString('base64')}`,
];
const CACHE = { cache_control: { type: 'ephemeral' } } as const;

const idOf = async (...upload: Parameters<typeof uploadDocument>): Promise<string> =>
  (await uploadDocument(...upload)).id;
const refusalOf = ({ status, body }) => [status, body.error?.code];

/** A PDF, a picture and a text from Windows' Notepad. */
function uploadThree(caller: Caller) {
  const contents = [PDF, PNG, Buffer.from(`\ufeff${TEXT}`, 'utf16le')];
  return Promise.all(contents.map((content) => idOf(caller, content, 'report')));
}

describe('the upstream gets a file in the form that suits it', () => {
  test('in chat, where all else keeps its spelling and the id of another service passes', async () => {
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    const [pdf, png, text] = await uploadThree(caller);
    const foreign = ['or_file_011CNha8iCJcU1wXNR6q4V8w', 'file-0f00d81c4c2a4b0f8d3a5e6b7c8d9e0f'].map(filePart);
    const empty = filePart(await idOf(caller, ''));
    const body = JSON.stringify(
      chat([filePart(pdf), filePart(png), { ...filePart(text), ...CACHE }, empty, ...foreign]),
    );
    expect((await caller.complete(body.replace(/}$/, ',"seed":12345678901234567891}'))).status).toBe(200);
    expect(calls[0].text).toContain('"seed":12345678901234567891');
    expect(calls[0].body.messages[0].content).toEqual([
      { type: 'file', file: { filename: 'report.pdf', file_data: PDF_URL } },
      { type: 'image_url', image_url: { url: PNG_URL } },
      { type: 'text', text: TEXT, ...CACHE },
      { type: 'text', text: '' },
      ...foreign,
    ]);
  });

  test('in Responses, and again in the next turn', async () => {
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    const [pdf, png, text] = await uploadThree(caller);
    const { responses } = caller.openai;
    const content = [
      { type: 'input_file' as const, file_id: pdf },
      { type: 'input_image' as const, file_id: png, detail: 'low' as const },
      { type: 'input_file' as const, file_id: text },
    ];
    const first = await responses.create({ model: MODEL, input: [{ role: 'user', content }] });
    const next = { model: MODEL, input: 'And?', previous_response_id: first.id };
    await responses.create(next);
    const sent = [
      { type: 'input_file', filename: 'report.pdf', file_data: PDF_URL },
      { type: 'input_image', image_url: PNG_URL, detail: 'low' },
      { type: 'input_text', text: TEXT },
    ];
    expect(calls.map(({ body }) => body.input[0].content)).toEqual([sent, sent]);
    await caller.openai.files.delete(png);
    await expect(responses.create(next)).rejects.toMatchObject({ code: 'file_not_found' });
  });

  test("in Messages, in a tool's result too", async () => {
    const [caller, calls] = [await stack.caller(), stack.watchCalls()];
    const [pdf, png, text] = (await uploadThree(caller)).map((id) => ({ type: 'file' as const, file_id: id }));
    const content: Anthropic.ContentBlockParam[] = [
      { type: 'tool_result', tool_use_id: 'a', content: [{ type: 'image', source: png }] },
      { type: 'document', source: pdf, title: 'Report' },
      { type: 'document', source: text },
    ];
    const { messages } = new Anthropic({ baseURL: stack.url, apiKey: caller.key });
    await messages.stream({ model: MODEL, max_tokens: 50, messages: [{ role: 'user', content }] }).finalMessage();
    const base64 = (type: string, bytes: Buffer) => ({
      type: 'base64',
      media_type: type,
      data: bytes.toString('base64'),
    });
    expect(calls[0].body.messages[0].content).toEqual([
      { type: 'tool_result', tool_use_id: 'a', content: [{ type: 'image', source: base64('image/png', PNG) }] },
      { type: 'document', source: base64('application/pdf', PDF), title: 'Report' },
      { type: 'document', source: { type: 'text', media_type: 'text/plain', data: TEXT } },
    ]);
  });
});

test.each([{}, ECONOMY])("a batch's lines name files, with %j", async (lane) => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  const [pdf, , text] = await uploadThree(caller);
  const id = await caller.startBatch(
    batchFile(2, (line) => chat([filePart([pdf, text][line])])),
    lane,
  );
  const lines = await caller.linesOf((await caller.batchEnded(id)).output_file_id);
  expect(lines.find((line) => line.custom_id === 'q1').response.body.choices[0].message.content).toContain(TEXT);
  // The upstream's batch service takes the text, and no PDF.
  expect(calls.map((call) => call.text.includes(PDF_URL)).sort()).toEqual(lane === ECONOMY ? [true] : [false, true]);
});

test('a batch over files that were uploaded again pays only for the one that changed', async () => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  for (const texts of [
    ['Same', 'Old'],
    ['Same', 'New'],
  ]) {
    const ids = await Promise.all(texts.map((text) => idOf(caller, text)));
    const file = batchFile(2, (line) => chat([filePart(ids[line])]));
    expect((await caller.batchEnded(await caller.startBatch(file, { reuse: true }))).request_counts.completed).toBe(2);
  }
  expect(calls.map(({ body }) => body.messages[0].content[0].text).sort()).toEqual(['New', 'Old', 'Same']);
});

test("a workflow's step names a file from its input, and is estimated for the longest that it could be", async () => {
  const caller = await stack.caller();
  stack.simulator.settings.billsMost = true;
  const definition = {
    steps: { read: { call: chat([filePart('{{input.file}}')], { model: 'openai/gpt-4.1-nano' }) } },
  };
  const run = await runOf(caller, definition, { input: { file: await idOf(caller, pdfOf(400)) } });
  const estimate = await caller.post('/runs/estimate', { definition });
  expect([run.status, nanos(run.cost_usd) > 400 * 2e6]).toEqual(['succeeded', true]);
  expect(nanos(run.cost_usd)).toBeLessThanOrEqual(nanos(estimate.worst_case_usd));
});

test('only its own chunks hold a file, and a job whose file has been deleted fails free', async () => {
  const [caller, calls, marker] = [await stack.caller(), stack.watchCalls(), randomUUID()];
  const id = await idOf(caller, `${'Filler. '.repeat(50)}${marker}`);
  expect((await caller.run(chat([filePart(id)]))).status).toBe('succeeded');
  await stack.admin.post('/queues/standard/pause');
  const job = await caller.submit(chat([filePart(id)]));
  expect(await tablesWith(stack, marker)).toEqual(['file_chunks']);
  await caller.ok('DELETE', `/files/${id}`);
  await stack.admin.post('/queues/standard/resume');
  const { status, error, cost_usd: cost } = await caller.finished(job);
  expect([status, error.code, nanos(cost)]).toEqual(['failed', 'file_not_found', 0]);
  expect(calls.map(({ text }) => text.includes(marker))).toEqual([true]);
});

test('a file that a model cannot be given is refused, with the cause', async () => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  const ask = async (ids: string[], by = caller) => refusalOf(await by.complete(chat(ids.map(filePart))));
  const [small, large] = [await idOf(caller, 'Small'), await idOf(caller, 'x'.repeat(2 ** 20))];
  for (const other of await strangersTo(stack, caller))
    expect(await ask([small], other)).toEqual([404, 'file_not_found']);
  expect(await ask([await idOf(caller, pdfOf(1, { isLocked: true }))])).toEqual([400, 'encrypted_file']);
  expect(await ask([await idOf(caller, Buffer.from('Gr\xfc\xdfe', 'latin1'))])).toEqual([400, 'unsupported_file']);
  expect(await ask([(await caller.upload('{}')).id])).toEqual([400, 'unsupported_file']);
  expect(await ask(times(1001, () => small))).toEqual([400, 'too_many_files']);
  expect(await ask(times(4, () => large))).toEqual([413, 'body_too_large']);
  expect(calls).toEqual([]);
});

test('a route that redacts masks a text, and lets by what it cannot read only if told to', async () => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  const ask = async (model: string, id: string) => refusalOf(await caller.complete(chat([filePart(id)], { model })));
  const [pdf, key] = [await idOf(caller, PDF, 'ann@example.com'), await idOf(caller, '-----BEGIN PRIVATE KEY-----')];
  expect(await ask('masked', pdf)).toEqual([400, 'unredactable_file']);
  expect(await ask('masked', key)).toEqual([400, 'sensitive_content']);
  expect(await ask('lenient', pdf)).toEqual([200, undefined]);

  const likeCard = 'file-01a4111111111111111abcdefabcdefa';
  await stack.sql('ALTER TABLE file_chunks DISABLE TRIGGER ALL');
  const id = await idOf(caller, 'Write to ann@example.com');
  await stack.sql('UPDATE file_chunks SET file_id = $2 WHERE file_id = $1', [id, likeCard]);
  await stack.sql('UPDATE files SET id = $2 WHERE id = $1', [id, likeCard]);
  await stack.sql('ALTER TABLE file_chunks ENABLE TRIGGER ALL');
  expect(await ask('masked', likeCard)).toEqual([200, undefined]);
  expect(calls.map(({ body }) => body.messages[0].content)).toEqual([
    [{ type: 'file', file: { filename: '[EMAIL].pdf', file_data: PDF_URL } }],
    [{ type: 'text', text: 'Write to [EMAIL]' }],
  ]);
});

test('the cache, a hedge and a replay work with files', async () => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  const [one, two] = [await idOf(caller, 'One'), await idOf(caller, 'Two')];
  const taken = () => calls.splice(0).map(({ body }) => body.messages[0].content[0].text);
  for (const id of [one, two, one]) await caller.complete(chat([filePart(id)], { model: 'cached' }));
  expect(taken()).toEqual(['One', 'Two']);

  stack.simulator.holdAnswers(MODEL);
  const hedged = caller.complete(chat([filePart(one)], { model: 'hedged' }));
  await eventually(() => expect(calls).toHaveLength(2));
  stack.simulator.resume();
  expect([(await hedged).status, taken()]).toEqual([200, ['One', 'One']]);

  stack.simulator.faults.add({ kind: 'status', status: 500, times: 1000 });
  const dead = await caller.run(chat([filePart(two)]));
  expect(dead.status).toBe('dead_lettered');
  stack.simulator.faults.clear();
  await stack.admin.post(`/dead-letters/${dead.id}/replay`);
  expect((await caller.reaches(dead.id, 'succeeded')).result.choices[0].message.content).toContain('Two');
});

test("files count towards a worker's memory, with small requests and with large", async () => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  const file = filePart(await idOf(caller, pdfOf(1, { padding: randomBytes(2 * 2 ** 20) })));
  stack.simulator.holdAnswers(MODEL);
  const texts = ['Read', 'Read', 'Read', 'x'.repeat(140_000), 'x'.repeat(140_000)];
  const ids = await Promise.all(texts.map((text) => caller.submit(chat([{ type: 'text', text }, file]))));
  await eventually(async () =>
    expect([calls.length, (await stack.sql("SELECT FROM open_jobs WHERE gate LIKE 'memory%'")).length]).toEqual([2, 3]),
  );
  stack.simulator.resume();
  for (const id of ids) expect((await caller.finished(id)).status).toBe('succeeded');
});

describe('a PDF is priced by its pages', () => {
  const model = 'anthropic/claude-sonnet-5';
  const dense = times(300, () => 'word '.repeat(30));
  const FORMS = {
    uploaded: async (caller: Caller, pdf: Buffer) => filePart(await idOf(caller, pdf)),
    inline: async (_caller: Caller, pdf: Buffer) => ({
      type: 'file',
      file: { filename: 'a.pdf', file_data: `data:application/pdf;base64,${pdf.toString('base64')}` },
    }),
  };

  test.each(Object.entries(FORMS))('%s, where the worst bill nearly fills its hold', async (_name, partOf) => {
    const caller = await stack.caller({ limitUsd: '100' });
    stack.simulator.settings.billsMost = true;
    for (const pdf of [pdfOf(1), pdfOf(150), pdfOf(3, { lines: dense })]) {
      const job = await caller.run(chat([await partOf(caller, pdf)], { model }));
      const sql = 'SELECT cost_nanos::float8 / hold_nanos AS share FROM all_attempts WHERE job_id = $1';
      const [{ share }] = await stack.sql(sql, [job.id]);
      expect([job.status, share > 0.5, share <= 1]).toEqual(['succeeded', true, true]);
    }
  });

  test.each(Object.entries(FORMS))("%s, in a batch's estimate", async (_name, partOf) => {
    const caller = await stack.caller();
    for (const pages of [1, 200]) {
      const body = chat([await partOf(caller, pdfOf(pages))], { model, max_tokens: 20 });
      const { id } = await caller.upload(batchFile(1, () => body));
      const estimate = await caller.post('/batches/estimate', { input_file_id: id, endpoint: '/v1/chat/completions' });
      const share = nanos((await caller.run(body)).cost_usd) / nanos(estimate.likely_usd);
      expect([share > 0.5, share < 2]).toEqual([true, true]);
    }
  });

  test('one that only the upstream can read is held for the most pages that it can have', async () => {
    const caller = await stack.caller({ limitUsd: '100' });
    stack.simulator.settings.billsMost = true;
    const broken = Buffer.from(
      pdfOf(150)
        .toString('latin1')
        .replaceAll(/\/Root|\/Catalog/g, '/Lost'),
      'latin1',
    );
    const { id, pages } = await uploadDocument(caller, broken);
    const body = chat([filePart(id)], { model });
    const { hold_usd: hold } = await caller.post('/explain', { body });
    const job = await caller.run(body);
    expect([pages, job.status]).toEqual([null, 'succeeded']);
    expect(nanos(job.cost_usd)).toBeLessThanOrEqual(nanos(hold));
  });
});

test("an escape in the field's name gets a colleague neither the file nor the cached answer", async () => {
  const owner = await stack.caller();
  await stack.admin.put('/routes/remembered', { models: [MODEL], cache_ttl_seconds: 600 });
  const { id } = await uploadDocument(owner, 'A secret');
  const text = JSON.stringify(chat([filePart(id)], { model: 'remembered' })).replace('file_id', 'file\\u005fid');
  expect((await owner.complete(text)).text).toContain('A secret');
  expect((await (await stack.caller({ department: owner.department })).complete(text)).status).toBe(404);
});
