import { type Queryable, RowSet, statement, Transaction } from '@sluice/database';

const READ = statement<{ name: string; value: string }>(
  'read_run_values',
  'SELECT name, value FROM run_values WHERE run_id = $runId AND name = ANY($names::text[])',
);

const READ_SMALL = statement<{ name: string; value: string | null }>(
  'read_small_run_values',
  `SELECT name, CASE WHEN octet_length(value) <= $maxBytes THEN value END AS value FROM run_values
   WHERE run_id = $runId AND name = ANY($names::text[])`,
);

const VALUES = new RowSet<{ name: string; json: string }>({ name: ['text', 'name'], value: ['text', 'json'] });
const ADD = statement(
  'add_run_values',
  `INSERT INTO run_values (run_id, name, value) SELECT $runId, * FROM ${VALUES.as('new')}`,
);

/** Each as JSON text. One that does not exist yet, or has been erased, is missing. */
export async function readValues(source: Queryable, runId: string, names: string[]): Promise<Map<string, string>> {
  const rows = names.length === 0 ? [] : await source.query(READ, { runId, names });
  return new Map(rows.map(({ name, value }) => [name, value]));
}

/** Undefined if any is larger than `maxBytes`. */
export async function readSmallValues(
  source: Queryable,
  runId: string,
  names: string[],
  maxBytes: number,
): Promise<Map<string, string> | undefined> {
  const values = new Map<string, string>();
  for (const { name, value } of await source.query(READ_SMALL, { runId, names, maxBytes })) {
    if (value === null) return undefined;
    values.set(name, value);
  }
  return values;
}

export function addValues(
  transaction: Transaction,
  runId: string,
  values: Iterable<[name: string, json: string]>,
): void {
  const rows = Array.from(values, ([name, json]) => ({ name, json }));
  if (rows.length > 0) transaction.send(ADD, { runId, ...VALUES.values(rows) });
}
