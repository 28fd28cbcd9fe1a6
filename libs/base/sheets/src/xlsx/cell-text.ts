import { columnLetters } from '../column-names.js';

/** Its columns count from 0, and its lines from 1. */
export interface Range {
  firstColumn: number;
  firstLine: number;
  lastColumn: number;
  lastLine: number;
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
  return `${columnLetters(column)}${line}`;
}

/** Of a text such as `A1:C9`, or `A1`. */
export function rangeIn(text = ''): Range {
  const [first = '', last = first] = text.split(':');
  const lineIn = (reference: string): number => Number(/\d{1,8}/.exec(reference)?.[0] ?? 1);
  return { firstColumn: columnIn(first), firstLine: lineIn(first), lastColumn: columnIn(last), lastLine: lineIn(last) };
}
