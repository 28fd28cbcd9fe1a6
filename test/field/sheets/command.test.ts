import { describe, expect, test } from '@jest/globals';
import { parse } from 'csv-parse/sync';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MODEL } from '../../support/client.js';
import { formWith } from '../../support/people.js';
import { partsOf, row, textCell, zipOf } from '../../support/inputs/raw-workbooks.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const PARTS = partsOf(row(textCell('prompt')) + row(textCell('Café')));
const changed = (path, from, to) => zipOf({ ...PARTS, [path]: PARTS[path].replace(from, to) });

describe('Awkward sheets, from a terminal', () => {
  const stack = useStack('embedded');
  const write = (name, content) => writeFileSync(join(stack.folder, name), content);
  const rowsIn = (name) => parse(readFileSync(join(stack.folder, name)), { bom: true, relax_column_count: true });
  const sluice = async (...args) =>
    stack.command(args, {
      SLUICE_URL: stack.url,
      SLUICE_API_KEY: (await stack.caller()).key,
      SLUICE_ADMIN_KEY: ADMIN_KEY,
    });
  async function run(name, content, ...flags) {
    write(name, await content);
    const calls = stack.watchCalls();
    const result = await sluice('run', name, '--model', MODEL, ...flags);
    return { ...result, sent: calls.map(({ body }) => body.messages[0].content).sort() };
  }

  test('it says how it reads a sheet before it starts, and can be told otherwise', async () => {
    const csv = 'Guests\n\nprompt,nights\nCold,2\n=Warm,3\nTotal,5\n';
    expect(await run('a.csv', csv)).toMatchObject({
      stderr: expect.stringMatching(
        /from row 3\.[^]*Row 6 is likely to hold totals\. --leave-out totals[^]*There are 1\.[^]*Started/,
      ),
      sent: ['=Warm', 'Cold', 'Total'],
    });
    expect(await run('a.csv', csv, '--leave-out', 'hidden,totals')).toMatchObject({
      status: 0,
      sent: ['=Warm', 'Cold'],
    });
    expect(rowsIn('a.results.csv')[5]).toEqual(['Total', '5', '', '', expect.stringMatching(/^Left out/)]);
    expect((await run('a.csv', csv, '--header-line', '5', '--prompt', '{{3}}')).sent).toEqual(['5']);
    expect(await run('a.csv', csv, '--leave-out', 'all')).toMatchObject({
      stderr: expect.stringContaining('hidden,totals'),
      sent: [],
    });
  });

  test.each([
    [
      'parts in UTF-16',
      () => zipOf(Object.fromEntries(Object.entries(PARTS).map(([path, xml]) => [path, utf16(xml)]))),
    ],
    ['a state that is no standard one', () => changed('xl/workbook.xml', '<sheet ', '<sheet state="show" ')],
  ])('a workbook with %s is read', async (_name, make) => {
    expect(await run('b.xlsx', make())).toMatchObject({ status: 0, sent: ['Café'] });
  });

  test("the ending of the results' name tells the truth", async () => {
    const type = 'application/vnd.ms-excel.sheet.macroEnabled.main+xml';
    const types = `<Types><Override PartName="/xl/workbook.xml" ContentType="${type}"/></Types>`;
    const withMacros = await zipOf({ ...PARTS, '[Content_Types].xml': types });
    expect((await run('c.xlsm', withMacros)).stdout).toContain('c.results.xlsm');
    await run('c.xlsm', withMacros, '--out', 'c.csv');
    expect(rowsIn('c.csv')[1]).toEqual(['Café', expect.stringContaining('Café'), expect.any(String), '']);
    for (const [name, content, ending] of [
      ['c.xlsm', withMacros, 'xlsm'],
      ['c.csv', 'prompt\nHi', 'csv'],
    ])
      expect(await run(name, content, '--out', 'x.xlsx')).toMatchObject({
        stderr: expect.stringContaining(`Let --out end in .${ending}`),
        sent: [],
      });
  });

  test('a workflow in UTF-16 runs on one column, which comes back with commas, and no binary input is damaged', async () => {
    write('w.yaml', utf16('steps:\n  one:\n    value: input.text\n'));
    write('d.csv', 'text\nHello, there\nTotal\n');
    expect((await sluice('run', 'd.csv', '--workflow', 'w.yaml', '--leave-out', 'totals')).stdout).toContain(
      '1 of 1 succeeded',
    );
    expect(rowsIn('d.results.csv').map((cells) => cells.slice(0, 2))).toEqual([
      ['text', expect.any(String)],
      ['Hello, there', 'Hello, there'],
      ['Total', ''],
    ]);
    write('e.png', Buffer.from('89504e470d0a1a0a', 'hex'));
    expect((await sluice('workflow', 'run', 'w.yaml', '--input', 'text=@e.png')).stderr).toContain('e.png is not text');
  });

  test('whichever row is taken for the header, nobody is dropped from an invitation', async () => {
    const csv = 'Name,Email\nOne,one@example.com\nTwo,two@example.com,from May\nThree,three@example.com\n';
    const read = (query = '') => stack.admin.post(`/invitations/sheet${query}`, formWith(csv, 'staff.csv'));
    expect([await read(), await read('?header_line=3')]).toEqual([
      { header_line: 1, people: 'One <one@example.com>\nTwo <two@example.com>\nThree <three@example.com>' },
      { header_line: 3, people: '<one@example.com>\n<two@example.com>\n<three@example.com>' },
    ]);
    write('staff.csv', csv);
    expect(await sluice('users', 'invite', '--file', 'staff.csv', '--department', 'desk', '--dry-run')).toMatchObject({
      stdout: expect.stringMatching(/one@[^]*two@[^]*three@/),
      stderr: expect.stringContaining('from row 1'),
    });
  });
});
