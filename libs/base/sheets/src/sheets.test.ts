import { expect, test } from '@jest/globals';
import ExcelJS from 'exceljs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { openTable, previewOf } from './open-table.js';
import { PromptedTable } from './prompting/prompted-table.js';
import { numberText } from './xlsx/number-text.js';

const sourceOf = (content: Buffer | string) => ({
  name: 'file',
  bytes: () => Readable.from([Buffer.from(content)]),
  encodingHint: '',
  maxLineBytes: 2 ** 20,
});
const preview = async (content, choice = {}, wanted?) =>
  previewOf(await openTable(sourceOf(content), choice, { wanted }));

function workbookOf(sheetXml: string | Readable, otherParts = {}) {
  const zip = new ZipFile();
  const add = (path, xml) =>
    typeof xml === 'string' ? zip.addBuffer(Buffer.from(xml), path) : zip.addReadStream(xml, path);
  add(
    'xl/workbook.xml',
    `<x:workbook xmlns:x="x" xmlns:r="r"><x:sheets><x:sheet name="One" r:id="a"/></x:sheets></x:workbook>`,
  );
  add(
    'xl/_rels/workbook.xml.rels',
    '<Relationships><Relationship Id="a" Type="t/worksheet" Target="/xl/one.xml"/></Relationships>',
  );
  add('xl/one.xml', sheetXml);
  for (const [path, xml] of Object.entries(otherParts)) add(path, xml);
  zip.end();
  return buffer(zip.outputStream);
}
const rowsXml = (...rows: string[]) =>
  `<worksheet><sheetData>${rows.map((row) => `<row>${row}</row>`).join('')}</sheetData></worksheet>`;
const text = (words) => `<c t="inlineStr"><is><t>${words}</t></is></c>`;

test.each([
  ['1067', '00000', '01067'],
  ['46054', 'dd.mm.yyyy', '2026-02-01'],
  ['46054.5', 'm/d/yy h:mm', '2026-02-01 12:00:00'],
  ['0.125', '0.0%', '12.5%'],
  ['3.14159', '0.00', '3.14159'],
  ['12.5', '"€"0.00', '€12.50'],
  ['0.30000000000000004', undefined, '0.3'],
  ['12345678901234567890', undefined, '12345678901234567890'],
])('%s in the format %s reads as %s', (stored, format, shown) => {
  expect(numberText(stored, format, false)).toBe(shown);
});

test('a date counts from 1904 where the workbook says so', () => {
  expect(numberText('44592', 'yyyy-mm-dd', true)).toBe('2026-02-01');
});

test.each([
  ['Sales, 2026\n\nname;price\nTea;1,5\nJam;2,5\n', ['name', 'price'], ['Tea', '1,5']],
  ['Export,,\nid,day,text\n007,01.02.2026,"Hi, you"\n', ['id', 'day', 'text'], ['007', '01.02.2026', 'Hi, you']],
  ['question\nHello, there\nWell, well\n', ['question'], ['Hello, there']],
])('with no column named, the header of %j is found', async (csv, columns, first) => {
  expect(await preview(csv)).toMatchObject({
    columns,
    rows: expect.arrayContaining([expect.objectContaining({ cells: first })]),
  });
});

test('cells with no references, runs of text, and a merged cell are read', async () => {
  const runs = '<c t="inlineStr"><is><r><t>a</t></r><r><t>_x000A_b</t></r><rPh><t>guide</t></rPh></is></c>';
  const xml = rowsXml(text('group') + text('text'), text('first') + runs, `<c/><c t="b"><v>1</v></c>`);
  const { rows } = await preview(
    await workbookOf(xml.replace('</worksheet>', '<mergeCells><mergeCell ref="A2:A3"/></mergeCells></worksheet>')),
  );
  expect(rows).toEqual([
    { line: 2, cells: ['first', 'a\nb'] },
    { line: 3, cells: ['first', 'TRUE'] },
  ]);
});

