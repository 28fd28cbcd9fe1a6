import { type DoubtKind, UsageError } from '@sluice/contracts';
import { columnKey } from './column-names.js';
import { isBlank } from './text/index.js';

/** Leaves room for the answers within a workbook's 16,384. */
export const MAX_COLUMNS = 16_000;
const MAX_LEFT_OUT_CELLS = 50_000_000;

export interface Row {
  /** The line of the file on which the row starts, or its number in a workbook. */
  line: number;
  /** If it may go over several lines. */
  lastLine?: number;
  cells: string[];
  /** Why it may be no data. */
  doubts?: DoubtKind[];
  /** A sentence, if it is not to be run. */
  skipReason?: string;
}

export interface Header extends Row {
  /** For each column, what a prompt calls it. */
  names: string[];
  /** Titles and notes. */
  above: Row[];
  /** The rows just below it that seem to be more of it. */
  furtherLines: number[];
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
  readonly header: Header;
  /** Without the empty ones. Each has a cell for each of the header's. */
  rows(): AsyncIterable<Row>;
  /** The same file with more columns. There must be new cells for each of its rows, in their order. */
  withColumns(titles: string[], added: AsyncIterator<NewCells, undefined>): AsyncIterable<Buffer | string>;
  /** The same file with other cells from this column on. Each row needs its turn, and stays as it is if it gets none. */
  withCells(firstColumn: number, changes: AsyncIterator<NewCells, undefined>): AsyncIterable<Buffer | string>;
}

export function textOfCell(cell: NewCell): string {
  return typeof cell === 'string' ? cell : cell.number;
}

export function filledIn({ cells }: Row): number {
  return cells.filter((cell) => !isBlank(cell)).length;
}

/** A number, a date or an address, which a title rarely is. Years are often titles. */
export function isValue(cell: string): boolean {
  const text = cell.length > 100 ? '' : cell.trim();
  return /^[-+(\p{Sc}]*\d[\d\s.,:/TZ-]*[%)\p{Sc}]?$|^[^\s@]+@\S+$|^https?:/u.test(text) && !/^(19|20)\d\d$/.test(text);
}

export function hasValue({ cells }: Row): boolean {
  return cells.some(isValue);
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
  const taken = new Set([...header.cells, ...header.names].map(columnKey));
  return names.map((name) => {
    let title = name;
    while (taken.has(columnKey(title))) title = `sluice_${title}`;
    taken.add(columnKey(title));
    return title;
  });
}

/** What says how a table is read. */
export interface Reading {
  sheet?: string;
  leaveOut?: DoubtKind[];
  /** A CSV's row with more cells than its header is usually refused, since its columns may have slipped. */
  takesLongRows?: boolean;
}
