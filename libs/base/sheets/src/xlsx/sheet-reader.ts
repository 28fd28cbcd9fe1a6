import { MAX_SHEET_ROWS, quote, UsageError } from '@sluice/contracts';
import { MAX_COLUMNS } from '../table.js';
import type { XmlEvent } from './archive.js';
import { columnIn, type Range, rangeIn, unescapeCell } from './cell-text.js';
import { numberText } from './number-text.js';
import { RichText, type SheetEntry, type Workbook } from './workbook.js';
import { isOn } from './xml.js';

const MAX_MERGES = 100_000;

export interface SheetRow {
  line: number;
  /** By column, for the cells that hold anything. Null is a formula whose value was not saved. */
  cells: Map<number, string | null>;
  isHidden: boolean;
  /** The columns that have a formula whose saved value is 0. */
  zeroFormulas: number[];
  hasOtherFormulas: boolean;
}

/** Follows the rows and cells of a sheet, whose numbers a file may leave out. */
export class Cursor {
  line = 0;
  column = -1;

  follow(event: XmlEvent): void {
    if (event.type !== 'open') return;
    const { r: place } = event.attributes;
    if (event.name === 'row') [this.line, this.column] = [Number(place) || this.line + 1, -1];
    else if (event.name === 'c') this.column = place === undefined ? this.column + 1 : columnIn(place);
  }
}

function cellText(
  { texts, numberFormats, is1904 }: Workbook,
  { t: type, s: style = '0' }: Record<string, string>,
  stored: string,
): string {
  if (type === 's') return texts[Number(stored)] ?? '';
  if (type === 'b') return stored === '0' ? 'FALSE' : 'TRUE';
  if (type === 'd') return stored.replace(/T00:00:00(\.0+)?Z?$/, '');
  return type === undefined || type === 'n'
    ? numberText(stored.trim(), numberFormats[Number(style)], is1904)
    : unescapeCell(stored);
}

function newRow(isHidden = false): Omit<SheetRow, 'line'> {
  return { cells: new Map(), isHidden, zeroFormulas: [], hasOtherFormulas: false };
}

/** A sheet's rows that hold anything. Its `merges` are known only after the last. */
export async function* readSheet(
  workbook: Workbook,
  { name, path }: SheetEntry,
  merges: Range[] = [],
): AsyncGenerator<SheetRow> {
  const [cursor, inline] = [new Cursor(), new RichText()];
  let row = newRow();
  let cell = { attributes: {} as Record<string, string>, stored: '', hasFormula: false };
  let [isInValue, lastLine] = [false, 0];
  for await (const events of workbook.archive.events(path)) {
    for (const event of events) {
      cursor.follow(event);
      inline.add(event);
      if (event.type === 'text') cell.stored += isInValue ? event.text : '';
      else if (event.name === 'v') isInValue = event.type === 'open';
      else if (event.type === 'open') {
        if (event.name === 'c') cell = { attributes: event.attributes, stored: '', hasFormula: false };
        else if (event.name === 'row') row = newRow(isOn(event.attributes.hidden));
        else if (event.name === 'f') cell.hasFormula = true;
        else if (event.name === 'mergeCell' && merges.length < MAX_MERGES) merges.push(rangeIn(event.attributes.ref));
      } else if (event.name === 'c') {
        const { attributes, stored, hasFormula } = cell;
        const text = inline.take() || (stored && cellText(workbook, attributes, stored));
        if (text === '' && !hasFormula) continue;
        if (cursor.column >= MAX_COLUMNS)
          throw new UsageError(`The sheet ${quote(name)} uses more than ${MAX_COLUMNS} columns.`);
        if (hasFormula && Number(stored) === 0 && (attributes.t ?? 'n') === 'n') row.zeroFormulas.push(cursor.column);
        else row.hasOtherFormulas ||= hasFormula;
        row.cells.set(cursor.column, text === '' && attributes.t !== 'str' ? null : text);
      } else if (event.name === 'row' && row.cells.size > 0) {
        if (!Number.isInteger(cursor.line) || cursor.line <= lastLine || cursor.line > MAX_SHEET_ROWS)
          throw new UsageError(
            `The rows of the sheet ${quote(name)} are not numbered in order, from 1 to ${MAX_SHEET_ROWS}.`,
          );
        lastLine = cursor.line;
        yield { ...row, line: cursor.line };
        row = newRow();
      }
    }
  }
}
