import { quote, UsageError } from '@sluice/contracts';
import { isBlank } from './text/index.js';

/** Exports often have a title or notes above the header. */
export const HEADER_WITHIN_LINES = 20;

/** Leaves room for the answers within a workbook's 16,384. */
export const MAX_COLUMNS = 16_000;
/** A workbook's cells can all name one long text. */
const MAX_HEADER_LENGTH = 1_000_000;
const MAX_LEFT_OUT_CELLS = 50_000_000;

export interface Row {
  /** The line of the file on which the row starts, or its number in a workbook. */
  line: number;
  cells: string[];
}

/** A number is written as one, where the format has them. */
export type NewCell = string | { number: string };

export interface NewCells {
  line: number;
  cells: NewCell[];
}

/** A CSV file, or one sheet of a workbook. */
export interface Table {
  readonly extension: string;
  readonly sheet: string | null;
  readonly sheets: string[];
  readonly header: Row;
  /** Without the empty ones. Each has a cell for each of the header's. */
  rows(): AsyncIterable<Row>;
  /** The same file with more columns. There must be new cells for each of its rows, in their order. */
  withColumns(titles: string[], added: AsyncIterator<NewCells, undefined>): AsyncIterable<Buffer | string>;
}

/** What says which row is the header. */
export interface HeaderClues {
  /** Columns that it must have. */
  wanted: string[];
  line?: number;
  /** A sentence for when one of them is missing. */
  hint?: string;
}

export class MissingColumn extends UsageError {}

export function columnKey(name: string): string {
  return name
    .normalize()
    .replace(/[\u200b\ufeff]/g, '')
    .trim()
    .replace(/\s+/g, ' ')
    .toLowerCase();
}

export function textOfCell(cell: NewCell): string {
  return typeof cell === 'string' ? cell : cell.number;
}

function filledIn({ cells }: Row): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** A title, or a note such as "Exported: today", fills fewer cells than the rows below it do. */
function likelyHeader<Candidate extends Row>(candidates: Candidate[]): Candidate | undefined {
  const widest = Math.max(...candidates.map(filledIn));
  return candidates.find((row) => filledIn(row) > (widest > 3 ? widest / 2 : widest - 1));
}

/** The first of the candidates that names all the wanted columns. `place` names the file or the sheet. */
export function findHeader<Candidate extends Row>(
  place: string,
  all: Candidate[],
  { wanted, line, hint = '' }: HeaderClues,
): Candidate {
  const candidates = all.filter((row) => row.line === (line ?? row.line) && filledIn(row) > 0);
  const likely = likelyHeader(candidates);
  if (!likely) throw new MissingColumn(line === undefined ? `${place} is empty.` : `Row ${line} of ${place} is empty.`);
  const isShort = ({ cells }: Row): boolean =>
    cells.reduce((length, cell) => length + cell.length, 0) <= MAX_HEADER_LENGTH;
  const found = wanted.length === 0 ? likely : candidates.filter(isShort).find((row) => !missingIn(row, wanted));
  const header = found ?? likely;
  if (!isShort(header))
    throw new UsageError(
      `The titles in row ${header.line} of ${place} have more than ${MAX_HEADER_LENGTH} characters together.`,
    );
  if (header.cells.length > MAX_COLUMNS) throw new UsageError(`${place} has more than ${MAX_COLUMNS} columns.`);
  if (!found) {
    const present = JSON.stringify(likely.cells).slice(1, -1).slice(0, 300);
    throw new MissingColumn(
      `${place} has no column ${quote(missingIn(likely, wanted)?.name ?? '')}, only ${present}.${hint}`,
    );
  }
  const columns = Map.groupBy(found.cells, columnKey);
  const twice = wanted.find((name) => (columns.get(columnKey(name))?.length ?? 0) > 1);
  if (twice !== undefined) throw new UsageError(`${place} has two columns named ${quote(twice)}.`);
  return found;
}

function missingIn({ cells }: Row, wanted: string[]): { name: string } | undefined {
  const keys = new Set(cells.map(columnKey));
  const name = wanted.find((one) => !keys.has(columnKey(one)));
  return name === undefined ? undefined : { name };
}

/**
 * Gives the function that makes a table's rows, each as wide as its header. A cell that the file leaves out costs its
 * sender nothing, so there may be only so many.
 */
export function rowMaker(place: string, width: number): (givenCells: number) => string[] {
  let leftOut = 0;
  return (givenCells) => {
    if ((leftOut += Math.max(width - givenCells, 0)) <= MAX_LEFT_OUT_CELLS) return Array<string>(width).fill('');
    throw new UsageError(
      `${place} has ${width} columns, and its rows leave more than ${MAX_LEFT_OUT_CELLS / 1e6} million of their cells out. Delete the columns that are not used.`,
    );
  };
}

/** A title that the table already has gets a prefix. */
export function freeTitles({ header }: Table, names: string[]): string[] {
  const taken = new Set(header.cells.map(columnKey));
  return names.map((name) => {
    let title = name;
    while (taken.has(columnKey(title))) title = `sluice_${title}`;
    taken.add(columnKey(title));
    return title;
  });
}
