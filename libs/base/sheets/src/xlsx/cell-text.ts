import { format, isDateFormat } from 'numfmt';

/** A workbook names these formats only by number. Those that are not listed show a plain number. */
export const BUILT_IN_FORMATS = new Map<number, string>([
  [9, '0%'],
  [10, '0.00%'],
  ...[14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58].map(
    (id) => [id, 'yyyy-mm-dd'] as const,
  ),
  ...[18, 19, 20, 21, 32, 33, 45, 47].map((id) => [id, 'hh:mm:ss'] as const),
  [46, '[h]:mm:ss'],
]);

const DAYS_FROM_1900_TO_1904 = 1462;

function dateText(serial: number, pattern: string, is1904: boolean): string {
  if (/\[[hms]+\]/i.test(pattern)) return format('[h]:mm:ss', serial);
  if (serial < 1) return format('hh:mm:ss', serial);
  return format(
    Number.isInteger(serial) ? 'yyyy-mm-dd' : 'yyyy-mm-dd hh:mm:ss',
    serial + (is1904 ? DAYS_FROM_1900_TO_1904 : 0),
  );
}

/**
 * A number as its cell shows it, with its leading zeros, percent or currency, unless that would hide some of its digits.
 * A date is written year first, since 01/02 means two things.
 */
export function numberText(stored: string, pattern: string | undefined, is1904: boolean): string {
  const value = Number(stored);
  // A long id that a program has written keeps its digits.
  const plain = /^-?\d+$/.test(stored) || !Number.isFinite(value) ? stored : String(Number(value.toPrecision(15)));
  if (pattern === undefined || !Number.isFinite(value)) return plain;
  try {
    if (isDateFormat(pattern)) return value < 0 ? plain : dateText(value, pattern, is1904);
    const shown = format(pattern, value).trim();
    return shown.replace(/\D/g, '').includes(plain.replace(/\D/g, '').replace(/^0+(?=.)/, '')) ? shown : plain;
  } catch {
    return plain;
  }
}

/** Characters that XML cannot hold are written as `_x0007_`. */
export function unescapeCell(text: string): string {
  return text
    .replace(/_x([\da-f]{4})_/gi, (_all, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?/g, '\n');
}

export function escapeCell(text: string): string {
  const escape = (sign: string): string => `_x${sign.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text.toWellFormed().replace(/_(?=x[\da-f]{4}_)|[\ufffe\uffff]|(?![\t\n])\p{Cc}/giu, escape);
}

/** From 0, for a reference such as `AB12`. Four letters are already beyond any sheet. */
export function columnIn(reference: string): number {
  return (
    Array.from(/^[A-Z]{1,4}/i.exec(reference)?.[0].toUpperCase() ?? 'A').reduce(
      (sum, letter) => sum * 26 + letter.charCodeAt(0) - 64,
      0,
    ) - 1
  );
}

export function referenceTo(column: number, line: number): string {
  const letters = (index: number): string =>
    index < 0 ? '' : letters(Math.floor(index / 26) - 1) + String.fromCharCode(65 + (index % 26));
  return `${letters(column)}${line}`;
}
