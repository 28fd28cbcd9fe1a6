import { backOffMs } from '@sluice/runtime';

const MAX_GAP_MS = 6 * 3_600_000;
export const GIVE_UP_AFTER_MS = 72 * 3_600_000;

/** The wait before the next try, which doubles up to six hours. Undefined after three days. */
export function nextGapMs(
  tries: number,
  ageMs: number,
  baseMs: number,
  retryAfterMs = 0,
  random = Math.random(),
): number | undefined {
  if (ageMs >= GIVE_UP_AFTER_MS) return undefined;
  // Spread over only the top fifth, so that three days take no more than 30 tries.
  return Math.max(backOffMs(tries, baseMs, MAX_GAP_MS, 0.6 + 0.4 * random), Math.min(retryAfterMs, MAX_GAP_MS));
}
