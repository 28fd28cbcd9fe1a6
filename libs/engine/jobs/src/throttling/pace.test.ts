import { expect, test } from '@jest/globals';
import { advancePace, firstPace } from './pace.js';

/** Runs the pace against an upstream's limit, a second at a time, and returns the last twenty seconds' totals. */
function settle(firstGuess, limit, demand = Infinity) {
  let pace = firstPace(firstGuess, 0);
  const totals = { accepted: 0, limited: 0 };
  for (let second = 1; second <= 40; second++) {
    const started = Math.floor(Math.min(pace.perSecond, demand));
    const limited = Math.max(started - limit, 0);
    pace = advancePace({ ...pace, started, limited }, second * 1000);
    if (second <= 20) continue;
    totals.accepted += started - limited;
    totals.limited += limited;
  }
  return totals;
}

test.each([
  [10, 50, Infinity],
  [10, 1000, Infinity],
  [5000, 50, Infinity],
  [240, 50, 100],
])('from a guess of %d, it finds a limit of %d with a demand of %d', (guess, limit, demand) => {
  const { accepted, limited } = settle(guess, limit, demand);
  expect(accepted).toBeGreaterThan(0.9 * 20 * limit);
  expect(limited).toBeLessThan(0.03 * accepted);
});
