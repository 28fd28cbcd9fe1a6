import { describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { formWith } from '../../support/people.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';
import { reviewsWorkbook, sheetIn } from '../../support/inputs/workbooks.js';

const PROMPT = '{{Postcode}}|{{day}}|{{Price}}|{{Review}}';
const FIRST = '01067|2026-02-01|1,50|Review 0 <&>';
const SCHEMA = { type: 'object', properties: { mood: { type: 'string' }, stars: { type: 'number' } } };

describe('Spreadsheets', () => {
  const stack = useStack('embedded');

  async function upload(caller, content, name) {
    const base = `/keys/${caller.keyId}`;
    const { id } = await stack.admin.post(`${base}/sheets`, formWith(content, name));
    const step = (what, body) => stack.admin.send('POST', `${base}/sheets/${id}/${what}`, body);
    const run = async (recipe) => {
      const { body: file } = await step('requests', { model: MODEL, max_tokens: 100, ...recipe });
      return caller.batchEnded(
        (await stack.admin.post(`${base}/batches`, { input_file_id: file.id, endpoint: '/v1/chat/completions' })).id,
      );
    };
    return { step, run };
  }
  const download = async ({ id }) =>
    Buffer.from(await (await stack.admin.fetch('GET', `/batches/${id}/sheet`)).arrayBuffer());

  async function expectSameWorkbook(bytes: Buffer) {
    const sheet = await sheetIn(bytes, 'Reviews');
    expect([
      sheet.getCell('A1').value,
      sheet.getRow(3).values.slice(6),
      (await sheetIn(bytes, 'Notes')).rowCount,
    ]).toEqual(['Reviews, exported', ['answer', 'cost', 'error'], 1]);
    expect([sheet.getCell('A4').numFmt, ...sheet.getRow(4).values.slice(1)]).toEqual([
      '00000',
      1067,
      new Date('2026-02-01'),
      '1,50',
      'Review 0 <&>',
      { formula: 'A4*2', result: 2134 },
      expect.stringContaining(FIRST),
      expect.any(Number),
    ]);
    return sheet;
  }

  test('a workbook is previewed, tried, run and comes back as it was, with answers', async () => {
    const { step, run } = await upload(await stack.caller(), await reviewsWorkbook(), 'reviews.xlsx');
    expect((await step('preview', { sheet: 'Reviews' })).body).toMatchObject({
      sheets: ['Notes', 'Reviews'],
      header_line: 3,
      row_count: 7,
    });
    const calls = stack.watchCalls();
    const { rows } = (await step('trial', { model: MODEL, prompt: PROMPT, system: 'Be brief.' })).body;
    expect([rows.length, calls.length, rows[0].cells[4], calls[0].body.messages[0]]).toEqual([
      5,
      5,
      expect.stringContaining(FIRST),
      { role: 'system', content: 'Be brief.' },
    ]);
    const batch = await run({ prompt: PROMPT });
    expect(batch).toMatchObject({ filename: 'reviews.xlsx', request_counts: { completed: 7 } });
    await expectSameWorkbook(await download(batch));
    expect(
      (await step('trial', { model: MODEL, prompt: '{{Rating}}', sheet: 'Reviews' })).body.error.message,
    ).toContain('has no column "Rating"');
    await stack.ledgerMatchesBill();
  });

  test("a schema's fields become columns, a retry's answers join the first's, and an erasure takes the sheet", async () => {
    const caller = await stack.caller();
    const { run } = await upload(caller, 'code;text\n007;Secretive\n008;refuse me\n', 'Secretive.csv');
    stack.simulator.faults.add(
      { kind: 'status', status: 400, match: 'refuse me' },
      { kind: 'say', text: '{"mood":"glad","stars":5}', times: 2 },
    );
    const first = await run({ prompt: '{{text}}', json_schema: SCHEMA });
    const retry = await caller.batchEnded((await stack.admin.post(`/batches/${first.id}/retry`)).id);
    expect(parse(await download(retry), { bom: true, delimiter: ';' }).map((cells) => cells.slice(0, 4))).toEqual([
      ['code', 'text', 'mood', 'stars'],
      ['007', 'Secretive', 'glad', '5'],
      ['008', 'refuse me', 'glad', '5'],
    ]);
    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(async () => expect(await tablesWith(stack, 'Secretive')).toEqual([]), 40_000);
  });

  test('where prompts are not kept, the sheet goes with them, and its answers come by their rows', async () => {
    const caller = await stack.caller();
    await stack.admin.put(`/departments/${caller.department}`, { retention: { prompts_days: 0 } });
    const batch = await (await upload(caller, 'text\nHi\n', 'a.csv')).run({ prompt: '{{text}}' });
    await caller.batchWhen(batch.id, ({ filename }) => filename === null);
    expect(parse(await download(batch), { bom: true, columns: true })).toMatchObject([
      { row: '2', answer: expect.stringContaining('Hi') },
    ]);
  });

  test('sluice run reads a workbook, stops at --limit, and keeps the results that it would overwrite', async () => {
    const { key } = await stack.caller();
    const run = (...args) => stack.command(['run', ...args], { SLUICE_URL: stack.url, SLUICE_API_KEY: key });
    const path = (name) => join(stack.folder, name);
    writeFileSync(path('book.xlsx'), await reviewsWorkbook());
    expect(await run('book.xlsx', '--model', MODEL, '--prompt', PROMPT, '--limit', '2')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('2 of 2'),
      stderr: expect.stringContaining('Using the sheet "Reviews"'),
    });
    const earlier = readFileSync(path('book.results.xlsx'));
    expect((await expectSameWorkbook(earlier)).getCell('H6').value).toBe('Not run yet.');
    expect((await run('book.xlsx', '--model', MODEL, '--prompt', '{{Review}}')).stderr).toContain(
      'book.results.1.xlsx',
    );
    expect(readFileSync(path('book.results.1.xlsx'))).toEqual(earlier);

    const calls = stack.watchCalls();
    writeFileSync(path('lines.jsonl'), batchFile(3));
    await run('lines.jsonl', '--limit', '1', '--system', 'Be brief.');
    expect(calls.map(({ body }) => body.messages.map(({ content }) => content))).toEqual([
      ['Be brief.', 'Question 0.'],
    ]);
    writeFileSync(path('list.json'), JSON.stringify([chat()], null, 2));
    expect(await run('list.json')).toMatchObject({ status: 1, stderr: expect.stringContaining('is a JSON array') });
  });
});
