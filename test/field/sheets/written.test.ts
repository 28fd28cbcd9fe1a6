import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { askingByPrompt, openTable, PromptedTable } from '@sluice/sheets';
import ExcelJS from 'exceljs';
import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { describeNeeding } from '../../support/needs.js';

const ROWS = [
  ['no', 'text'],
  [1, 'Cold'],
  [2, 'Loud'],
];

const SHEETS: Record<string, (sheet: ExcelJS.Worksheet) => void> = {
  merged(sheet) {
    sheet.addRows(ROWS);
    for (const line of [1, 2, 3]) sheet.mergeCells(`B${line}:E${line}`);
  },
  hidden(sheet) {
    sheet.addRows(ROWS);
    for (let column = 3; column < 40; column++) sheet.getColumn(column).hidden = true;
  },
  filtered(sheet) {
    sheet.addRows(ROWS);
    sheet.autoFilter = 'A1:B3';
    // Excel also names a filter's range, and LibreOffice goes by that name. ExcelJS has no way to write it.
    const name = { name: '_xlnm._FilterDatabase', localSheetId: 0, ranges: ['One!$A$1:$B$3'] };
    Object.defineProperty(sheet.workbook.definedNames, 'model', { value: [name] });
  },
  table(sheet) {
    const columns = [
      { name: 'no', filterButton: true, totalsRowLabel: 'All' },
      { name: 'text', filterButton: true, totalsRowFunction: 'count' as const, totalsRowResult: 2 },
    ];
    sheet.addTable({ name: 'Stays', ref: 'A1', totalsRow: true, columns, rows: ROWS.slice(1) });
  },
};

async function withAnswers(fill) {
  const workbook = new ExcelJS.Workbook();
  fill(workbook.addWorksheet('One'));
  const bytes = Buffer.from(await workbook.xlsx.writeBuffer());
  const source = { name: 'file', bytes: () => Readable.from([bytes]), encodingHint: '', maxLineBytes: 1000 };
  const asking = askingByPrompt({ model: 'm', prompt: '{{text}}' });
  const sheet = new PromptedTable(await openTable(source, {}, { wanted: asking.variables }), asking);
  const results = await Array.fromAsync(sheet.prompts(), ({ line, values }) => ({
    ...{ custom_id: `line-${line}`, cost_usd: '0.01', error: null },
    response: { status_code: 200, body: { choices: [{ message: { content: `Re ${values.get('text')}` } }] } },
  }));
  return buffer(Readable.from(sheet.withAnswers(Readable.from(results)[Symbol.asyncIterator]())));
}

describeNeeding(['libreoffice'], 'A written workbook, opened in LibreOffice', () => {
  let folder;
  const opened = (name, ending) => readFileSync(join(folder, `${name}.${ending}`), 'utf8');

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'sluice-sheets-'));
    for (const [name, fill] of Object.entries(SHEETS))
      writeFileSync(join(folder, `${name}.xlsx`), await withAnswers(fill));
    const files = Object.keys(SHEETS).map((name) => `${name}.xlsx`);
    for (const ending of ['html', 'fods']) {
      const args = [`-env:UserInstallation=file://${folder}/profile`, '--headless', '--convert-to', ending, ...files];
      await promisify(execFile)('soffice', args, { cwd: folder });
    }
  }, 120_000);
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  // Its web page leaves out what is hidden, or under a merge.
  test.each(Object.keys(SHEETS))('%s shows its answers, and none for its totals', (name) => {
    expect(opened(name, 'html').match(/(?<=>)(answer|Re \w+)(?=<)/g)).toEqual(['answer', 'Re Cold', 'Re Loud']);
  });

  test.each([
    ['filtered', 'One.A1:One.E3'],
    ['table', 'One.A1:One.E4'],
  ])('the range of %s takes in the answers', (name, range) => {
    expect(opened(name, 'fods').match(/(?<=<table:database-range [^>]*target-range-address=")[^"]+/g)).toEqual([range]);
  });
});
