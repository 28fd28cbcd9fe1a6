const MAX_GAP_MS = 6 * 3_600_000;
const GIVE_UP_AFTER_MS = 72 * 3_600_000;

/** The wait before the next try: it doubles up to six hours, with jitter. Undefined after three days. */
export function nextGapMs(
  tries: number,
  ageMs: number,
  baseMs: number,
  retryAfterMs = 0,
  random = Math.random(),
): number | undefined {
  if (ageMs >= GIVE_UP_AFTER_MS) return undefined;
  const backOffMs = Math.min(baseMs * 2 ** Math.min(tries - 1, 40), MAX_GAP_MS) * (0.8 + 0.2 * random);
  return Math.max(backOffMs, Math.min(retryAfterMs, MAX_GAP_MS));
}
