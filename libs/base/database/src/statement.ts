/** A parameter's name. One of a `RowSet` also has the place of its column. */
export interface Parameter {
  name: string;
  column?: number;
  /** It is cast to `text[]`. */
  isTexts: boolean;
}

/** SQL with a name, so that each connection plans it once; with an empty one, each time. `Row` is the shape of what it returns. */
export interface Statement<Row = never> {
  name: string;
  /** As Postgres takes it, with `$1` for the first of `parameters`. */
  text: string;
  parameters: Parameter[];
  /** Never set. It only carries the type. */
  row?: Row;
}

/** A property for each parameter of a statement. `npm run sql:check` compares the two. */
export type Values = object;

/** A comment, a quoted text, or else a parameter. */
const TOKEN = /--.*|'[^']*'|\$([a-z]\w*)(?:\.(\d+))?/gi;

/** In `sql`, a parameter is written `$name`. */
export function statement<Row = never>(name: string, sql: string): Statement<Row> {
  const parameters = new Map<string, Parameter & { number: number }>();
  const numbered = (token: string, key: string | undefined, column: string | undefined, at: number): string => {
    if (key === undefined) return token;
    const parameter = parameters.get(token) ?? {
      name: key,
      column: column === undefined ? undefined : Number(column),
      isTexts: false,
      number: parameters.size + 1,
    };
    parameter.isTexts ||= sql.startsWith('::text[]', at + token.length);
    parameters.set(token, parameter);
    return `$${parameter.number}`;
  };
  return { name, text: sql.replaceAll(TOKEN, numbered), parameters: [...parameters.values()] };
}

/**
 * SQL that joins a table by its key. With a plain `=`, a plan that was made while the table was nearly empty may read it all
 * for each row.
 */
export function byKeySql(column: string, value: string): string {
  return `${column} = ANY(ARRAY[${value}])`;
}

export function valueOf({ name, column }: Parameter, values: Values): unknown {
  const value = (values as Record<string, unknown>)[name];
  return column === undefined ? value : (value as unknown[])[column];
}

/** The database itself, or a transaction in it. */
export interface Queryable {
  query<Row>(sql: Statement<Row>, values?: Values): Promise<Row[]>;
}
