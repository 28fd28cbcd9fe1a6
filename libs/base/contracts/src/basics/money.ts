import { z } from 'zod';

/** Billionths of a US dollar. Every amount inside Sluice is one of these. */
export type Nanos = bigint;

const NANO_DIGITS = 9;
/** Keeps the sum of any few amounts inside Postgres's bigint. */
export const MAX_NANOS: Nanos = 1_000_000_000n * 10n ** 9n;

const DECIMAL = /^(\d{1,30})(?:\.(\d{1,60}))?(?:e([+-]?\d{1,3}))?$/i;

const POWERS_OF_TEN = Array.from({ length: 32 }, (_, exponent) => 10n ** BigInt(exponent));

function powerOfTen(exponent: number): bigint {
  return POWERS_OF_TEN[exponent] ?? 10n ** BigInt(exponent);
}

/**
 * Reads a non-negative decimal as a whole number of 10^-digits, without floating-point arithmetic.
 * Returns undefined for anything else, and with `exact` for a value that has more digits.
 */
export function parseDecimal(value: unknown, digits: number, rounding: 'exact' | 'nearest' | 'up'): bigint | undefined {
  if (typeof value !== 'string' && typeof value !== 'number') return undefined;
  const match = DECIMAL.exec(String(value));
  if (!match) return undefined;
  const [, whole = '', fraction = '', exponent = '0'] = match;
  const mantissa = BigInt(whole + fraction);
  const shift = digits + Number(exponent) - fraction.length;
  if (shift >= 0) return mantissa * powerOfTen(shift);
  const divisor = powerOfTen(-shift);
  if (rounding === 'exact') return mantissa % divisor === 0n ? mantissa / divisor : undefined;
  return rounding === 'up' ? divideUp(mantissa, divisor) : divideNearest(mantissa, divisor);
}

export function formatDecimal(amount: bigint, digits: number, minFractionDigits = 0): string {
  const text = (amount < 0n ? -amount : amount).toString().padStart(digits + 1, '0');
  const fraction = text
    .slice(-digits)
    .replace(/(?<!0)0+$/, '')
    .padEnd(minFractionDigits, '0');
  return `${amount < 0n ? '-' : ''}${text.slice(0, -digits)}${fraction ? `.${fraction}` : ''}`;
}

export function parseUsd(value: unknown, rounding: 'exact' | 'nearest' = 'exact'): Nanos | undefined {
  return parseDecimal(value, NANO_DIGITS, rounding);
}

export function formatUsd(amount: Nanos): string {
  return formatDecimal(amount, NANO_DIGITS, 2);
}

export function divideUp(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor - 1n) / divisor;
}

export function divideNearest(dividend: bigint, divisor: bigint): bigint {
  return (dividend + divisor / 2n) / divisor;
}

export function largest(...amounts: bigint[]): bigint {
  return amounts.reduce((a, b) => (b > a ? b : a), 0n);
}

export function sum(amounts: Iterable<bigint>): bigint {
  let total = 0n;
  for (const amount of amounts) total += amount;
  return total;
}

const USD_EXPECTED = 'Expected US dollars from 0 to 1000000000 with at most nine decimals, such as "12.50"';

export const usdInputSchema = z.union([z.string(), z.number()], { error: USD_EXPECTED }).transform((value, context) => {
  const nanos = parseUsd(value);
  if (nanos !== undefined && nanos <= MAX_NANOS) return nanos;
  context.addIssue({ code: 'custom', message: USD_EXPECTED });
  return z.NEVER;
});

export const usdSchema = z.string().meta({ description: 'US dollars, as a decimal string', example: '12.50' });
