import { type DoubtKind, quote, UsageError } from '@sluice/contracts';
import { columnKey } from '../column-names.js';
import { judged } from '../doubts.js';
import { findHeader, HEADER_WITHIN_ROWS, type HeaderClues, MissingColumn } from '../header.js';
import type { Source } from '../source.js';
import { type Header, MAX_COLUMNS, type NewCells, type Reading, type Row, rowMaker, type Table } from '../table.js';
import { isBlank } from '../text/index.js';
import { Archive } from './archive.js';
import { type Range, referenceTo } from './cell-text.js';
import { refillEdit } from './refill.js';
import { readSheet } from './sheet-reader.js';
import { editedWorkbook, extendedWorkbook } from './sheet-writer.js';
import { type DeclaredTable, readWorkbook, type SheetEntry, tablesOf, type Workbook } from './workbook.js';

const MAX_SHEETS_TRIED = 50;

/** What a first reading of a sheet has found. */
interface Survey {
  entry: SheetEntry;
  header: Header;
  width: number;
  merges: Range[];
  tables: DeclaredTable[];
  /** Whether a formula's 0 may only stand in for its value. */
  doubtsZeros: boolean;
}

async function surveyOf(workbook: Workbook, entry: SheetEntry, clues: HeaderClues): Promise<Survey> {
  const [start, merges]: [Row[], Range[]] = [[], []];
  const find = (): Header => findHeader(`The sheet ${quote(entry.name)} of ${workbook.archive.name}`, [start], clues);
  let header: Header | undefined;
  let [width, isComputed, rowsLeft] = [0, false, HEADER_WITHIN_ROWS];
  for await (const { line, cells, hasOtherFormulas } of readSheet(workbook, entry, merges)) {
    const length = Math.max(...cells.keys()) + 1;
    width = Math.max(width, length);
    isComputed ||= hasOtherFormulas;
    const isAbove = line < (clues.line ?? 1);
    if (isAbove ? start.length < HEADER_WITHIN_ROWS : rowsLeft-- > 0)
      start.push({ line, cells: Array.from({ length }, (_, column) => cells.get(column)?.trim() ?? '') });
    else if (!isAbove) header ??= find();
  }
  header ??= find();
  const doubtsZeros = workbook.asksToCompute || !isComputed;
  return { entry, header, width, merges, tables: await tablesOf(workbook, entry), doubtsZeros };
}

/** Of two tables side by side, the longer has data beside the other's totals. */
function totalsLineOf({ tables, header }: Survey): number | undefined {
  const [longest] = tables
    .filter(({ range }) => range.firstLine === header.line)
    .sort((a, b) => b.range.lastLine - a.range.lastLine || Number(a.hasTotals) - Number(b.hasTotals));
  return longest?.hasTotals ? longest.range.lastLine : undefined;
}

/** One sheet of a workbook. */
export class XlsxTable implements Table {
  private constructor(
    private readonly workbook: Workbook,
    private readonly survey: Survey,
    private readonly wanted: Set<string>,
    private readonly leaveOut: DoubtKind[] | undefined,
  ) {}

  /** With no sheet named, takes the first visible one that has the wanted columns. */
  static async open(source: Source, { sheet, leaveOut }: Reading, clues: HeaderClues): Promise<XlsxTable> {
    const workbook = await readWorkbook(await Archive.open(source));
    const entries = workbook.sheets.filter(({ name, isHidden }) =>
      sheet === undefined ? !isHidden : columnKey(name) === columnKey(sheet),
    );
    const wanted = new Set(clues.wanted.map(columnKey));
    let refusal: unknown;
    for (const entry of entries.slice(0, MAX_SHEETS_TRIED)) {
      try {
        return new XlsxTable(workbook, await surveyOf(workbook, entry, clues), wanted, leaveOut);
      } catch (error) {
        if (!(error instanceof MissingColumn)) throw error;
        refusal ??= error;
      }
    }
    const names = workbook.sheets.slice(0, 20).map(({ name }) => quote(name));
    const lack = sheet === undefined ? 'only hidden sheets. Choose one of' : `no sheet ${quote(sheet)}, only`;
    throw (refusal as Error | undefined) ?? new UsageError(`${source.name} has ${lack} ${names.join(', ')}.`);
  }

