import { expect, test } from '@jest/globals';
import { differenceOf } from './difference.js';

const AGREED = {
  upstreamNanos: 9000n,
  ledgerNanos: 9000n,
  earlierLedgerNanos: 9000n,
  unbookedNanos: 0n,
  doubtfulNanos: 0n,
};

test.each([
  ['agreement', {}, 0n],
  ['rounding', { upstreamNanos: 9003n }, 0n],
  ['spending elsewhere', { upstreamNanos: 12_000n }, 3000n],
  ['a call in flight', { upstreamNanos: 12_000n, unbookedNanos: 5000n }, 0n],
  ['more than the calls in flight can explain', { upstreamNanos: 15_000n, unbookedNanos: 5000n }, 1000n],
  ['a figure that trails', { ledgerNanos: 12_000n }, 0n],
  ['a charge that the upstream never billed', { upstreamNanos: 7000n }, -2000n],
  ['an unconfirmed charge', { upstreamNanos: 7000n, doubtfulNanos: 4000n }, 0n],
  ['a charge that has just been corrected', { earlierLedgerNanos: 50_000n }, 0n],
])('%s', (_name, sums, expected) => {
  expect(differenceOf({ ...AGREED, ...sums })).toBe(expected);
});
