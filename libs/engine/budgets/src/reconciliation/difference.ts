import type { Nanos } from '@sluice/contracts';

/** The upstream sums floating-point dollars, and the ledger rounds each call. */
const ROUNDING_NANOS = 100n;
const ROUNDING_SHARE = 1_000_000n;

export interface DaySums {
  upstreamNanos: Nanos;
  /** Read after the upstream's figure, as are the next two. */
  ledgerNanos: Nanos;
  /** What the upstream may have billed already: calls in flight, and those that ran into this day. */
  unbookedNanos: Nanos;
  /** What it may never bill on this day: unconfirmed charges, and calls that ran into the next. */
  doubtfulNanos: Nanos;
  /** The upstream's figure trails, so it need only have reached what the ledger had at the comparison before. */
  earlierLedgerNanos: Nanos;
}

/** What no timing explains: above zero if the upstream has billed more than the ledger has, and below if less. */
export function differenceOf(sums: DaySums): Nanos {
  const { upstreamNanos, ledgerNanos, unbookedNanos, doubtfulNanos, earlierLedgerNanos } = sums;
  const roundingNanos = ROUNDING_NANOS + upstreamNanos / ROUNDING_SHARE;
  const excessNanos = upstreamNanos - ledgerNanos - unbookedNanos;
  if (excessNanos > roundingNanos) return excessNanos;
  const dueNanos = (earlierLedgerNanos < ledgerNanos ? earlierLedgerNanos : ledgerNanos) - doubtfulNanos;
  return dueNanos - upstreamNanos > roundingNanos ? upstreamNanos - dueNanos : 0n;
}
