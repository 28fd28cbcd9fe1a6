import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { formatUsd, MAX_NANOS, parseUsd, usdInputSchema } from './money.js';

test('any amount reads back as it was printed', () => {
  fc.assert(
    fc.property(fc.bigInt(0n, MAX_NANOS), (amount) => parseUsd(formatUsd(amount)) === amount),
    { seed: 1 },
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
