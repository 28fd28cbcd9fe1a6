import { setImmediate } from 'node:timers/promises';

const SLICE_MS = 10;
const LARGE_TEXT_LENGTH = 2 ** 19;

/** It is shared, so that many long loops together still take only one slice. */
let slice: { startMs: number; nextTurn: Promise<void> } | undefined;

/**
 * For a long loop to await. Awaiting what is already there never lets the event loop turn, so other requests would sit
 * through the whole of it.
 */
export function yieldIfDue(): Promise<void> | undefined {
  slice ??= { startMs: performance.now(), nextTurn: setImmediate().then(() => (slice = undefined)) };
  return performance.now() - slice.startMs > SLICE_MS ? slice.nextTurn : undefined;
}

/** One `setImmediate` only ends this turn of the event loop. Sockets are read in the next. */
export async function yieldToSockets(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

/** To await between two passes over a text that may be large. Each takes a few milliseconds for a megabyte. */
export function yieldIfLarge({ length }: string): Promise<void> | undefined {
  return length > LARGE_TEXT_LENGTH ? yieldToSockets() : undefined;
}

/** Waits for the work, but no longer than the limit. True if it finished in time. */
export async function finishesWithin(limitMs: number, work: Promise<unknown>): Promise<boolean> {
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise<boolean>((resolve) => (timer = setTimeout(resolve, Math.max(limitMs, 0), false)));
  try {
    return await Promise.race([work.then(() => true), timeUp]);
  } finally {
    clearTimeout(timer);
  }
}
