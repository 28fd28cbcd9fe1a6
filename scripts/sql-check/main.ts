// Prepares every statement against a migrated database, prints what does not fit the source, and exits with 1 if any.
// Usage: node scripts/sql-check/main.ts [project folder ...]
import { globSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import pg from 'pg';
import { withMigratedDatabase } from '../migrated-database.ts';
import { loadConstants } from './constants.ts';
import { type Constant, readDeclarations } from './declarations.ts';
import { describe } from './describe.ts';
import { ownerFaults, type PlacedTableUse, readModels, tableFaults } from './tables.ts';
import { columnFaults, type Parameter, parameterFaults } from './types.ts';

interface Statement {
  name: string;
  text: string;
  parameters: Parameter[];
}

/** None for a `RowSet`. */
function statementsIn(value: unknown): Statement[] {
  if (typeof value !== 'object' || value === null) return [];
  return 'text' in value && 'parameters' in value
    ? [value as unknown as Statement]
    : Object.values(value).flatMap(statementsIn);
}

const PROJECTS = globSync(['libs/*/*', 'apps/{cli,gateway,worker}']);
const given = process.argv.slice(2);
const folders = given.length > 0 ? given : PROJECTS;
const files = globSync(folders.map((folder) => join(folder, 'src/**/*.ts')));
const { constants, prismaCalls } = readDeclarations(files.filter((file) => !/\.test\.ts$|\/generated\//.test(file)));
const values = await loadConstants(constants);

function columnsOf(rowSet: Constant): { name: string; types: string[] } {
  const { name, columns } = values.get(rowSet) as { name: string; columns: [type: string][] };
  return { name, types: columns.map(([type]) => type) };
}

const models = readModels();
const tableUses: (PlacedTableUse & { file: string })[] = prismaCalls.map(({ model, ...call }) => ({
  ...call,
  table: models.get(model)?.table ?? model,
}));
const faults = ownerFaults([...new Set([...PROJECTS, ...folders])]);
for (const { place, model, fields } of prismaCalls)
  for (const field of fields)
    if (field !== '_count' && !models.get(model)?.fields.includes(field))
      faults.push(`${place}: ${model} has no field ${field}.`);
const textsByName = new Map<string, string>();
let count = 0;

async function check(client: pg.Client, constant: Constant, { name, text, parameters }: Statement): Promise<void> {
  const { file, place } = constant;
  count++;
  // A connection would run the one that it had prepared first.
  if (name !== '' && (textsByName.get(name) ?? text) !== text) faults.push(`${place}: other SQL is named ${name} too.`);
  textsByName.set(name, text);
  try {
    const description = await describe(client, text);
    if (!constant.isLeasedTable || name.startsWith('take_')) faults.push(...columnFaults(constant, description));
    if (!constant.isLeasedTable) faults.push(...parameterFaults(constant, parameters, description, columnsOf));
    tableUses.push(...description.tables.map((use) => ({ ...use, file, place })));
  } catch (error) {
    if (!(error instanceof pg.DatabaseError)) throw error;
    faults.push(`${place}: Postgres refuses ${constant.name}: ${error.message}.`);
  }
}

await withMigratedDatabase(async (url) => {
  const client = new pg.Client(url);
  await client.connect();
  try {
    for (const [constant, value] of values) for (const sql of statementsIn(value)) await check(client, constant, sql);
  } finally {
    await client.end();
  }
});
for (const folder of folders)
  faults.push(
    ...tableFaults(
      folder,
      tableUses.filter(({ file }) => file.startsWith(resolve(folder) + sep)),
    ),
  );

console.log([...new Set(faults), `Statements: ${count}. Faults: ${new Set(faults).size}.`].join('\n'));
process.exitCode = faults.length > 0 ? 1 : 0;
