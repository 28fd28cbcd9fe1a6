/** What a column of each Postgres type takes. */
interface ValueOfType {
  text: string;
  json: string;
  date: string;
  int: number;
  float8: number;
  bigint: bigint;
  boolean: boolean;
  timestamptz: Date;
}

type PropertyHolding<Item, Value> = { [Name in keyof Item]-?: Item[Name] extends Value ? Name : never }[keyof Item];

/** A column's type, and the property or the function that gives its value. */
type Column<Item> = {
  [Type in keyof ValueOfType]: [
    type: Type,
    source:
      | PropertyHolding<Item, ValueOfType[Type] | null | undefined>
      | ((item: Item) => ValueOfType[Type] | null | undefined),
  ];
}[keyof ValueOfType];

/**
 * Any number of rows as the parameters of one statement: an array for each column, which `unnest` turns back into rows.
 * The SQL and the values both follow from one list of columns, so they cannot fall out of line.
 */
export class RowSet<Item, Name extends string = 'rows'> {
  /** The columns' names, as a list for SQL. */
  readonly names: string;
  private readonly columns: Column<Item>[];

  /** The name is that of their parameter. Only a second set in one statement needs its own. */
  constructor(
    private readonly byName: Record<string, Column<Item>>,
    private readonly name = 'rows' as Name,
  ) {
    this.names = Object.keys(byName).join(', ');
    this.columns = Object.values(byName);
  }

  namesBut(...others: string[]): string {
    return Object.keys(this.byName)
      .filter((name) => !others.includes(name))
      .join(', ');
  }

  /** SQL for a FROM clause. With `placeColumn`, each row also has its place among the items, from 1. */
  as(alias: string, placeColumn?: string): string {
    const arrays = Object.keys(this.byName).map((name) => this.array(name));
    return placeColumn === undefined
      ? `unnest(${arrays.join(', ')}) AS ${alias}(${this.names})`
      : `unnest(${arrays.join(', ')}) WITH ORDINALITY AS ${alias}(${this.names}, ${placeColumn})`;
  }

  /** `as`, for some of the columns. */
  someAs(alias: string, ...names: string[]): string {
    return `unnest(${names.map((name) => this.array(name)).join(', ')}) AS ${alias}(${names.join(', ')})`;
  }

  /** SQL for one column's array. */
  array(name: string): string {
    const column = this.byName[name];
    if (!column) throw new Error(`There is no column "${name}", only ${this.names}.`);
    return `$${this.name}.${Object.keys(this.byName).indexOf(name)}::${column[0]}[]`;
  }

  values(items: readonly Item[]): Record<Name, unknown[][]> {
    const arrays = this.columns.map(([, source]) =>
      typeof source === 'function' ? items.map((item) => source(item)) : items.map((item) => item[source]),
    );
    return { [this.name]: arrays } as Record<Name, unknown[][]>;
  }
}
