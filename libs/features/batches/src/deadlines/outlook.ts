// When a batch with a deadline must leave the economy lane, and whether it can afford to.
import type { BatchView } from '@sluice/contracts';

/** The direct lane may turn out this much slower than was reckoned. */
const SLOWNESS = 2;
/** This share of the batch's time is kept in hand as well. */
const SPARE = { share: 0.1, leastMs: 2000, mostMs: 3_600_000 };
const ECONOMY_SHARE = 0.5;

const RISKS = {
  cap: 'If the upstream is late, the cap or a budget may not pay for running the rest directly. The batch would then end late. A higher limit prevents that.',
  time: 'At the rate that the direct lane can give, the batch will end late.',
};
export type Risk = keyof typeof RISKS;

export function riskView(reason: Risk): NonNullable<BatchView['at_risk']> {
  return { reason, message: RISKS[reason] };
}

/** What a batch's lines would take in the direct lane, as reckoned before any has run. */
export interface Workload {
  /** Of the first line. */
  model: string;
  upstream: string;
  reusableLines: number;
  /** The largest. */
  holdNanos: number;
  /** These three are the mean of a line. */
  lineNanos: number;
  lineTokens: number;
  outputTokens: number;
}

export interface Situation {
  /** From the batch's start to its deadline, and from now. */
  spanMs: number;
  leftMs: number;
  /** Those that still need an answer. */
  lines: number;
  /** The time that one of them, and that all of them, would take directly. */
  lineMs: number;
  allMs: number;
  lineNanos: number;
  holdNanos: number;
  /** Whether `lineMs` and `lineNanos` come from calls of this batch. */
  isMeasured: boolean;
  /** What is left of the cap, or of a budget that has less. Infinite with neither. */
  unspentNanos: number;
  /** What the lines at the upstream hold of that. */
  awayNanos: number;
  /** Absent if no line has been run directly for a measure. */
  probedAgoMs?: number;
  isHurried: boolean;
}

export type Outlook = { risk: Risk | null } & ({ step: 'hurry' | 'probe' } | { step: 'wait'; waitMs: number });

export function outlookOf(now: Situation): Outlook {
  const { spanMs, leftMs, lines, lineMs, allMs, lineNanos, holdNanos, unspentNanos, awayNanos, probedAgoMs } = now;
  const spareMs = Math.min(Math.max(spanMs * SPARE.share, SPARE.leastMs), SPARE.mostMs);
  const untilSwitchMs = now.isHurried ? 0 : leftMs - SLOWNESS * allMs - spareMs;
  // The last call needs its whole hold.
  const directNanos = lines === 0 ? 0 : (lines - 1) * lineNanos + holdNanos;
  const economyNanos = untilSwitchMs > 0 ? Math.max(awayNanos, lines * lineNanos * ECONOMY_SHARE) : awayNanos;
  const canPay = directNanos + economyNanos <= unspentNanos;
  const risk = canPay ? (lines > 0 && allMs > leftMs ? 'time' : null) : 'cap';
  if (now.isHurried) return { risk, step: 'hurry' };

  const isLong = allMs > 2 * lineMs;
  if (!now.isMeasured && (isLong || lines * holdNanos + awayNanos > unspentNanos)) {
    const probeMs = 3 * lineMs;
    // A long batch is measured early enough to be several times slower than was reckoned.
    const earlyMs = isLong ? Math.min(8 * allMs, (spanMs - leftMs + untilSwitchMs) / 2) : 0;
    const untilProbeMs = untilSwitchMs - Math.max(probeMs, earlyMs);
    if (probedAgoMs === undefined && untilProbeMs > 0) return { risk, step: 'wait', waitMs: untilProbeMs };
    const isSureOfMoney = lines * holdNanos + awayNanos <= unspentNanos;
    if (untilSwitchMs <= 0 && isSureOfMoney) return { risk, step: 'hurry' };
    if (probedAgoMs === undefined) return { risk, step: 'probe' };
    if (probedAgoMs < probeMs) return { risk, step: 'wait', waitMs: 0 };
  }
  if (untilSwitchMs > 0) return { risk, step: 'wait', waitMs: untilSwitchMs };
  // Spending the cap on a part would leave a batch that can never finish.
  return canPay ? { risk, step: 'hurry' } : { risk, step: 'wait', waitMs: Math.abs(untilSwitchMs) };
}
