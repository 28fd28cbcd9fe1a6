import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { rangeByMean, rangeByRatio } from './ranges.js';

const total = (values: number[]) => values.reduce((sum, value) => sum + value, 0);

test('a range is in order, and closes in as the sample grows', () => {
  fc.assert(
    fc.property(fc.array(fc.nat(1e9), { minLength: 1, maxLength: 50 }), fc.nat(1e5), (values, others) => {
      const { low, likely, high } = rangeByMean(values, others);
      expect([low >= 0, low <= likely, likely <= high, Number.isFinite(high)]).toEqual([true, true, true, true]);
      const wider = rangeByMean([...values, ...values, ...values], others);
      expect(wider.high).toBeLessThanOrEqual(high);
    }),
    { seed: 1 },
  );
});

test('guesses that are all wrong by one factor give the true sum, whichever lines were drawn', () => {
  const guesses = [1, 2, 3, 1000, 5000];
  const pairs = guesses.slice(0, 3).map((guess) => ({ guess, value: 1.5 * guess }));
  expect(rangeByRatio(pairs, { lines: 2, guess: total(guesses.slice(3)) })).toEqual({
    low: 9000,
    likely: 9000,
    high: 9000,
  });
});
