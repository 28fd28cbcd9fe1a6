import { messageOf, UsageError } from '@sluice/contracts';
import { CSV_MARK, csvRow, isBlank } from './text/index.js';
import { CsvError, type Info, parse } from 'csv-parse';
import { pipeline, Readable } from 'node:stream';
import { CSV_OPTIONS, type CsvRow, firstRows, withLeadingSpaces } from './csv-records.js';
import { judged } from './doubts.js';
import { findHeader, HEADER_WITHIN_ROWS, type HeaderClues, MAX_HEADER_LENGTH } from './header.js';
import { type Source, textLines } from './source.js';
import { type Header, type NewCells, type Reading, type Row, rowMaker, type Table, textOfCell } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** With one column, a comma in a prompt is just a comma. No text has this character. */
const NO_DELIMITER = '\0';

/** Cells with line breaks make the first rows take more lines. */
const HEADER_WITHIN_LINES = 200;

async function firstLinesOf(source: Source, headerLine = 1): Promise<string[]> {
  if (headerLine > HEADER_WITHIN_LINES)
    throw new UsageError(`The columns' names must be within the first ${HEADER_WITHIN_LINES} lines of ${source.name}.`);
  const start: string[] = [];
  let length = 0;
  for await (const lines of textLines(source))
    for (const line of lines) {
      const count = start.push(line);
      const isEnough = (length += line.length) > MAX_HEADER_LENGTH && count >= Math.max(HEADER_WITHIN_ROWS, headerLine);
      if (isEnough || count >= HEADER_WITHIN_LINES) return start;
    }
  return start;
}

/** The true delimiter splits the most rows into one number of cells. Decimal commas split them too, but not the header. */
function evennessOf(rows: Row[]): number {
  const byWidth = Map.groupBy(rows, ({ cells }) => cells.length);
  return Math.max(0, ...Array.from(byWidth, ([width, { length }]) => (width > 1 ? length + width / 1e4 : 0)));
}

/** In a file of one column, a comma with a space after it is a sentence's. Elsewhere the header has such commas too. */
function isOneColumnOfProse(lines: string[]): boolean {
  const first = lines.find((line) => !isBlank(line)) ?? '';
  return DELIMITERS.every((sign) => !first.includes(sign)) && lines.every((line) => !/[,;](?! )|[\t|]/.test(line));
}

/** A CSV file as spreadsheets save it. */
export class CsvTable implements Table {
  readonly extension = 'csv';
  readonly sheet = null;
  readonly sheets = [];

  private constructor(
    private readonly source: Source,
    readonly header: Header & CsvRow,
    private readonly reading: Reading,
    /** Its first line, if that names the delimiter. */
    private readonly declaration: string | undefined,
  ) {}

  static async open(source: Source, reading: Reading, clues: HeaderClues): Promise<CsvTable> {
    const start = await firstLinesOf(source, clues.line);
    const declaration = /^"?(sep=.)/i.exec(start[0] ?? '')?.[1];
    if (declaration) start[0] = '';
    // The comma comes last among equals, since it is the one that texts and numbers have too.
    const readings = DELIMITERS.toReversed()
      .map((delimiter) => firstRows(start, delimiter, clues.line))
      .sort((a, b) => evennessOf(b) - evennessOf(a));
    if (isOneColumnOfProse(start.slice(0, HEADER_WITHIN_ROWS)))
      readings.unshift(firstRows(start, NO_DELIMITER, clues.line));
    return new CsvTable(source, findHeader(source.name, readings, clues), reading, declaration);
  }

  withColumns(titles: string[], added: AsyncIterator<NewCells, undefined>): AsyncGenerator<string> {
    return this.written(titles, added);
  }

  withCells(firstColumn: number, changes: AsyncIterator<NewCells, undefined>): AsyncGenerator<string> {
    return this.written([], changes, firstColumn);
  }

  /** Its titles and its empty lines stay, so each row keeps its number. */
  private async *written(
    titles: string[],
    added: AsyncIterator<NewCells, undefined>,
    column?: number,
  ): AsyncGenerator<string> {
    const { header, declaration } = this;
    const width = header.cells.length;
    const delimiter = width > 1 ? header.delimiter : (declaration?.at(-1) ?? ',');
    yield CSV_MARK + (declaration ?? '');
    let lastLine = 0;
    for (const row of [...header.above, header]) {
      yield '\r\n'.repeat(row.line - lastLine - 1) + csvRow(row === header ? titles : [], delimiter, row.cells);
      lastLine = row.lastLine ?? row.line;
    }
    for await (const row of this.records(true)) {
      const cells = ((await added.next()).value?.cells ?? []).map(textOfCell);
      yield '\r\n'.repeat(row.line - lastLine - 1) + csvRow(cells, delimiter, row.cells, column);
      lastLine = row.lastLine ?? row.line;
    }
  }

  async *rows(): AsyncGenerator<Row> {
    for await (const { line, cells } of this.records(false))
      yield judged({ line, cells }, this.header, this.reading.leaveOut);
  }

  /** Leaves out empty rows, and fills short ones. */
  private async *records(keepsSpaces: boolean): AsyncGenerator<Row> {
    const { name } = this.source;
    const { cells: titles, lastLine: headerEnd = 0 } = this.header;
    const width = titles.length;
    const delimiter = width === 1 ? NO_DELIMITER : this.header.delimiter;
    const blankRow = rowMaker(name, width);
    let lastLine = headerEnd;
    try {
      for await (const { record, info, raw } of this.parsedFrom(headerEnd, delimiter, keepsSpaces)) {
        const line = lastLine + 1;
        lastLine = headerEnd + info.lines;
        if (record.every(isBlank)) continue;
        if (!this.reading.takesLongRows && !record.slice(width).every(isBlank)) {
          throw new UsageError(
            `${name}, line ${line}: The row has ${record.length} cells, but the header has ${width}. Put text with a "${delimiter}" in double quotes, or give each column a title.`,
          );
        }
        const cells = raw === undefined ? record : withLeadingSpaces(record, raw, delimiter);
        yield {
          line,
          lastLine,
          cells: cells.length >= width ? cells.slice(0, width) : Object.assign(blankRow(cells.length), cells),
        };
      }
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const reason = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'A double quote is never closed' : messageOf(error);
      throw new UsageError(`${name}, line ${lastLine + 1} or later: ${reason}.`);
    }
  }

  private parsedFrom(
    skippedLines: number,
    delimiter: string,
    raw: boolean,
  ): AsyncIterable<{ record: string[]; info: Info; raw?: string }> {
    const { source } = this;
    async function* body(): AsyncGenerator<string> {
      let toSkip = skippedLines;
      for await (const lines of textLines(source)) {
        yield lines
          .slice(toSkip)
          .map((line) => `${line}\n`)
          .join('');
        toSkip = Math.max(0, toSkip - lines.length);
      }
    }
    // A quote that is never closed would otherwise take in the whole file.
    const parser = parse({ ...CSV_OPTIONS, delimiter, raw, info: true, max_record_size: source.maxLineBytes });
    return pipeline(Readable.from(body()), parser, () => undefined);
  }
}
