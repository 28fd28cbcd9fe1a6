// Intervals at 95%: Wilson's for a share, and for a paired difference method 10 of Newcombe (Statistics in Medicine 17, 1998).
import { type Finding, TRIAL_LIMITS } from '@sluice/contracts';

const Z = 1.959964;
/** Where even the baseline scores this low, the answers are not being compared in a way that fits them. */
const LEAST_BASELINE_SHARE = 0.25;

export type Interval = [low: number, high: number];

/** The rows on which a candidate and the baseline were both scored, by which of them was right. */
export interface Pairs {
  both: number;
  candidateOnly: number;
  baselineOnly: number;
  neither: number;
}

function wilson(right: number, count: number): Interval {
  const half = Z * Math.sqrt(Z ** 2 / 4 + (right * (count - right)) / count);
  const [middle, whole] = [right + Z ** 2 / 2, count + Z ** 2];
  return [Math.max((middle - half) / whole, 0), Math.min((middle + half) / whole, 1)];
}

/** With a correction for continuity, without which some shares are held in only 93% of trials. */
export function intervalOf(right: number, count: number): Interval {
  return [right === 0 ? 0 : wilson(right - 0.5, count)[0], right === count ? 1 : wilson(right + 0.5, count)[1]];
}

export function countOf({ both, candidateOnly, baselineOnly, neither }: Pairs): number {
  return both + candidateOnly + baselineOnly + neither;
}

/** The candidate's share, less the baseline's. */
export function differenceOf(pairs: Pairs): { difference: number; interval: Interval } {
  const { both, candidateOnly, baselineOnly, neither } = pairs;
  const count = countOf(pairs);
  const [own, other] = [both + candidateOnly, both + baselineOnly];
  const [[ownLow, ownHigh], [otherLow, otherHigh]] = [wilson(own, count), wilson(other, count)];
  const cross = both * neither - candidateOnly * baselineOnly;
  const scale = Math.sqrt(own * (count - own) * other * (count - other));
  const correlation = scale === 0 ? 0 : (cross > 0 ? Math.max(cross - count / 2, 0) : cross) / scale;
  const join = (one: number, two: number): number =>
    Math.sqrt(Math.max(one ** 2 - 2 * correlation * one * two + two ** 2, 0));
  const difference = (own - other) / count;
  return {
    difference,
    interval: [
      difference - join(own / count - ownLow, otherHigh - other / count),
      difference + join(ownHigh - own / count, other / count - otherLow),
    ],
  };
}

function points(share: number): string {
  return `${Number((100 * Math.abs(share)).toFixed(1))} points`;
}

export function undecided(reason: string): Pick<Finding, 'verdict' | 'reason'> {
  return { verdict: 'not_enough_evidence', reason };
}

export function verdictOf(pairs: Pairs, margin: number): Pick<Finding, 'verdict' | 'reason'> {
  const count = countOf(pairs);
  if (count < TRIAL_LIMITS.leastRows)
    return undecided(`Only ${count} rows could be compared. A verdict takes at least ${TRIAL_LIMITS.leastRows}.`);
  const [low, high] = differenceOf(pairs).interval;
  if (low <= -margin) {
    return high < 0
      ? { verdict: 'worse', reason: `It is worse than the baseline, by between ${points(high)} and ${points(low)}.` }
      : undecided(`It may be as good, or up to ${points(low)} worse. More rows would tell.`);
  }
  if (pairs.both + pairs.baselineOnly < LEAST_BASELINE_SHARE * count)
    return undecided('The baseline itself rarely matches, so this says little. Look at how the answers are written.');
  const within = `It is at most ${points(low)} worse than the baseline, which is within the margin of ${points(margin)}.`;
  return { verdict: 'as_good', reason: low >= 0 ? 'It is at least as good as the baseline.' : within };
}
