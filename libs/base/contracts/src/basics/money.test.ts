import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { formatUsd, MAX_NANOS, parseUsd, usdInputSchema } from './money.js';

test('any amount reads back as it was printed', () => {
  fc.assert(
    fc.property(fc.bigInt(0n, MAX_NANOS), (amount) => parseUsd(formatUsd(amount)) === amount),
    { seed: 1 },
  );
});

test('a decimal is read as its digits say, in any notation, or not at all', () => {
  const digits = (maxLength) => fc.string({ unit: fc.constantFrom(...'0123456789'), minLength: 1, maxLength });
  fc.assert(
    fc.property(digits(9), digits(9), digits(5), (whole, fraction, beyond) => {
      const nine = fraction.padEnd(9, '0');
      const amount = BigInt(whole + nine);
      expect([parseUsd(`${whole}.${fraction}`), parseUsd(`${whole}${fraction}e-${fraction.length}`)]).toEqual([
        amount,
        amount,
      ]);
      expect(parseUsd(`${whole}.${nine}${beyond}`)).toBe(Number(beyond) === 0 ? amount : undefined);
      expect(parseUsd(`${whole}.${nine}${beyond}`, 'nearest')).toBe(amount + (beyond >= '5' ? 1n : 0n));
    }),
    { seed: 1 },
  );
  fc.assert(
    fc.property(fc.oneof(fc.anything(), fc.string({ unit: fc.constantFrom(...'0019.eE+- ,x') })), (value) => {
      const { data } = usdInputSchema.safeParse(value);
      if (data !== undefined) expect(Number(data) / 1e9).toBeCloseTo(Number(value), 5);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("an upstream's floats are read without drift", () => {
  expect([0.1 + 0.2, 1.5e-7, 4e-10, 5e-10].map((value) => parseUsd(value, 'nearest'))).toEqual([
    300_000_000n,
    150n,
    0n,
    1n,
  ]);
});

test.each(['', '-1', '1,5', '$1', 'NaN', '0.0000000001', '1e10', ' 1', Infinity, null])('%j is no limit', (value) => {
  expect(usdInputSchema.safeParse(value).success).toBe(false);
});