test.each([
  ['unpacks to more than 512 MB', () => workbookOf(Readable.from(Array(513).fill(Buffer.alloc(2 ** 20, ' '))))],
  ['longer than a cell can be', () => workbookOf(rowsXml(text('x'.repeat(5 * 2 ** 20))))],
  ['nested too deeply', () => workbookOf('<a>'.repeat(100))],
  ['undefined entity', () => workbookOf(`<!DOCTYPE a [<!ENTITY e SYSTEM "other.xml">]>${rowsXml(text('&e;'))}`)],
  ['the cell A2 has a formula whose value was not saved', () => workbookOf(rowsXml(text('text'), '<c><f>1+1</f></c>'))],
  ['is not a whole XLSX workbook', async () => (await workbookOf(rowsXml(text('text')))).subarray(0, 200)],
  ['old XLS workbook, or has a password', () => Buffer.from('d0cf11e0a1b11ae1', 'hex')],
])('a workbook is refused: %s', async (message, make) => {
  await expect(preview(await make(), {}, ['text'])).rejects.toThrow(message);
});

test('whatever a model writes comes back as text, and its fields as columns', async () => {
  const workbook = new ExcelJS.Workbook();
  workbook.addWorksheet('One').addRows([
    ['text', 'cost'],
    ['a', 1],
    ['b', 2],
  ]);
  const table = await openTable(sourceOf(Buffer.from(await workbook.xlsx.writeBuffer())), {}, { wanted: ['text'] });
  const answer = (line, content) => ({
    custom_id: `line-${line}`,
    cost_usd: '0.01',
    error: null,
    response: { status_code: 200, body: { choices: [{ finish_reason: 'stop', message: { content } }] } },
  });
  const results = Readable.from([
    answer(2, JSON.stringify({ say: '=1+1\u0007</t>_x0041_', n: 2.5 })),
    answer(3, 'No.'),
  ])[Symbol.asyncIterator]();
  const prompted = new PromptedTable(table, {
    endpoint: '/v1/chat/completions',
    variables: ['text'],
    fields: ['say', 'n'],
  });
  const written = await buffer(prompted.withAnswers(results));
  expect((await preview(written)).rows.map(({ cells }) => cells.slice(2))).toEqual([
    ['=1+1\u0007</t>_x0041_', '2.5', '0.01', ''],
    ['', '', '0.01', 'The answer is not the JSON that was asked for: No.'],
  ]);
  const sheet = (await new ExcelJS.Workbook().xlsx.load(written)).getWorksheet('One');
  expect([sheet.getRow(1).values.slice(1), sheet.getCell('C2').formula, sheet.getCell('D2').value]).toEqual([
    ['text', 'cost', 'say', 'n', 'sluice_cost', 'error'],
    undefined,
    2.5,
  ]);
});

async function withAnswers(bytes: Buffer) {
  const table = await openTable(sourceOf(bytes), {}, { wanted: ['a'] });
  const prompted = new PromptedTable(table, { endpoint: '/v1/chat/completions', variables: ['a'] });
  return buffer(Readable.from(prompted.withAnswers(Readable.from([])[Symbol.asyncIterator]())));
}

test('a sheet that declares a range beyond any column still gets its answers', async () => {
  const xml = rowsXml(text('a'), text('x')).replace('<sheetData>', `<dimension ref="A1:${'Z'.repeat(300)}2"/>$&`);
  expect((await preview(await withAnswers(await workbookOf(xml)))).columns).toEqual(['a', 'answer', 'cost', 'error']);
});

test('a damaged part that only the writing unpacks is refused by name', async () => {
  const bytes = await workbookOf(rowsXml(text('a'), text('x')), { 'xl/theme.xml': '<theme/>'.repeat(100) });
  bytes[bytes.indexOf('xl/theme.xml') + 'xl/theme.xml'.length] = 0xff;
  await expect(withAnswers(bytes)).rejects.toThrow('file is not a whole XLSX workbook');
});
