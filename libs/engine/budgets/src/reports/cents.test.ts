import { expect, test } from '@jest/globals';
import { sum } from '@sluice/contracts';
import fc from 'fast-check';
import { apportionGroups, toCents } from './cents.js';

test('cents add up to the rounded total, and no line or group is off by a cent', () => {
  const amounts = fc.array(fc.array(fc.bigInt({ min: 0n, max: 50_000_000n })));
  const isNear = (rounded, exact) => rounded % 10_000_000n === 0n && Math.abs(Number(rounded - exact)) < 1e7;
  fc.assert(
    fc.property(amounts, (groups) => {
      const rounded = apportionGroups(groups);
      expect(sum(rounded.flat())).toBe(toCents(sum(groups.flat())));
      expect(groups.filter((group, at) => !isNear(sum(rounded[at]), sum(group)))).toEqual([]);
      expect(groups.flat().filter((amount, at) => !isNear(rounded.flat()[at], amount))).toEqual([]);
    }),
    { seed: 30, numRuns: 300 },
  );
});
