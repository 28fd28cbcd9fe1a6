// Compares what Postgres says of a statement with what the source says.
import type { Constant, Kinds } from './declarations.ts';
import type { Description } from './describe.ts';

/** What a column of each type is read as. */
const READ_AS: Record<string, string> = {
  text: 'string',
  name: 'string',
  'character varying': 'string',
  date: 'string',
  numeric: 'string',
  smallint: 'number',
  integer: 'number',
  real: 'number',
  'double precision': 'number',
  bigint: 'bigint',
  boolean: 'boolean',
  bytea: 'Buffer',
  'timestamp with time zone': 'Date',
};

/** What else can be sent without loss. */
const ALSO_SENT_AS: Record<string, string[]> = {
  bigint: ['number'],
  numeric: ['number', 'bigint'],
  json: ['string'],
  jsonb: ['string'],
};

function kindsFor(type: string, isSent: boolean): Kinds {
  // The driver leaves the items of such a list as text.
  if (type === 'bigint[]' && !isSent) return ['string[]'];
  if (type.endsWith('[]')) return kindsFor(type.slice(0, -2), isSent).map((kind) => `${kind}[]`);
  return [READ_AS[type] ?? [], (isSent && ALSO_SENT_AS[type]) || []].flat();
}

function fits(kinds: Kinds, type: string, isSent: boolean): boolean {
  return (!isSent && type.startsWith('json')) || kinds.every((kind) => kindsFor(type, isSent).includes(kind));
}

export function columnFaults({ name, place, columns }: Constant, description: Description): string[] {
  return columns.flatMap(({ name: column, kinds, isOptional }) => {
    const type = description.columns.get(column);
    if (type === undefined) return isOptional ? [] : `${place}: ${name} gives no column "${column}".`;
    return fits(kinds, type, false) ? [] : `${place}: ${name} gives "${column}" as ${type}, not ${kinds.join(' | ')}.`;
  });
}

/** A `RowSet` writes its own casts, so only its `widthOf` matters here. */
export function parameterFaults(
  { name, place: declaredAt, uses }: Constant,
  { parameters }: Description,
  widthOf: (rowSet: Constant) => number,
): string[] {
  if (uses.length === 0 && parameters.length > 0) return [`${declaredAt}: no call that sends ${name} was found.`];
  return uses.flatMap(({ place, values, isWhole }) => {
    const sent = values.flatMap((value) =>
      'rowSet' in value ? Array<Kinds>(widthOf(value.rowSet)).fill([]) : [value],
    );
    if (!isWhole) return `${place}: the values for ${name} must be a list or a tuple whose length is known.`;
    if (sent.length !== parameters.length)
      return `${place}: ${name} takes ${parameters.length} values, not ${sent.length}.`;
    return sent.flatMap((kinds, at) => {
      const type = parameters[at] ?? '';
      return fits(kinds, type, true) ? [] : `${place}: ${name} takes $${at + 1} as ${type}, not ${kinds.join(' | ')}.`;
    });
  });
}
