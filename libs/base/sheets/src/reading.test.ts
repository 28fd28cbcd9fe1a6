import { describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import ExcelJS from 'exceljs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { openTable, previewOf } from './open-table.js';
import { askingByPrompt } from './prompting/asking.js';
import { PromptedTable } from './prompting/prompted-table.js';
import { numberText } from './xlsx/number-text.js';

const sourceOf = (content: Buffer | string) => ({
  name: 'file',
  bytes: () => Readable.from([Buffer.from(content)]),
  encodingHint: '',
  maxLineBytes: 2 ** 20,
});
const preview = async (content, choice = {}) => previewOf(await openTable(sourceOf(content), choice));

async function workbookOf(rows: unknown[][], change?: (sheet: ExcelJS.Worksheet) => void) {
  const workbook = new ExcelJS.Workbook();
  const sheet = workbook.addWorksheet('One');
  sheet.addRows(rows.map((cells) => cells.map((cell) => (cell === '' ? null : cell))));
  change?.(sheet);
  return Buffer.from(await workbook.xlsx.writeBuffer());
}
const csvOf = (rows: unknown[][]) =>
  rows
    .map((cells) =>
      cells.map((cell) => (/[\n",]/.test(`${cell}`) ? `"${`${cell}`.replaceAll('"', '""')}"` : cell)).join(),
    )
    .join('\n');

async function prompted(content, prompt, choice = {}) {
  const asking = askingByPrompt({ model: 'm', prompt });
  return {
    asking,
    sheet: new PromptedTable(await openTable(sourceOf(content), choice, { wanted: asking.variables }), asking),
  };
}
async function sent(content, prompt, choice = {}) {
  const { asking, sheet } = await prompted(content, prompt, choice);
  const lines = await Array.fromAsync(sheet.batchFile(asking.bodyOf));
  return lines.map((line) => JSON.parse(line).body.messages[0].content);
}
async function writtenBack(content, prompt, choice = {}, results = []) {
  const { sheet } = await prompted(content, prompt, choice);
  return (await buffer(Readable.from(sheet.withAnswers(Readable.from(results)[Symbol.asyncIterator]())))).toString();
}

describe.each([
  ['CSV', csvOf],
  ['workbook', workbookOf],
])('in a %s', (_kind, fileOf) => {
  // prettier-ignore
  test.each([
    ["a title that is also a column's name", 3, [['Remark'], [], ['no', 'room', 'Remark'], [7, 'Attic', 'Cold']]],
    ['notes that are nearly as wide as the table', 3, [['Rooms', 'of', '', 'May', '2026'], [], ['no', 'room', 'beds', 'day', 'Remark'], [7, 'Attic', 2, '2026-05-01', 'Cold']]],
    ['notes that are as wide as the table', 3, [['Rooms', 'May'], [], ['no', 'Remark'], [7, 'Cold']]],
    ['notes with no gap below them', 3, [['Made:', '2026-05-01'], ['By:', 'the desk'], ['room', 'view', 'Remark'], ['Attic', 'Yard', 'Cold']]],
    ['a title over years', 2, [['Rooms', 'by year'], ['Remark', 2023, 2024, 2025, 2026], ['Cold', 1, 2, 3, 4]]],
    ['a title over a column that is yet to be filled', 2, [['Rooms'], ['Remark', 'label'], ['Cold']]],
    ['an untitled column', 1, [['no', '', 'Remark'], [7, 'new', 'Cold']]],
    ['an untitled column, and only words', 1, [['room', '', 'Remark'], ['Attic', 'new', 'Cold']]],
    ['an untitled first column', 1, [['', 'Remark'], ['a', 'Cold']]],
    ['a line break in a title', 1, [['no', 'Beds\n(1 to 4)', 'Remark', 'more'], [7, 2, 'Cold', '']]],
  ])('with %s, the preview and the run take row %d for the header', async (_name, line, rows) => {
    const file = await fileOf(rows);
    expect([(await preview(file)).header_line, await sent(file, '{{Remark}}')]).toEqual([line, ['Cold']]);
  });

  test('a row can be chosen, or found by the columns that the prompt names', async () => {
    const file = await fileOf([
      ['a', 'b'],
      ['c', 'd'],
      ['e', 'f'],
    ]);
    expect([(await preview(file, { header_line: 2 })).columns, await sent(file, '{{d}}')]).toEqual([['c', 'd'], ['f']]);
    await expect(sent(file, '{{d}}', { header_line: 1 })).rejects.toThrow('has no column "d", only "a","b"');
  });

  test('every column can be named', async () => {
    const file = await fileOf([
      ['Note', 'note', '', 'Beds {1-4}', 'a}b', 'Column C'],
      [1, 2, 3, 4, 5, 6],
    ]);
    const { columns } = await preview(file);
    expect(columns).toEqual(['Note (A)', 'note (B)', 'Column C (C)', 'Beds {1-4}', 'a)b', 'Column C']);
    expect(await sent(file, `${columns.map((name) => `{{${name}}}`).join('')} {{"a": {"b": 1}}}`)).toEqual([
      '123456 {{"a": {"b": 1}}}',
    ]);
    await expect(sent(file, '{{Note}}')).rejects.toThrow('two columns named "Note". Say "Note (A)" or "note (B)".');
  });

  // prettier-ignore
  test.each([
    ['headers', [2], [['Guest', 'What did you use?', '', '', '', 'Remark'], ['', 'Pool', 'Bar', 'Gym', 'Spa', 'Free text'], [7, 'Pool', '', '', '', 'Cold']]],
    ['headers', [2, 3], [['Guest', 'Remark'], ['Who', 'How was it?'], ['{"ImportId":"a"}', '{"ImportId":"b"}'], ['R_7', 'Cold']]],
    ['headers', [3], [['room', 'Remark'], ['Attic', 'Cold'], ['room', 'Remark']]],
    ['totals', [3], [['Remark', 'nights'], ['Cold', 2], ['Total', 2]]],
  ])('%s in the rows %j are named, and run unless they are left out', async (kind, lines, rows) => {
    const file = await fileOf(rows);
    expect((await preview(file)).doubts).toMatchObject([{ kind, lines }]);
    expect(await sent(file, '{{Remark}}')).toHaveLength(1 + lines.length);
    expect(await sent(file, '{{Remark}}', { leave_out: [kind] })).toEqual(['Cold']);
    expect((await preview(file, { leave_out: [kind] })).row_count).toBe(1);
  });

  test('ordinary rows raise no doubt', async () => {
    const file = await fileOf([
      ['no', 'Remark', 'stars'],
      [1, 'Total', 'none'],
      [2, 'Total rubbish', 1],
    ]);
    expect((await preview(file)).doubts).toEqual([]);
  });
});

test('hidden rows and formulas that were never worked out are named', async () => {
  const joined = (line) => ({ formula: `A${line}&"!"`, result: 0 });
  const file = await workbookOf(
    [
      ['a', 'b'],
      ['x', 'y'],
      ['hidden', 'y'],
      ['z', joined(4)],
    ],
    (sheet) => {
      sheet.getRow(3).hidden = true;
    },
  );
  expect((await preview(file)).doubts.map(({ message }) => message)).toEqual([
    'Row 3 is hidden, or filtered out.',
    expect.stringMatching(/^Row 4 .* never worked out/),
  ]);
  const choice = { leave_out: ['hidden', 'uncomputed'] };
  expect([await sent(file, '{{a}}{{b}}', choice), await sent(file, '{{a}}', choice)]).toEqual([['xy'], ['x', 'z']]);
});

test('a CSV that was copied from a chat has no row for its fence', async () => {
  expect(await sent('```csv\na,b\n1,2\n```\n', '{{a}}')).toEqual(['1']);
});

test('a 0 among formulas that were worked out is a value', async () => {
  const rows = [['a'], [{ formula: '1-1', result: 0 }], [{ formula: '1+1', result: 2 }]];
  expect((await preview(await workbookOf(rows))).doubts).toEqual([]);
});

test('an answer that was paid for is written, even if its row is now left out', async () => {
  const result = (line) => ({
    custom_id: `line-${line}`,
    cost_usd: '1',
    response: null,
    error: { message: `of ${line}` },
  });
  const text = await writtenBack('a\nTotal\nx\nSum\n', '{{a}}', { leave_out: ['totals'] }, [result(2), result(3)]);
  expect(parse(text, { bom: true }).map((cells) => cells.at(-1))).toEqual([
    ...['error', 'of 2', 'of 3'],
    'Left out, since the row is likely to hold totals.',
  ]);
});

test.each([
  ['0.5', '0%', '50%'],
  ['0.125', '0%', '12.5%'],
  ['1.005', '0%', '100.5%'],
  ['-0.0004', '0.0%', '-0.04%'],
  ['1234.5678', '"$"#,##0.00', '$1234.5678'],
  ['1234.5', '"$"#,##0.00', '$1,234.50'],
  ['2.26', '0.0 "kg"', '2.26 kg'],
  ['-40', '0.00;[Red]0.00', '-40.00'],
  ['-40', '"$"0.00;[Red]"$"0.00', '-$40.00'],
  ['-40', '0.00;(0.00)', '(40.00)'],
  ['1234567', '0.0,,"M"', '1234567'],
  ['5551234', '000-0000', '555-1234'],
  ['0.75', 'hh:mm', '18:00:00'],
  ['1', 'hh:mm', '24:00:00'],
  ['1.25', 'h:mm AM/PM', '30:00:00'],
  ['-0.0625', '[h]:mm', '-1:30:00'],
  ['46054.5', 'hh:mm', '2026-02-01 12:00:00'],
  [String(71.25 / 86_400), 'mm:ss.00', '00:01:11.25'],
])('%s in the format %s keeps its unit and its sign: %s', (stored, format, shown) => {
  expect(numberText(stored, format, false)).toBe(shown);
});

test("a CSV's own cells and lines come back as they were, unless they could call something", async () => {
  const own = [
    ['Guests, in May'],
    [''],
    ['phone', ' note', 'more'],
    ['+44 20 7946 0123', '- too\ncold', '-'],
    [''],
    ['-5%', '  indented', '@desk thanks'],
    ['=1+1', '@SUM(A1)', "-2+3+cmd|' /C calc'!A0"],
  ];
  const text = await writtenBack(csvOf(own), '{{note}}');
  expect(parse(text, { bom: true, relax_column_count: true }).map((cells) => cells.slice(0, 3))).toEqual([
    ...own.slice(0, -1),
    own.at(-1).map((cell) => `'${cell}`),
  ]);
  expect((await preview(csvOf(own))).guarded_cells).toBe(3);
});

test.each([
  ['a, b\n x, "y, z"\n', '"a"," b","answer","cost","error"\r\n" x","y, z"'],
  ['sep=;\na;b\n1,5;x\n', 'sep=;\r\n"a";"b";"answer";"cost";"error"\r\n"1,5";"x"'],
  ['a\nx\n', '"a","answer","cost","error"\r\n"x"'],
])('%j comes back with its own spaces and delimiter', async (csv, start) => {
  expect((await writtenBack(csv, '{{a}}')).slice(1, 1 + start.length)).toBe(start);
});

test.each([
  ['<html><body><table><tr><td>a</td></tr></table></body></html>', 'is a web page'],
  [Buffer.from('\ufeff<?xml version="1.0"?><Workbook/>', 'utf16le'), 'or an XML file'],
  [Buffer.from('89504e470d0a1a0a', 'hex'), 'is an image'],
  ['%PDF-1.7', 'is a PDF'],
])('%j is refused for what it is', async (content, message) => {
  await expect(preview(content)).rejects.toThrow(message);
});
