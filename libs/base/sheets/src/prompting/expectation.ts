import { asObject, type JsonObject, quote, tryParseJson, UsageError } from '@sluice/contracts';
import { columnKey } from '../column-names.js';

/** Where a table has the answers that a trial expects. */
export interface Expectation {
  columns: string[];
  /** From a row's cells in those columns. Undefined if they are empty. */
  of: (cells: string[]) => unknown;
}

/** A list may be written as Sluice writes it into a cell, with commas. */
function valueOf(cell: string, { type }: JsonObject): unknown {
  if (type !== 'array' && type !== 'object') return cell;
  const value = tryParseJson(cell);
  if (typeof value === 'object') return value;
  return type === 'array' ? cell.split(',').map((item) => item.trim()) : cell;
}

/** `properties` are those of the answer's schema. A column that is named like one is compared with that field. */
export function expectationOf(columns: string[] = [], properties: JsonObject = {}): Expectation | undefined {
  if (columns.length === 0) return undefined;
  const names = Object.keys(properties);
  if (columns.length === 1 && names.length <= 1 && !['array', 'object'].includes(typeOfOnly(properties)))
    return { columns, of: ([cell]) => cell || undefined };
  const fields = columns.map((column) => {
    const isOnly = columns.length === 1 && names.length === 1;
    const field = names.find((name) => isOnly || columnKey(name) === columnKey(column));
    if (field !== undefined) return field;
    throw new UsageError(
      names.length === 0
        ? 'Several columns of expected answers need a schema with a field for each.'
        : `The expected column ${quote(column)} must be named like one of the answer's fields: ${names.map((name) => quote(name)).join(', ')}.`,
    );
  });
  return {
    columns,
    of(cells) {
      const pairs = fields.flatMap((field, at) => {
        const cell = cells[at];
        return cell ? [[field, valueOf(cell, asObject(properties[field]))] as const] : [];
      });
      return pairs.length === 0 ? undefined : Object.fromEntries(pairs);
    },
  };
}

function typeOfOnly(properties: JsonObject): string {
  return String(asObject(Object.values(properties)[0]).type);
}
