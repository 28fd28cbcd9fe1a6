import { stringify } from 'csv-stringify/sync';

/** Excel reads UTF-8 only after this. */
export const CSV_MARK = '\ufeff';

/** A spreadsheet runs a cell that starts like a formula. A plain number is harmless, and stays a number. */
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) && !/^[+-]?[\d.,]+$/.test(cell) ? `'${cell}` : cell;
}

/** A phone number or a list's dash calls nothing, so a person's own cell stays as it is unless it could. */
export function couldCall(cell: string): boolean {
  return /^\s*[=＝]/.test(cell) || (/^\s*[+\-@＋－＠]/.test(cell) && /\p{L}/u.test(cell) && /[(!|]/.test(cell));
}

/**
 * Quoted throughout, so that a spreadsheet that splits on another sign cannot start a cell in mid-text. `cells` come after
 * `ownCells`, or take the place of those from `column` on.
 */
export function csvRow(cells: string[], delimiter = ',', ownCells: string[] = [], column = ownCells.length): string {
  const own = ownCells.map((cell) => (couldCall(cell) ? `'${cell}` : cell));
  const all = own.toSpliced(column, cells.length, ...cells.map(asText));
  return stringify([all], { delimiter, quoted: true, record_delimiter: '\r\n' });
}
