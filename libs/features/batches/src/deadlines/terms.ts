import { badRequest, type BatchInput, type Lane, MAX_WINDOW_SECONDS, nowMs, windowSeconds } from '@sluice/contracts';
import type { BatchRow } from '../batch-row.js';

/** A deadline that is nearer than this could pass while the retry is being made. */
const NEAR_MS = 60_000;

type Timing = Pick<BatchInput, 'lane' | 'finish_by'>;

export interface Terms {
  lane: Lane | null;
  finishBy: Date | null;
  /** The time until the batch expires. */
  lifeMs: number;
}

/** A batch that is late still finishes, so with a deadline its window counts from then. */
export function termsOf(input: Timing & Pick<BatchInput, 'completion_window'>): Terms {
  const { lane = null, finish_by: finishBy } = input;
  const windowMs = windowSeconds(input.completion_window) * 1000;
  if (finishBy == null) return { lane, finishBy: null, lifeMs: windowMs };
  const leftMs = finishBy * 1000 - nowMs();
  if (leftMs <= 0 || leftMs > MAX_WINDOW_SECONDS * 1000) {
    const problem = leftMs <= 0 ? 'That time has passed' : 'That is more than 30 days from now';
    throw badRequest('invalid_request', `finish_by: ${problem}.`, 'finish_by');
  }
  return { lane: lane ?? 'economy', finishBy: new Date(finishBy * 1000), lifeMs: leftMs + windowMs };
}

/** Once the deadline has come, a retry runs directly. */
export function timingOfRetry({ lane, finishBy }: BatchRow): Timing {
  if (finishBy && finishBy.getTime() < nowMs() + NEAR_MS) return { lane: 'direct' };
  return { lane: lane as Lane | null, finish_by: finishBy && finishBy.getTime() / 1000 };
}
