import { messageOf, UsageError } from '@sluice/contracts';
import { isBlank } from '@sluice/text';
import { CsvError, type Info, parse } from 'csv-parse';
import { parse as parseNow } from 'csv-parse/sync';
import { pipeline, Readable } from 'node:stream';
import { type Source, textLines } from './source.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** Exports often have a title or notes above the header. */
const HEADER_WITHIN_LINES = 20;
/** With one column, a comma in a prompt is just a comma. No text has this character. */
const NO_DELIMITER = '\0';

export interface Row {
  /** The physical line on which the row starts. */
  line: number;
  cells: string[];
}

export function columnKey(name: string): string {
  return name.normalize().trim().replace(/\s+/g, ' ').toLowerCase();
}

function cellsOf(line: string, delimiter: string): string[] {
  try {
    return parseNow(line, { delimiter, relax_quotes: true, trim: true })[0] ?? [];
  } catch {
    return [];
  }
}

/** A CSV file as spreadsheets save it. Its header is the first line that names all the wanted columns. */
export class CsvTable {
  private constructor(
    private readonly source: Source,
    readonly header: string[],
    private readonly headerLine: number,
    readonly delimiter: string,
  ) {}

  static async open(source: Source, wanted: string[], hint: string): Promise<CsvTable> {
    const start: string[] = [];
    for await (const lines of textLines(source)) if (start.push(...lines.slice(0, 1000)) >= HEADER_WITHIN_LINES) break;
    const candidates = start
      .slice(0, HEADER_WITHIN_LINES)
      .flatMap((line, index) =>
        isBlank(line) || /^"?sep=/i.test(line)
          ? []
          : DELIMITERS.map((delimiter) => ({ header: cellsOf(line, delimiter), line: index + 1, delimiter })).sort(
              (a, b) => b.header.length - a.header.length,
            ),
      );
    const countOf = (header: string[], name: string): number =>
      header.filter((cell) => columnKey(cell) === columnKey(name)).length;
    const found = candidates.find(({ header }) => wanted.every((name) => countOf(header, name) > 0));
    if (!found) {
      const header = candidates[0]?.header;
      if (!header) throw new UsageError(`${source.path} is empty.`);
      const missing = wanted.find((name) => countOf(header, name) === 0) ?? '';
      throw new UsageError(
        `${source.path} has no column "${missing}", only ${JSON.stringify(header).slice(1, -1).slice(0, 300)}.${hint}`,
      );
    }
    const twice = wanted.find((name) => countOf(found.header, name) > 1);
    if (twice !== undefined) throw new UsageError(`${source.path} has two columns named "${twice}".`);
    return new CsvTable(source, found.header, found.line, found.delimiter);
  }

  /** Leaves out empty rows, and fills short ones. A row with too many cells is refused, since its columns have slipped. */
  async *rows(): AsyncGenerator<Row> {
    const { path } = this.source;
    const width = this.header.length;
    let lastLine = this.headerLine;
    try {
      for await (const { record, info } of this.records()) {
        const line = lastLine + 1;
        lastLine = this.headerLine + info.lines;
        if (record.every(isBlank)) continue;
        if (!record.slice(width).every(isBlank)) {
          throw new UsageError(
            `${path}, line ${line}: The row has ${record.length} cells, but the header has ${width}. Put text with a "${this.delimiter}" in double quotes.`,
          );
        }
        yield { line, cells: this.header.map((_, index) => record[index] ?? '') };
      }
    } catch (error) {
      if (!(error instanceof CsvError)) throw error;
      const reason = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'A double quote is never closed' : messageOf(error);
      throw new UsageError(`${path}, line ${lastLine + 1} or later: ${reason}.`);
    }
  }

  private records(): AsyncIterable<{ record: string[]; info: Info }> {
    const { source, headerLine } = this;
    async function* body(): AsyncGenerator<string> {
      let toSkip = headerLine;
      for await (const lines of textLines(source)) {
        yield lines
          .slice(toSkip)
          .map((line) => `${line}\n`)
          .join('');
        toSkip = Math.max(0, toSkip - lines.length);
      }
    }
    const delimiter = this.header.length === 1 ? NO_DELIMITER : this.delimiter;
    const parser = parse({
      delimiter,
      record_delimiter: '\n',
      relax_quotes: true,
      relax_column_count: true,
      ltrim: true,
      info: true,
    });
    return pipeline(Readable.from(body()), parser, () => undefined);
  }
}
