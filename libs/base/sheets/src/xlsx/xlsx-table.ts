import { quote, UsageError } from '@sluice/contracts';
import { isBlank } from '../text/index.js';
import type { Source } from '../source.js';
import {
  columnKey,
  findHeader,
  HEADER_WITHIN_LINES,
  type HeaderClues,
  MissingColumn,
  type NewCells,
  type Row,
  rowMaker,
  type Table,
} from '../table.js';
import { Archive } from './archive.js';
import { referenceTo } from './cell-text.js';
import { type Merge, readSheet } from './sheet-reader.js';
import { extendedWorkbook } from './sheet-writer.js';
import { readWorkbook, type SheetEntry, type Workbook } from './workbook.js';

const MAX_SHEETS_TRIED = 50;

/** One sheet of a workbook. */
export class XlsxTable implements Table {
  readonly extension = 'xlsx';

  private constructor(
    private readonly workbook: Workbook,
    private readonly entry: SheetEntry,
    readonly header: Row,
    private readonly wanted: Set<string>,
    private readonly width: number,
    private readonly merges: Merge[],
  ) {}

  /** With no sheet named, takes the first visible one that has the wanted columns. */
  static async open(source: Source, sheet: string | undefined, clues: HeaderClues): Promise<XlsxTable> {
    const workbook = await readWorkbook(await Archive.open(source));
    const entries = workbook.sheets.filter(({ name, isHidden }) =>
      sheet === undefined ? !isHidden : columnKey(name) === columnKey(sheet),
    );
    let refusal: unknown;
    for (const entry of entries.slice(0, MAX_SHEETS_TRIED)) {
      try {
        return await this.survey(workbook, entry, clues);
      } catch (error) {
        if (!(error instanceof MissingColumn)) throw error;
        refusal ??= error;
      }
    }
    const names = workbook.sheets.slice(0, 20).map(({ name }) => quote(name));
    throw (
      (refusal as Error | undefined) ??
      new UsageError(`${source.name} has no sheet ${quote(sheet ?? '')}, only ${names.join(', ')}.`)
    );
  }

  private static async survey(workbook: Workbook, entry: SheetEntry, clues: HeaderClues): Promise<XlsxTable> {
    const [start, merges]: [Row[], Merge[]] = [[], []];
    const find = (): Row => findHeader(`The sheet ${quote(entry.name)} of ${workbook.archive.name}`, start, clues);
    let header: Row | undefined;
    let width = 0;
    for await (const { line, cells } of readSheet(workbook, entry, merges)) {
      const length = Math.max(...cells.keys()) + 1;
      width = Math.max(width, length);
      if (start.length < HEADER_WITHIN_LINES)
        start.push({ line, cells: Array.from({ length }, (_, column) => cells.get(column)?.trim() ?? '') });
      else header ??= find();
    }
    return new XlsxTable(workbook, entry, header ?? find(), new Set(clues.wanted.map(columnKey)), width, merges);
  }

  get sheet(): string {
    return this.entry.name;
  }

  get sheets(): string[] {
    return this.workbook.sheets.filter(({ isHidden }) => !isHidden).map(({ name }) => name);
  }

  /** A cell that is merged over several rows counts in each. */
  async *rows(): AsyncGenerator<Row> {
    const beginning = Map.groupBy(this.merges, ({ firstLine }) => firstLine);
    const carried = new Map<number, { text: string; lastLine: number }>();
    const { cells: titles } = this.header;
    const blankRow = rowMaker(`The sheet ${quote(this.entry.name)} of ${this.workbook.archive.name}`, titles.length);
    const isWanted = titles.map((title) => this.wanted.has(columnKey(title)));
    for await (const { line, cells: stored } of readSheet(this.workbook, this.entry)) {
      if (line <= this.header.line) continue;
      for (const { column, lastLine } of beginning.get(line) ?? [])
        if (column < titles.length) carried.set(column, { text: stored.get(column) ?? '', lastLine });
      const cells = blankRow(stored.size);
      for (const [column, { text, lastLine }] of carried) {
        if (line <= lastLine) cells[column] = text;
        else carried.delete(column);
      }
      for (const [column, text] of stored) {
        if (text === null && isWanted[column]) throw this.unsaved(column, line);
        if (text !== null && column < titles.length) cells[column] = text;
      }
      if (![...stored.keys(), ...carried.keys()].every((column) => isBlank(cells[column] ?? ''))) yield { line, cells };
    }
  }

  withColumns(titles: string[], added: AsyncIterator<NewCells, undefined>): AsyncIterable<Buffer> {
    const { entry: sheet, width: firstColumn, header } = this;
    return extendedWorkbook(this.workbook.archive, {
      sheet,
      firstColumn,
      titles: { line: header.line, cells: titles },
      added,
    });
  }

  private unsaved(column: number, line: number): UsageError {
    return new UsageError(
      `In ${this.workbook.archive.name}, the cell ${referenceTo(column, line)} has a formula whose value was not saved. Open it in a spreadsheet program, and save it again.`,
    );
  }
}
