import { quote, UsageError } from '@sluice/contracts';
import { columnKey, columnNames } from './column-names.js';
import { filledIn, hasValue, type Header, isValue, MAX_COLUMNS, type Row } from './table.js';
import { isBlank } from './text/index.js';

/** Exports often have a title or notes above the header. */
export const HEADER_WITHIN_ROWS = 20;
/** A workbook's cells can all name one long text. */
export const MAX_HEADER_LENGTH = 1_000_000;
const MAX_FURTHER_ROWS = 2;

/** What says which row is the header. */
export interface HeaderClues {
  /** Columns that it must have. */
  wanted: string[];
  line?: number;
  /** A sentence for when one of them is missing. */
  hint?: string;
}

export class MissingColumn extends UsageError {}

function reachOf({ cells }: Row): number {
  return cells.findLastIndex((cell) => !isBlank(cell));
}

function isSetApart(row: Row, before: Row): boolean {
  return row.line > (before.lastLine ?? before.line) + 1;
}

/** True of a title or a note. A header with untitled columns is narrow too, so width alone cannot tell. */
function standsAboveHeader(row: Row, below: Row[]): boolean {
  const width = filledIn(row);
  const [next, afterNext] = below;
  if (next && afterNext && filledIn(next) === width && isSetApart(next, row) && !hasValue(next) && hasValue(afterNext))
    return true;

  const at = below.findIndex((other) => filledIn(other) > width);
  const wider = below[at];
  if (!wider) return false;
  const hasGap = isSetApart(wider, below[at - 1] ?? row);
  const body = below.slice(at + 1);
  const beginsTable =
    at === 0 || (hasGap && at <= 3) || 2 * body.filter((other) => filledIn(other) > width).length > body.length;
  // Otherwise it is only a row with a remark beside it.
  if (!beginsTable) return false;

  const endsEarly = reachOf(row) < reachOf(wider);
  if (width === 1 && endsEarly) return true;
  if (hasValue(wider)) return hasGap && 2 * width < filledIn(wider);
  if (hasGap || hasValue(row) || at > 0) return true;
  const namesMore = row.cells.some((cell, column) => !isBlank(cell) && isBlank(wider.cells[column] ?? ''));
  return !namesMore && (filledIn(wider) > 3 ? 2 * width <= filledIn(wider) : endsEarly);
}

/** True of a row of units or of questions. It has no values, and none where all that follow have one. */
function continuesHeader(row: Row, rest: Row[]): boolean {
  const lacksValue = (cell: string, column: number): boolean =>
    rest.length >= (isBlank(cell) ? 1 : 3) && rest.every(({ cells }) => isValue(cells[column] ?? ''));
  return !hasValue(row) && row.cells.some(lacksValue);
}

/** A survey's export ends its header with a row of JSON. */
function furtherLinesIn(below: Row[]): number[] {
  const first = below.slice(0, MAX_FURTHER_ROWS);
  const last = first.findLastIndex(
    (row, at) =>
      row.cells.some((cell) => cell.startsWith('{"ImportId":')) ||
      (!first.slice(0, at).some(hasValue) && continuesHeader(row, below.slice(at + 1))),
  );
  return first.slice(0, last + 1).map(({ line }) => line);
}

function isShort({ cells }: Row): boolean {
  return cells.reduce((length, cell) => length + cell.length, 0) <= MAX_HEADER_LENGTH;
}

function missingIn({ cells }: Row, wanted: string[]): string | undefined {
  const keys = new Set([...cells, ...columnNames(cells)].map(columnKey));
  return wanted.find((name) => !keys.has(columnKey(name)));
}

/**
 * The guess does not depend on the prompt, so a preview shows what a run will read. Another row is taken only if the
 * guess lacks a wanted column. `readings` are the first rows in each way that the file can be read, the likeliest first.
 */
export function findHeader<Candidate extends Row>(
  place: string,
  readings: Candidate[][],
  { wanted, line, hint = '' }: HeaderClues,
): Header & Candidate {
  const all = readings.map((rows) => rows.filter((row) => filledIn(row) > 0));
  const [likeliest = []] = all;
  const likely = likeliest.find((row, at) =>
    line === undefined ? !standsAboveHeader(row, likeliest.slice(at + 1)) : row.line === line,
  );
  if (!likely) throw new MissingColumn(line === undefined ? `${place} is empty.` : `Row ${line} of ${place} is empty.`);
  const others = all
    .flat()
    .filter((row) => row.line === (line ?? row.line))
    .sort((a, b) => a.line - b.line || b.cells.length - a.cells.length);
  const fits = (row: Row): boolean =>
    wanted.length === 0 || (isShort(row) && row.cells.length <= MAX_COLUMNS && missingIn(row, wanted) === undefined);
  const found = [likely, ...others].find(fits);
  const header = found ?? likely;
  if (!isShort(header))
    throw new UsageError(
      `The titles in row ${header.line} of ${place} have more than ${MAX_HEADER_LENGTH} characters together.`,
    );
  if (header.cells.length > MAX_COLUMNS) throw new UsageError(`${place} has more than ${MAX_COLUMNS} columns.`);

  const names = columnNames(header.cells);
  if (!found) {
    const present = JSON.stringify(names).slice(1, -1).slice(0, 300);
    throw new MissingColumn(
      `${place} has no column ${quote(missingIn(likely, wanted) ?? '')}, only ${present}.${hint}`,
    );
  }
  const byTitle = Map.groupBy(names, (_, column) => columnKey(found.cells[column] ?? ''));
  for (const name of wanted) {
    const [first = '', second] = byTitle.get(columnKey(name)) ?? [];
    if (second !== undefined)
      throw new UsageError(`${place} has two columns named ${quote(name)}. Say ${quote(first)} or ${quote(second)}.`);
  }
  const rows = all.find((reading) => reading.includes(found)) ?? [];
  const at = rows.indexOf(found);
  return { ...found, names, above: rows.slice(0, at), furtherLines: furtherLinesIn(rows.slice(at + 1)) };
}
