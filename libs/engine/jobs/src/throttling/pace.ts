// Finds the rate that an upstream allows but does not announce. The rate is what is steered, and the concurrency
// follows from it: one call at a time is still too many for a limit that is shorter than a call.

const WINDOW_MS = 1000;
/** A share of 429s below this is a provider's ordinary noise. */
export const TOLERATED_SHARE = 0.03;
/** Fewer than this in a second can be chance, however few calls are made. */
export const LEAST_429S = 3;
const QUICK_RISE = 1.6;
const LOWEST_RATE = 0.5;
const LOWEST_FIRST_RATE = 10;
const HIGHEST_RATE = 100_000;
const FORGET_AFTER_MS = 60_000;

export interface Pace {
  perSecond: number;
  /** The rate that was lately found to be the limit. Zero until one has been found. */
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
  // The first window's 429s are for calls that were made before there was a pace.
  if (ceiling === 0 && pace.windowAtMs === pace.slowedAtMs) return next;
  if (limited > TOLERATED_SHARE * started) {
    // A 429 for a lone job, far below the pace, says nothing about the pace.
    if (!wasInUse && limited < LEAST_429S) return next;
    const accepted = Math.min(Math.max(started - limited, started / 2, limited / 2) / seconds, perSecond);
    return {
      ...next,
      perSecond: Math.max(0.95 * accepted, LOWEST_RATE),
      ceiling: Math.max(Math.min((started - limited) / seconds, perSecond), 0.9 * ceiling, LOWEST_RATE),
      slowedAtMs: nowMs,
    };
  }
  if (nowMs - pace.slowedAtMs > FORGET_AFTER_MS) return undefined;
  if (!wasInUse) return next;
  const quietSeconds = (nowMs - pace.slowedAtMs) / 1000;
  const rise = ceiling === 0 ? QUICK_RISE : Math.min(1.02 + 0.02 * Math.max(quietSeconds - 8, 0), QUICK_RISE);
  // One bad second can cut the pace by half, and it need not creep all the way back.
  const recovered = Math.min(perSecond * 1.3, 0.95 * ceiling);
  return { ...next, perSecond: Math.min(Math.max(perSecond * rise, recovered), HIGHEST_RATE) };
}