  get extension(): string {
    return this.workbook.extension;
  }

  get header(): Header {
    return this.survey.header;
  }

  get sheet(): string {
    return this.survey.entry.name;
  }

  get sheets(): string[] {
    return this.workbook.sheets.filter(({ isHidden }) => !isHidden).map(({ name }) => name);
  }

  /** A cell that is merged over several rows counts in each. */
  async *rows(): AsyncGenerator<Row> {
    const { entry, header, merges, doubtsZeros } = this.survey;
    const tall = merges.filter(({ firstLine, lastLine }) => lastLine > firstLine);
    const beginning = Map.groupBy(tall, ({ firstLine }) => firstLine);
    const carried = new Map<number, { text: string; lastLine: number }>();
    const { cells: titles, names } = header;
    const blankRow = rowMaker(`The sheet ${quote(entry.name)} of ${this.workbook.archive.name}`, titles.length);
    const isWanted = titles.map((title, at) => [title, names[at] ?? ''].some((one) => this.wanted.has(columnKey(one))));
    const isRead = (column: number): boolean => this.wanted.size === 0 || isWanted[column] === true;
    const totalsLine = totalsLineOf(this.survey);
    for await (const { line, cells: stored, isHidden, zeroFormulas } of readSheet(this.workbook, entry)) {
      if (line <= header.line) continue;
      for (const { firstColumn: column, lastLine } of beginning.get(line) ?? [])
        if (column < titles.length) carried.set(column, { text: stored.get(column) ?? '', lastLine });
      const cells = blankRow(stored.size);
      for (const [column, { text, lastLine }] of carried) {
        if (line <= lastLine) cells[column] = text;
        else carried.delete(column);
      }
      for (const [column, text] of stored) if (text !== null && column < titles.length) cells[column] = text;
      const row: Row = { line, cells };
      if (isHidden) row.doubts = ['hidden'];
      if (doubtsZeros && zeroFormulas.some(isRead)) row.doubts = [...(row.doubts ?? []), 'uncomputed'];
      const result =
        line === totalsLine
          ? { line, cells, skipReason: "Left out, since the row holds the table's totals." }
          : judged(row, header, this.leaveOut);
      for (const [column, text] of result.skipReason ? [] : stored)
        if (text === null && isWanted[column]) throw this.unsaved(column, line);
      if (![...stored.keys(), ...carried.keys()].every((column) => isBlank(cells[column] ?? ''))) yield result;
    }
  }

  withColumns(titles: string[], added: AsyncIterator<NewCells, undefined>): AsyncIterable<Buffer> {
    const { entry: sheet, header, width, merges, tables } = this.survey;
    const firstColumn = merges
      .filter(({ lastLine, lastColumn }) => lastLine >= header.line && lastColumn < MAX_COLUMNS)
      .reduce((first, { lastColumn }) => Math.max(first, lastColumn + 1), width);
    const extension = { sheet, firstColumn, titles: { line: header.line, cells: titles }, added };
    return extendedWorkbook(this.workbook, tables, extension);
  }

  withCells(firstColumn: number, changes: AsyncIterator<NewCells, undefined>): AsyncIterable<Buffer> {
    return editedWorkbook(this.workbook.archive, [[this.survey.entry.path, refillEdit(firstColumn, changes)]]);
  }

  private unsaved(column: number, line: number): UsageError {
    return new UsageError(
      `In ${this.workbook.archive.name}, the cell ${referenceTo(column, line)} has a formula whose value was not saved. Open it in a spreadsheet program, and save it again.`,
    );
  }
}
