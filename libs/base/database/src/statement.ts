/** SQL with a name, so that each connection plans it once; with an empty one, each time. `Row` is the shape of what it returns. */
export interface Statement<Row = never> {
  name: string;
  text: string;
  /** The places, from 0, of the parameters that are cast to `text[]`. */
  textLists: Set<number>;
  /** Never set. It only carries the type. */
  row?: Row;
}

export function statement<Row = never>(name: string, text: string): Statement<Row> {
  return {
    name,
    text,
    textLists: new Set(Array.from(text.matchAll(/\$(\d+)::text\[\]/g), ([, place]) => Number(place) - 1)),
  };
}

/** The database itself, or a transaction in it. */
export interface Queryable {
  query<Row>(sql: Statement<Row>, values?: unknown[]): Promise<Row[]>;
}
