// Finds the rate that an upstream allows but does not announce. The rate is what is steered, and the concurrency
// follows from it: one call at a time is still too many for a limit that is shorter than a call.

const WINDOW_MS = 1000;
/** A share of 429s below this is a provider's ordinary noise. */
export const TOLERATED_SHARE = 0.03;
const LOWEST_RATE = 0.5;
const LOWEST_FIRST_RATE = 10;
const HIGHEST_RATE = 100_000;
const FORGET_AFTER_MS = 60_000;

export interface Pace {
  perSecond: number;
  /** The rate that was last found to be the limit. Near it the pace rises slowly, and elsewhere quickly. */
  ceiling: number;
  slowedAtMs: number;
  windowAtMs: number;
  started: number;
  limited: number;
}

/** The first guess is one worker's view, so it is low, and is followed by a quick rise. */
export function firstPace(acceptedPerSecond: number, nowMs: number): Pace {
  return {
    perSecond: Math.max(acceptedPerSecond, LOWEST_FIRST_RATE),
    ceiling: 0,
    slowedAtMs: nowMs,
    windowAtMs: nowMs,
    started: 0,
    limited: 0,
  };
}

/** Closes the window if it is over. Undefined once the upstream has stopped pushing back. */
export function advancePace(pace: Pace, nowMs: number): Pace | undefined {
  const seconds = (nowMs - pace.windowAtMs) / 1000;
  if (seconds * 1000 < WINDOW_MS) return pace;
  const { perSecond, ceiling, started, limited } = pace;
  const next = { ...pace, windowAtMs: nowMs, started: 0, limited: 0 };
  const wasInUse = started >= 0.5 * perSecond * seconds;
  if (limited > TOLERATED_SHARE * started) {
    // A 429 for a lone job, far below the pace, says nothing about the pace.
    if (!wasInUse) return next;
    const accepted = Math.min(Math.max((started - limited) / seconds, perSecond / 2), perSecond);
    return { ...next, perSecond: Math.max(0.95 * accepted, LOWEST_RATE), ceiling: accepted, slowedAtMs: nowMs };
  }
  if (nowMs - pace.slowedAtMs > FORGET_AFTER_MS) return undefined;
  if (!wasInUse) return next;
  const quietSeconds = (nowMs - pace.slowedAtMs) / 1000;
  const rise = ceiling === 0 || quietSeconds > 8 ? 1.6 : 1.025;
  return { ...next, perSecond: Math.min(perSecond * rise, HIGHEST_RATE) };
}
