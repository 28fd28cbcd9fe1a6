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

const POSTGRES_NAMES: Record<string, string> = {
  int: 'integer',
  float8: 'double precision',
  timestamptz: 'timestamp with time zone',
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

export interface Parameter {
  name: string;
  column?: number;
}

/** `columnsOf` gives a `RowSet`'s parameter, and the types of its columns. */
export function parameterFaults(
  { name, place: declaredAt, uses }: Constant,
  parameters: Parameter[],
  { parameters: types }: Description,
  columnsOf: (rowSet: Constant) => { name: string; types: string[] },
): string[] {
  if (parameters.length !== types.length) return [`${declaredAt}: ${name} has a parameter with no name.`];
  if (uses.length === 0 && types.length > 0) return [`${declaredAt}: no call that sends ${name} was found.`];
  return uses.flatMap(({ place, values, written, rowSets }) => {
    if (!values) return `${place}: the values for ${name} must be an object whose properties are known.`;
    const unused = written.filter((key) => !parameters.some((parameter) => parameter.name === key));
    const problems = parameters.flatMap(({ name: key, column }, at) => {
      const [kinds, type = ''] = [values.get(key), types[at]];
      if (!kinds) return `needs a value for $${key}`;
      if (column === undefined)
        return fits(kinds, type, true) ? [] : `takes $${key} as ${type}, not ${kinds.join(' | ')}`;
      const sent = rowSets.map(columnsOf).find((set) => set.name === key)?.types[column] ?? '';
      return `${POSTGRES_NAMES[sent] ?? sent}[]` === type ? [] : `takes $${key} from another RowSet`;
    });
    return [...problems, ...unused.map((key) => `has no parameter $${key}`)].map(
      (text) => `${place}: ${name} ${text}.`,
    );
  });
}
