import type { Options } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { HEADER_WITHIN_ROWS, MAX_HEADER_LENGTH } from './header.js';
import type { Row } from './table.js';
import { isBlank } from './text/index.js';

export const CSV_OPTIONS = { record_delimiter: '\n', relax_quotes: true, relax_column_count: true, ltrim: true };

export interface CsvRow extends Row {
  delimiter: string;
}

/** The parser must trim them to find the quote in `a, "b, c"`. `raw` is the record as the file has it. */
export function withLeadingSpaces(cells: string[], raw: string, delimiter: string): string[] {
  const spaces = delimiter === '\t' ? /[^\S\t\n]*/y : /[^\S\n]*/y;
  let at = 0;
  return cells.map((cell) => {
    spaces.lastIndex = at;
    const lead = spaces.exec(raw)?.[0] ?? '';
    const isQuoted = raw[at + lead.length] === '"';
    const end = raw.indexOf(delimiter, at + lead.length + cell.length + (isQuoted ? cell.split('"').length + 1 : 0));
    at = end < 0 ? raw.length : end + 1;
    return isQuoted ? cell : lead + cell;
  });
}

function firstRecord(text: string, options: Options): string[] | undefined {
  try {
    return parse(text, { ...CSV_OPTIONS, ...options, to: 1 })[0];
  } catch {
    return undefined;
  }
}

function cellsAt(lines: string[], at: number, delimiter: string): string[] {
  const line = lines[at] ?? '';
  // The parser takes a second for every few megabytes that it trims.
  if (!line.includes('"')) return line.split(delimiter);
  const inLine = firstRecord(line, { delimiter });
  if (inLine) return withLeadingSpaces(inLine, line, delimiter);
  let text = line;
  for (let next = at + 1; next < lines.length && text.length <= MAX_HEADER_LENGTH; next++) text += `\n${lines[next]}`;
  // Read strictly, so that a stray quote in a title cannot swallow the header.
  return firstRecord(text.slice(0, MAX_HEADER_LENGTH), { delimiter, relax_quotes: false }) ?? [line];
}

/** The first rows of a file. One begins on `headerLine`, whatever is above it. */
export function firstRows(lines: string[], delimiter: string, headerLine = 1): CsvRow[] {
  const rows: CsvRow[] = [];
  const above = lines.slice(0, headerLine - 1);
  for (let at = 0, left = HEADER_WITHIN_ROWS; at < lines.length && left > 0; at++) {
    if (isBlank(lines[at] ?? '')) continue;
    const line = at + 1;
    const cells = cellsAt(line < headerLine ? above : lines, at, delimiter);
    at += cells.reduce((breaks, cell) => breaks + cell.split('\n').length - 1, 0);
    rows.push({ line, lastLine: at + 1, cells, delimiter });
    if (line >= headerLine) left--;
  }
  return rows;
}
