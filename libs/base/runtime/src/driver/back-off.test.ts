import { expect, test } from '@jest/globals';
import { backOffMs } from './back-off.js';

test('the back-off doubles, is spread over its upper half, and stops at five minutes', () => {
  const rangeOf = (failures) => [0, 1].map((random) => backOffMs(failures, 1000, 300_000, random));
  expect([1, 2, 3, 99].map(rangeOf)).toEqual([
    [500, 1000],
    [1000, 2000],
    [2000, 4000],
    [150_000, 300_000],
  ]);
});
