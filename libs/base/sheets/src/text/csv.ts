import { stringify } from 'csv-stringify/sync';

/** Excel reads UTF-8 only after this. */
export const CSV_MARK = '\ufeff';

/** A spreadsheet runs a cell that starts like a formula. A plain number is harmless, and stays a number. */
function asText(cell: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(cell) && !/^[+-]?[\d.,]+$/.test(cell) ? `'${cell}` : cell;
}

/** Quoted throughout, so that a spreadsheet that splits on another sign cannot start a cell in mid-text. */
export function csvRow(cells: string[], delimiter = ','): string {
  return stringify([cells.map(asText)], { delimiter, quoted: true, record_delimiter: '\r\n' });
}
