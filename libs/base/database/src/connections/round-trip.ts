import pg from 'pg';
import { type Statement, valueOf, type Values } from '../statement.js';

export interface Step {
  statement: Statement<unknown>;
  values: Values;
}

interface Column {
  name: string;
  parse: (text: string) => unknown;
}

/** Money is bigint, and a calendar day is text: a Date would shift it by the process's time zone. */
const types = new pg.TypeOverrides();
types.setTypeParser(pg.types.builtins.INT8, BigInt);
types.setTypeParser(pg.types.builtins.DATE, String);

/** The columns of each statement that a connection has prepared. */
const prepared = new WeakMap<pg.Connection, Map<string, Column[]>>();

function encodeItem(value: unknown): string {
  if (value == null) return 'NULL';
  if (typeof value === 'string')
    return /["\\]/.test(value) ? `"${value.replaceAll('\\', '\\\\').replaceAll('"', '\\"')}"` : `"${value}"`;
  return value instanceof Date ? value.toISOString() : (value as number | bigint | boolean).toString();
}

/** Postgres's binary form of a `text[]`, in which JSON needs no escaping on one side and no parsing on the other. */
function encodeTexts(texts: (string | null | undefined)[]): Buffer {
  const buffer = Buffer.allocUnsafe(texts.reduce((bytes, text) => bytes + 4 + Buffer.byteLength(text ?? ''), 20));
  let at = 0;
  // Dimensions, whether there may be nulls, the type, the length and the first index.
  for (const field of [1, 1, pg.types.builtins.TEXT, texts.length, 1]) at = buffer.writeInt32BE(field, at);
  for (const text of texts) {
    const bytes = text == null ? -1 : buffer.write(text, at + 4);
    at = buffer.writeInt32BE(bytes, at) + Math.max(bytes, 0);
  }
  return buffer;
}

function encode(value: unknown, isTexts: boolean): string | Buffer | null {
  if (Array.isArray(value))
    return isTexts && value.length > 0 ? encodeTexts(value as string[]) : `{${value.map(encodeItem).join(',')}}`;
  if (typeof value === 'string' || Buffer.isBuffer(value)) return value;
  return value == null ? null : encodeItem(value);
}

/**
 * Several statements in one write, answered in one read. node-postgres's own pipeline makes the server answer each by
 * itself, and those system calls cost more than the statements do.
 */
class RoundTrip implements pg.Submittable {
  private readonly results: unknown[][] = [];
  private rows: unknown[] = [];
  private columns: Column[] | undefined;
  private known = new Map<string, Column[]>();

  constructor(
    private readonly steps: Step[],
    private readonly signature: string | undefined,
    private readonly resolve: (results: unknown[][]) => void,
    readonly handleError: (error: unknown) => void,
  ) {}

  submit(connection: pg.Connection): void {
    this.known = prepared.get(connection) ?? this.known;
    prepared.set(connection, this.known);
    connection.stream.cork();
    for (const { statement, values } of this.steps) {
      const { text, parameters } = statement;
      // A named statement is parsed once for each connection to the server, which a pooler does not let us keep.
      const name = this.signature === undefined ? statement.name : '';
      const isNew = name === '' || !this.known.has(name);
      // It may have been prepared by a round trip that then failed.
      if (isNew && name !== '') connection.close({ type: 'S', name }, true);
      if (isNew) connection.parse({ name, text: (this.signature ?? '') + text, types: [] }, true);
      connection.bind(
        { statement: name, values: parameters.map((one) => encode(valueOf(one, values), one.isTexts)) },
        true,
      );
      if (isNew) connection.describe({ type: 'P' }, true);
      connection.execute({}, true);
    }
    connection.sync();
    connection.stream.uncork();
  }

  handleRowDescription({ fields }: { fields: pg.FieldDef[] }): void {
    this.columns = fields.map(({ name, dataTypeID }) => ({
      name,
      parse: types.getTypeParser(dataTypeID) as unknown as Column['parse'],
    }));
  }

  handleDataRow({ fields }: { fields: (string | null)[] }): void {
    this.columns ??= this.known.get(this.currentName) ?? [];
    const row: Record<string, unknown> = {};
    let index = 0;
    for (const { name, parse } of this.columns) {
      const text = fields[index++];
      row[name] = text == null ? null : parse(text);
    }
    this.rows.push(row);
  }

  handleCommandComplete(): void {
    if (!this.known.has(this.currentName)) this.known.set(this.currentName, this.columns ?? []);
    this.results.push(this.rows);
    [this.rows, this.columns] = [[], undefined];
  }

  handleReadyForQuery(): void {
    this.resolve(this.results);
  }

  private get currentName(): string {
    return this.steps[this.results.length]?.statement.name ?? '';
  }
}

/** The rows of each step. After a failure, the later steps are not run. Only behind a pooler is there a signature. */
export function roundTrip(client: pg.Client, steps: Step[], signature?: string): Promise<unknown[][]> {
  return new Promise((resolve, reject) => void client.query(new RoundTrip(steps, signature, resolve, reject)));
}
