import { expect, test } from '@jest/globals';
import { sheetRecipeSchema, validate } from '@sluice/contracts';
import ExcelJS from 'exceljs';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { answerCells, CUT_OFF } from './answers.js';
import { asCsv } from '../as-csv.js';
import { askingByPrompt } from './asking.js';
import { describeUnused, matchUploads } from './file-names.js';
import { openTable } from '../open-table.js';
import { PromptedTable } from './prompted-table.js';

const RECIPE = { model: 'm', prompt: '{{text}}', reuse: true };
const open = (content) =>
  openTable(
    { name: 'file', bytes: () => Readable.from([Buffer.from(content)]), encodingHint: '', maxLineBytes: 2 ** 20 },
    {},
  );
const csvOf = (rows) => rows.map((cells) => cells.map((cell) => `"${cell}"`).join()).join('\n');

function workbookOf(rows) {
  const workbook = new ExcelJS.Workbook();
  workbook.addWorksheet('One').addRows(rows.map((cells) => cells.map((cell) => cell || null)));
  return workbook.xlsx.writeBuffer();
}

/** Answers "new" to every row that is run. */
async function run(table, recipe = {}) {
  const prompted = new PromptedTable(table, askingByPrompt({ ...RECIPE, ...recipe }));
  const results = (await Array.fromAsync(prompted.prompts())).map(({ line }) => ({
    custom_id: `line-${line}`,
    cost_usd: '0.5',
    response: { status_code: 200, body: { choices: [{ message: { content: 'new' }, finish_reason: 'stop' }] } },
  }));
  const bytes = await buffer(Readable.from(prompted.withAnswers(Readable.from(results)[Symbol.asyncIterator]())));
  const written = await open(bytes);
  return { bytes, rows: [written.header, ...(await Array.fromAsync(written.rows()))].map(({ cells }) => cells) };
}

const GIVEN = [
  ['text', 'cost', 'answer', 'sluice_cost', 'error', 'checked'],
  ['kept', '9', 'old', '0.25', '', 'yes'],
  ['failed', '9', 'half', '0.25', CUT_OFF, 'no'],
  ['emptied', '9', '', '0.25', '', ''],
  ['added', '', '', '', '', 'later'],
  ['last'],
];
const FILLED = [
  ...GIVEN.slice(0, 2),
  ['failed', '9', 'new', '0.5', '', 'no'],
  ['emptied', '9', 'new', '0.5', '', ''],
  ['added', '', 'new', '0.5', '', 'later'],
  ['last', '', 'new', '0.5', '', ''],
];

test.each([
  ['a CSV', () => open(csvOf(GIVEN))],
  ['a workbook', async () => open(await workbookOf(GIVEN))],
  ['a workbook that becomes a CSV', async () => asCsv(await open(await workbookOf(GIVEN)))],
])('in %s of results, answers stay and the other rows are filled in', async (_name, make) => {
  expect((await run(await make())).rows).toEqual(FILLED);
});

test('an answer that was typed beside an old error stays', async () => {
  const typed = ['typed', '9', 'mine', '', 'Not run yet.', ''];
  expect((await run(await open(csvOf([...GIVEN, typed])))).rows.at(-1)).toEqual(typed);
});

test('another program finds the cells of a workbook that was filled in, and a kept number is still one', async () => {
  const { bytes } = await run(await open(await workbookOf(GIVEN.with(1, ['kept', '9', 'old', 0.25] as string[]))));
  const [sheet] = (await new ExcelJS.Workbook().xlsx.load(bytes)).worksheets;
  expect(['D2', 'C5', 'D5', 'F5', 'E3'].map((place) => sheet.getCell(place).value)).toEqual([
    0.25,
    'new',
    0.5,
    'later',
    null,
  ]);
});

test.each([
  ['without reuse', { reuse: false }, 'sluice_answer'],
  ['if the prompt reads them', { prompt: '{{answer}}' }, 'sluice_answer'],
  ["if only a person's own column has the name", { json_schema: { properties: { text: {} } } }, 'sluice_text'],
])('earlier columns are left alone %s', async (_name, recipe, title) => {
  const { rows } = await run(await open(csvOf(GIVEN)), recipe);
  expect([rows[0][6], rows[2].slice(0, 6)]).toEqual([title, GIVEN[2]]);
});

test.each([
  ['text,answer', true],
  ['text,answer,mine,cost,error', true],
  ['text,mood,cost,error', true],
  ['text,answer,cost,error', false],
  ['text,cost', false],
])('the header %s is warned of: %s', async (header, isWarned) => {
  const { mismatch } = new PromptedTable(await open(`${header}\nHi`), askingByPrompt(RECIPE));
  expect(mismatch !== undefined).toBe(isWarned);
});

test('a workbook gets a whole embedding or none', () => {
  const embedding = Array(3072).fill(-0.012345678);
  const result = { cost_usd: '0.1', response: { status_code: 200, body: { data: [{ embedding }] } }, error: null };
  const cellsIn = (extension) => answerCells(result, { endpoint: '/v1/embeddings' }, extension);
  expect(cellsIn('csv')).toEqual([JSON.stringify(embedding), { number: '0.1' }, '']);
  expect(cellsIn('xlsx')).toEqual(['', { number: '0.1' }, expect.stringContaining('dimensions')]);
});

test('an upload stands for a name with a folder, but never for two', () => {
  const match = (...names) =>
    matchUploads(
      names.map((name, at) => ({ name, line: at + 2 })),
      { 'a.pdf': 'file_a' },
    );
  expect([...match('scans\\a.pdf')]).toEqual([['scans\\a.pdf', 'file_a']]);
  expect(() => match('may/a.pdf', 'june/a.pdf')).toThrow('Row 3: "june/a.pdf" has the name of a file in another');
  expect(() => match('a.pdf', 'constructor')).toThrow('Row 3: "constructor" is not among the files');
});

test.each([
  [{ json_schema: { properties: { a: { items: { type: ['null', 'strng'] } } } } }, 'properties.a.items.type: "strng"'],
  [{ json_schema: { properties: { a: 'string' } } }, 'properties.a: Expected a schema'],
  [{ parameters: { stream: true } }, '"stream" cannot be set'],
  [{ parameters: { max_tokens: 5 }, max_tokens: 9 }, 'given twice'],
  [{ endpoint: '/v1/embeddings', system: 'Be brief.' }, 'Embeddings take only a text'],
])('%j is refused', (more, message) => {
  expect(() => askingByPrompt(validate(sheetRecipeSchema, { ...RECIPE, ...more }))).toThrow(message);
});

test('a property may be called "type", and a constant may hold one', () => {
  const schema = { properties: { type: { const: { type: 'invoice' } } } };
  expect(validate(sheetRecipeSchema, { ...RECIPE, json_schema: schema }).json_schema).toEqual(schema);
});

test('uploads that no row names are told', () => {
  const uploads = { 'a.pdf': 'file_a', 'new.pdf': 'file_b' };
  expect(describeUnused([{ name: 'may/a.pdf', line: 2 }], uploads)).toContain('No row names "new.pdf".');
});

test('rows with nothing to send are counted', async () => {
  expect(await new PromptedTable(await open('id,text\n1,Hi\n2,\n3,Ho'), askingByPrompt(RECIPE)).countBlank()).toBe(1);
});
