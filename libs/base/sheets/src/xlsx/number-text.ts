import { format, getFormatInfo } from 'numfmt';

/** A workbook names these formats only by number. Those that are not listed show a plain number. */
export const BUILT_IN_FORMATS = new Map<number, string>([
  [9, '0%'],
  [10, '0.00%'],
  ...[14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 34, 35, 36, 50, 51, 52, 53, 54, 55, 56, 57, 58].map(
    (id) => [id, 'yyyy-mm-dd'] as const,
  ),
  ...[18, 19, 20, 21, 32, 33, 45].map((id) => [id, 'hh:mm:ss'] as const),
  [46, '[h]:mm:ss'],
  [47, 'mm:ss.0'],
]);

const DAYS_FROM_1900_TO_1904 = 1462;
/** A longer time in a clock's format is a date whose day is not shown. */
const MAX_CLOCK_DAYS = 366;
const NUMBER = /\d[\d,]*(?:\.\d*)?|\.\d+/g;

function digitsOf(value: number): string {
  return String(Number(value.toPrecision(15)));
}

function dateText(serial: number, pattern: string, isClock: boolean, is1904: boolean): string | undefined {
  const seconds = `ss${/s(\.0{1,3})/i.exec(pattern)?.[1] ?? ''}`;
  const [sign, days] = [serial < 0 ? '-' : '', Math.abs(serial)];
  if (/\[[hms]+\]/i.test(pattern)) return sign + format(`[h]:mm:${seconds}`, days);
  if (isClock && days < MAX_CLOCK_DAYS) return sign + format(`[hh]:mm:${seconds}`, days);
  if (serial < 0) return undefined;
  if (serial < 1) return format(`hh:mm:${seconds}`, serial);
  const day = serial + (is1904 ? DAYS_FROM_1900_TO_1904 : 0);
  return format(Number.isInteger(serial) ? 'yyyy-mm-dd' : `yyyy-mm-dd hh:mm:${seconds}`, day);
}

/** What the cell shows, with the digits that its format rounds away. Undefined if the format does more than round. */
function unrounded(shown: string, plain: string, scale: number): string | undefined {
  const size = Math.abs(Number(plain)) * scale;
  const [number = '', ...others] = shown.match(NUMBER) ?? [];
  const shownSize = Number(number.replaceAll(',', ''));
  if (number !== '' && others.length === 0 && Math.abs(shownSize - size) < 0.501 && size < 1e15)
    return digitsOf(shownSize) === digitsOf(size) ? shown : shown.replace(number, digitsOf(size));
  // Such as a phone number, whose digits stand in groups.
  return shown.replace(/\D/g, '').includes(plain.replace(/\D/g, '').replace(/^0+(?=.)/, '')) ? shown : undefined;
}

/**
 * A number as its cell shows it, with its leading zeros, percent or currency, and also with all its digits and its sign.
 * A date is written year first, since 01/02 means two things.
 */
export function numberText(stored: string, pattern: string | undefined, is1904: boolean): string {
  const value = Number(stored);
  // A long id that a program has written keeps its digits.
  const plain = /^-?\d+$/.test(stored) || !Number.isFinite(value) ? stored : digitsOf(value);
  if (pattern === undefined || !Number.isFinite(value)) return plain;
  try {
    const { isDate, isPercent, type } = getFormatInfo(pattern);
    if (isDate) return dateText(value, pattern, type === 'time', is1904) ?? plain;
    const shown = unrounded(format(pattern, value).trim(), plain, isPercent ? 100 : 1) ?? plain;
    // Some formats show a loss only by its colour.
    return value < 0 && !/^\D*[-−(]|[-−][^\d−-]*$/.test(shown) ? `-${shown}` : shown;
  } catch {
    return plain;
  }
}
