import { beforeAll, expect, test } from '@jest/globals';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Program, removeFolder, ROOT, scratchFolder } from '../support/processes.js';

const HEAD = `import { type Database, RowSet, statement } from '@sluice/database';
declare const database: Database;
const NAMES = new RowSet<{ name: string }>({ name: ['text', 'name'] });
const COUNTS = new RowSet<{ count: number }>({ count: ['int', 'count'] });`;
const FIRST_LINE = HEAD.split('\n').length + 1;

const FIND = 'SELECT id FROM jobs WHERE id = $id AND created_at > $since';
const FIND_MANY = `\`SELECT FROM jobs, \${NAMES.as('new')} WHERE id = $id LIMIT $limit\``;

/** Each is a line of one library's source, and the fault that is found in it. */
const CASES: [name: string, source: string, fault: RegExp | undefined][] = [
  [
    'sound SQL',
    `statement<{ id: string }>('a', '${FIND}'); () => database.query(SQL, { id: 'a', since: new Date() })`,
    undefined,
  ],
  [
    'a sound RowSet',
    `statement('b', ${FIND_MANY}); () => database.query(SQL, { id: 'a', ...NAMES.values([]), limit: 1 })`,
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
    `statement('f', '${FIND}'); () => database.query(SQL, { id: new Date(), since: 'a' })`,
    /\$id as text, not Date/,
  ],
  ['a missing value', `statement('g', '${FIND}'); () => database.query(SQL, { id: 'a' })`, /needs a value for \$since/],
  [
    'a value that is not used',
    `statement('l', 'SELECT 1'); () => database.query(SQL, { id: 'a' })`,
    /no parameter \$id/,
  ],
  ['a parameter with no name', `statement('m', 'SELECT FROM jobs WHERE id = $1')`, /parameter with no name/],
  [
    "another RowSet's values",
    `statement('n', ${FIND_MANY}); () => database.query(SQL, { id: 'a', ...COUNTS.values([]), limit: 1 })`,
    /from another RowSet/,
  ],
  [
    'a wrong value after a RowSet',
    `statement('h', ${FIND_MANY}); () => database.query(SQL, { id: 'a', ...NAMES.values([]), limit: true })`,
    /\$limit as bigint, not boolean/,
  ],
  [
    'values that cannot be seen',
    `statement('i', '${FIND}'); (all: object) => database.query(SQL, all)`,
    /must be an object/,
  ],
  ['a name that is taken', `statement('a', 'SELECT 1')`, /other SQL is named a too/],
  [
    "another library's table",
    `statement('j', 'SELECT FROM jobs WHERE EXISTS (SELECT FROM ledger)')`,
    /not allow reading ledger/,
  ],
  ['a write to a table that it may only read', `statement('k', 'DELETE FROM jobs')`, /not allow writing jobs/],
  [
    'a renamed field beside a known one',
    `() => database.prisma.job.findMany({ where: { department: 'a', OR: [{ batchId: null }] } })`,
    /Job has no field batchId/,
  ],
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
