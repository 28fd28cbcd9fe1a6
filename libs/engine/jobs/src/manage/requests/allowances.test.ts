import { expect, test } from '@jest/globals';
import { Allowances } from './allowances.js';

test('a name gets its burst, then its rate, and never more than a burst after a rest', () => {
  const allowances = new Allowances(3, 1000);
  const taken = (name: string, atMs: number): number =>
    Array.from({ length: 10 }).filter(() => allowances.take(name, atMs)).length;
  expect([taken('a', 0), taken('a', 999), taken('b', 999), taken('a', 2000), taken('a', 60_000)]).toEqual([
    3, 0, 3, 2, 3,
  ]);
});
