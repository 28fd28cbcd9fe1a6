// Asks Postgres what a statement takes, gives and names, without running it.
import type pg from 'pg';

export interface TableUse {
  table: string;
  isWrite: boolean;
}

/** Types are named as `format_type` does, with `text` for an enum. */
export interface Description {
  parameters: string[];
  columns: Map<string, string>;
  tables: TableUse[];
}

/** Parsing locks each table that is named, in a mode that tells reading from writing. */
const LOCKED_TABLES = `
  SELECT relname AS table, bool_or(mode = 'RowExclusiveLock') AS "isWrite"
  FROM pg_locks JOIN pg_class c ON c.oid = relation
  WHERE pid = pg_backend_pid() AND relkind IN ('r', 'p') AND relnamespace = current_schema()::regnamespace GROUP BY 1`;

const TYPE_NAMES = `
  SELECT CASE WHEN t.typtype = 'e' THEN 'text' WHEN item.typtype = 'e' THEN 'text[]' ELSE format_type(t.oid, NULL) END AS name
  FROM unnest($1::oid[]) WITH ORDINALITY AS wanted(oid, place) JOIN pg_type t USING (oid)
  LEFT JOIN pg_type item ON item.oid = t.typelem ORDER BY place`;

interface Parsed {
  typeIds: number[];
  fields: pg.FieldDef[];
}

function parse(client: pg.Client, text: string): Promise<Parsed> {
  return new Promise((resolve, reject) => {
    const parsed: Parsed = { typeIds: [], fields: [] };
    const request = {
      submit(connection: pg.Connection): void {
        connection.removeAllListeners('parameterDescription');
        connection.on('parameterDescription', (message: { dataTypeIDs: number[] }) => {
          parsed.typeIds = message.dataTypeIDs;
        });
        connection.parse({ name: '', text, types: [] }, true);
        connection.describe({ type: 'S' }, true);
        connection.sync();
      },
      handleRowDescription: ({ fields }: Parsed): unknown => (parsed.fields = fields),
      handleReadyForQuery: (): void => resolve(parsed),
      handleError: reject,
    };
    client.query(request);
  });
}

/** Throws Postgres's own error for a statement that it refuses. */
export async function describe(client: pg.Client, text: string): Promise<Description> {
  const namesOf = async (ids: number[]): Promise<string[]> =>
    (await client.query<{ name: string }>(TYPE_NAMES, [ids])).rows.map(({ name }) => name);
  await client.query('BEGIN');
  try {
    const { typeIds, fields } = await parse(client, text);
    const types = await namesOf(fields.map(({ dataTypeID }) => dataTypeID));
    return {
      parameters: await namesOf(typeIds),
      columns: new Map(fields.map(({ name }, at) => [name, types[at] ?? ''])),
      tables: (await client.query<TableUse>(LOCKED_TABLES)).rows,
    };
  } finally {
    await client.query('ROLLBACK');
  }
}
