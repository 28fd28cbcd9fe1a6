import { messageOf, UsageError } from '@sluice/contracts';
import { CSV_MARK, csvRow, isBlank } from './text/index.js';
import { CsvError, type Info, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { pipeline, Readable } from 'node:stream';
import { type Source, textLines } from './source.js';
import {
  findHeader,
  HEADER_WITHIN_LINES,
  type HeaderClues,
  type NewCells,
  type Row,
  rowMaker,
  type Table,
  textOfCell,
} from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** With one column, a comma in a prompt is just a comma. No text has this character. */
const NO_DELIMITER = '\0';

function cellsOf(line: string, delimiter: string): string[] {
  // The parser takes a second for every few megabytes that it trims.
  if (!line.includes('"')) return line.split(delimiter).map((cell) => cell.trim());
  try {
    return parseNow(line, { delimiter, relax_quotes: true, trim: true })[0] ?? [];
  } catch {
    return [];
  }
}

/** In a file of one column, a comma with a space after it is a sentence's. Elsewhere the header has such commas too. */
function isOneColumnOfProse(lines: string[], first: string): boolean {
  return DELIMITERS.every((sign) => !first.includes(sign)) && lines.every((line) => !/[,;](?! )|[\t|]/.test(line));
}

/** A CSV file as spreadsheets save it. */
export class CsvTable implements Table {
  readonly extension = 'csv';
  readonly sheet = null;
  readonly sheets = [];

  private constructor(
    private readonly source: Source,
    readonly header: Row,
    private readonly delimiter: string,
  ) {}

  static async open(source: Source, clues: HeaderClues): Promise<CsvTable> {
    let start: string[] = [];
    for await (const lines of textLines(source)) if (start.push(...lines.slice(0, 1000)) >= HEADER_WITHIN_LINES) break;
    start = start.slice(0, HEADER_WITHIN_LINES).map((line) => (/^"?sep=/i.test(line) ? '' : line));
    const readings = DELIMITERS.map((delimiter) =>
      start.map((line, index) => ({
        cells: isBlank(line) ? [] : cellsOf(line, delimiter),
        line: index + 1,
        delimiter,
      })),
    );
    // The true delimiter splits the most lines into one number of cells. Decimal commas split them too, but not the header.
    const evenness = (rows: Row[]): number =>
      Math.max(
        0,
        ...[...Map.groupBy(rows, ({ cells }) => cells.length)].map(([width, { length }]) =>
          width > 1 ? length + width / 1e4 : 0,
        ),
      );
    // The comma comes last among equals, since it is the one that texts and numbers have too.
    const [likeliest = []] = readings.toReversed().sort((a, b) => evenness(b) - evenness(a));
    const firstLine = start.findIndex((line) => !isBlank(line));
    const isGuess = clues.wanted.length === 0;
    const line =
      clues.line ??
      (isGuess && firstLine >= 0 && isOneColumnOfProse(start, start[firstLine] ?? '') ? firstLine + 1 : undefined);
    const candidates = isGuess
      ? likeliest
      : readings.flat().sort((a, b) => a.line - b.line || b.cells.length - a.cells.length);
    const header = findHeader(source.name, candidates, { ...clues, line });
    return new CsvTable(source, header, header.delimiter);
  }

  async *withColumns(titles: string[], added: AsyncIterator<NewCells, undefined>): AsyncGenerator<string> {
    yield CSV_MARK + csvRow([...this.header.cells, ...titles], this.delimiter);
    for await (const { cells } of this.rows())
      yield csvRow([...cells, ...((await added.next()).value?.cells ?? []).map(textOfCell)], this.delimiter);
  }

  /** Leaves out empty rows, and fills short ones. A row with too many cells is refused, since its columns have slipped. */
  async *rows(): AsyncGenerator<Row> {
    const { name } = this.source;
    const width = this.header.cells.length;
    const blankRow = rowMaker(name, width);
    let lastLine = this.header.line;
    try {
      for await (const { record, info } of this.records()) {
        const line = lastLine + 1;
        lastLine = this.header.line + info.lines;
        if (record.every(isBlank)) continue;
        if (!record.slice(width).every(isBlank)) {
          throw new UsageError(
            `${name}, line ${line}: The row has ${record.length} cells, but the header has ${width}. Put text with a "${this.delimiter}" in double quotes.`,
          );
        }
        yield {
          line,
          cells: record.length >= width ? record.slice(0, width) : Object.assign(blankRow(record.length), record),
        };
      }
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const reason = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'A double quote is never closed' : messageOf(error);
      throw new UsageError(`${name}, line ${lastLine + 1} or later: ${reason}.`);
    }
  }

  private records(): AsyncIterable<{ record: string[]; info: Info }> {
    const { source, header } = this;
    async function* body(): AsyncGenerator<string> {
      let toSkip = header.line;
      for await (const lines of textLines(source)) {
        yield lines
          .slice(toSkip)
          .map((line) => `${line}\n`)
          .join('');
        toSkip = Math.max(0, toSkip - lines.length);
      }
    }
    const delimiter = this.header.cells.length === 1 ? NO_DELIMITER : this.delimiter;
    const parser = parse({
      delimiter,
      record_delimiter: '\n',
      relax_quotes: true,
      relax_column_count: true,
      ltrim: true,
      info: true,
      // A quote that is never closed would otherwise take in the whole file.
      max_record_size: source.maxLineBytes,
    });
    return pipeline(Readable.from(body()), parser, () => undefined);
  }
}
