// From a random sample of a batch's lines to a range for the others.

export interface Range {
  low: number;
  likely: number;
  high: number;
}

/**
 * A sample easily misses the few answers that are far longer than the rest, and then shows no spread either. So the upper
 * end allows for about two lines in a sample's worth that are ten times the mean.
 */
const UNSEEN = { lines: 2, factor: 10 };

function mean(values: number[]): number {
  return values.reduce((total, value) => total + value, 0) / values.length;
}

/** Student's t for 95%, within 5% for any sample of two or more. */
function tFor(count: number): number {
  return count === 2 ? 12.7 : 1.96 + 2.4 / (count - 1) + 4 / (count - 1) ** 2;
}

/** How far a sum over other lines may be from what the sample suggests, as a share. Both are drawn by chance. */
function errorShare(residuals: number[], level: number, otherLines: number): number {
  const count = residuals.length;
  if (count < 2) return 1;
  const variance = residuals.reduce((total, residual) => total + residual ** 2, 0) / (count - 1);
  return (tFor(count) * Math.sqrt(variance * (1 / count + 1 / otherLines))) / level;
}

/** For an amount with a long tail, of which nothing is known before a line has run. */
export function rangeByMean(values: number[], otherLines: number): Range {
  const level = mean(values);
  if (otherLines === 0 || level === 0) return { low: 0, likely: 0, high: 0 };
  const error = errorShare(
    values.map((value) => value - level),
    level,
    otherLines,
  );
  const likely = level * otherLines;
  const unseen = (UNSEEN.lines * UNSEEN.factor) / values.length;
  return { low: likely * Math.exp(-error), likely, high: likely * (1 + Math.hypot(Math.expm1(error), unseen)) };
}

/** For an amount that is guessed for every line. The sample shows how good those guesses are. */
export function rangeByRatio(
  pairs: { guess: number; value: number }[],
  others: { lines: number; guess: number },
): Range {
  const [level, guessed] = [mean(pairs.map(({ value }) => value)), mean(pairs.map(({ guess }) => guess))];
  if (guessed === 0 || level === 0 || others.lines === 0)
    return rangeByMean(
      pairs.map(({ value }) => value),
      others.lines,
    );
  const ratio = level / guessed;
  const residuals = pairs.map(({ guess, value }) => value - ratio * guess);
  const spread = Math.exp(errorShare(residuals, level, others.lines));
  const likely = ratio * others.guess;
  return { low: likely / spread, likely, high: likely * spread };
}

export function mapRange<Result>(
  each: (...amounts: number[]) => Result,
  ...ranges: Range[]
): Record<keyof Range, Result> {
  const at = (end: keyof Range): Result => each(...ranges.map((range) => range[end]));
  return { low: at('low'), likely: at('likely'), high: at('high') };
}
