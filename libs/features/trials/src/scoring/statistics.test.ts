import { describe, expect, test } from '@jest/globals';
import { differenceOf, intervalOf, verdictOf } from './statistics.js';

const MARGIN = 0.05;
const rounded = (interval: number[]) => interval.map((end) => Number(end.toFixed(4)));

// Newcombe, Statistics in Medicine 17 (1998), pages 2635 to 2650, table III.
test.each([
  [36, 12, 2, 0, [0.0569, 0.3404]],
  [20, 12, 2, 16, [0.0562, 0.3292]],
  [35, 14, 0, 1, [0.1461, 0.4175]],
  [54, 0, 0, 0, [-0.0664, 0.0664]],
])(
  'the paired interval of %d, %d, %d and %d is the published one',
  (both, candidateOnly, baselineOnly, neither, interval) => {
    expect(rounded(differenceOf({ both, candidateOnly, baselineOnly, neither }).interval)).toEqual(interval);
  },
);

// The same author and volume, pages 857 to 872, method 4.
test('the interval of 81 in 263 is the published one', () => {
  expect(rounded(intervalOf(81, 263))).toEqual([0.2535, 0.3682]);
});

/** Both models meet the same rows. On a share of them, `noise`, each is right or wrong by its own chance. */
function trials(rows: number, baseline: number, candidate: number, noise: number) {
  let state = 1;
  const random = () => (state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0) / 2 ** 32;
  return Array.from({ length: 200 }, () => {
    const pairs = { both: 0, candidateOnly: 0, baselineOnly: 0, neither: 0 };
    for (let row = 0; row < rows; row++) {
      const hardness = random();
      const [old, own] = [hardness < baseline, (random() < noise ? random() : hardness) < candidate];
      pairs[own ? (old ? 'both' : 'candidateOnly') : old ? 'baselineOnly' : 'neither']++;
    }
    return {
      ...verdictOf(pairs, MARGIN),
      ...differenceOf(pairs),
      own: intervalOf(pairs.both + pairs.candidateOnly, rows),
    };
  });
}
const shareOf = (all, isSo) => all.filter(isSo).length / all.length;
const holds = ([low, high]: number[], truth: number) => low <= truth && truth <= high;

describe.each([
  [100, 0.95, 0.3],
  [200, 0.9, 1],
  [500, 0.8, 0.2],
  [1000, 0.6, 0.5],
])('200 trials of %d rows, a baseline at %d and noise of %d', (rows, baseline, noise) => {
  const [equal, worse] = [baseline, baseline - 2 * MARGIN].map((quality) => trials(rows, baseline, quality, noise));

  test('a wrong verdict is rare, and a right one is not', () => {
    expect(shareOf(worse, ({ verdict }) => verdict === 'as_good')).toBeLessThan(0.05);
    expect(shareOf(equal, ({ verdict }) => verdict === 'worse')).toBeLessThan(0.05);
    expect(shareOf(worse, ({ verdict }) => verdict === 'worse')).toBeGreaterThan(0.6);
    expect(shareOf(equal, ({ verdict }) => verdict === 'as_good')).toBeGreaterThan(0.2);
  });

  test('the intervals hold the truth', () => {
    for (const [all, truth] of [
      [equal, 0],
      [worse, -2 * MARGIN],
    ] as const) {
      expect(shareOf(all, ({ interval }) => holds(interval, truth))).toBeGreaterThanOrEqual(0.92);
      expect(shareOf(all, ({ own }) => holds(own, baseline + truth))).toBeGreaterThanOrEqual(0.92);
    }
  });
});

test('twenty rows decide nothing, and nor do answers that never match', () => {
  const none = { both: 0, candidateOnly: 0, baselineOnly: 0, neither: 0 };
  for (const pairs of [{ both: 20 }, { baselineOnly: 20 }, { neither: 500 }])
    expect(verdictOf({ ...none, ...pairs }, MARGIN).verdict).toBe('not_enough_evidence');
});
