import { beforeAll, expect, test } from '@jest/globals';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Program, removeFolder, ROOT, scratchFolder } from '../support/processes.js';

const HEAD = `import { type Database, RowSet, statement } from '@sluice/database';
declare const database: Database;
const NAMES = new RowSet<{ name: string }>({ name: ['text', 'name'] }, 1);`;
const FIRST_LINE = HEAD.split('\n').length + 1;

const FIND = 'SELECT id FROM jobs WHERE id = $1 AND created_at > $2';
const FIND_MANY = `\`SELECT FROM jobs, \${NAMES.as('new')} WHERE id = $1 LIMIT $3\``;

/** Each is a line of one library's source, and the fault that is found in it. */
const CASES: [name: string, source: string, fault: RegExp | undefined][] = [
  ['sound SQL', `statement<{ id: string }>('a', '${FIND}'); () => database.query(SQL, ['a', new Date()])`, undefined],
  [
    'a sound RowSet',
    `statement('b', ${FIND_MANY}); () => database.query(SQL, ['a', ...NAMES.values([]), 1])`,
    undefined,
  ],
  ['a renamed column', `statement('c', 'SELECT user_name FROM jobs')`, /column "user_name" does not exist/],
  ['a missing alias', `statement<{ keyId: string }>('d', 'SELECT key_id FROM jobs')`, /gives no column "keyId"/],
  [
    'a column of another type',
    `statement<{ count: number }>('e', 'SELECT count(*) FROM jobs')`,
    /as bigint, not number/,
  ],
  [
    'swapped values',
    `statement('f', '${FIND}'); () => database.query(SQL, [new Date(), 'a'])`,
    /\$1 as text, not Date/,
  ],
  ['a missing value', `statement('g', '${FIND}'); () => database.query(SQL, ['a'])`, /takes 2 values, not 1/],
  [
    'a wrong value after a RowSet',
    `statement('h', ${FIND_MANY}); () => database.query(SQL, ['a', ...NAMES.values([]), true])`,
    /\$3 as bigint, not boolean/,
  ],
  [
    'values that cannot be seen',
    `statement('i', '${FIND}'); (all: unknown[]) => database.query(SQL, all)`,
    /must be a list/,
  ],
  ['a name that is taken', `statement('a', 'SELECT 1')`, /other SQL is named a too/],
  [
    "another library's table",
    `statement('j', 'SELECT FROM jobs WHERE EXISTS (SELECT FROM ledger)')`,
    /not allow reading ledger/,
  ],
  ['a write to a table that it may only read', `statement('k', 'DELETE FROM jobs')`, /not allow writing jobs/],
  ["another library's model", `() => database.prisma.budget.deleteMany()`, /not allow writing budgets/],
];

let result;
beforeAll(async () => {
  const folder = scratchFolder();
  const lines = CASES.map(([, source], at) => `const SQL = ${source};`.replaceAll(/\bSQL\b/g, `SQL_${at}`));
  mkdirSync(join(folder, 'src'));
  writeFileSync(join(folder, 'src/cases.ts'), [HEAD, ...lines].join('\n'));
  writeFileSync(
    join(folder, 'project.json'),
    JSON.stringify({ metadata: { tables: { reads: ['jobs'], writes: ['mails'] } } }),
  );
  result = await new Program(process.execPath, ['scripts/sql-check/main.ts', folder], {}, { cwd: ROOT }).result();
  removeFolder(folder);
});

test.each(CASES.map((one, at) => [...one, at] as const))('the SQL check judges %s', (_name, _source, fault, at) => {
  const found = result.stdout.split('\n').filter((line) => line.includes(`cases.ts:${FIRST_LINE + at}:`));
  expect(found.join('\n')).toMatch(fault ?? /^$/);
});

test('it fails, and names a second writer of a table and a right that is not used', () => {
  expect(result).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/Only one of .*notify and .* may write mails/),
  });
  expect(result.stdout).toContain('nothing needs its right to mails');
});
