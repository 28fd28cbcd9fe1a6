import type { Fault } from '@sluice/contracts';
import { backOffMs } from '@sluice/runtime';
import type { Failure } from '@sluice/upstream';
import type { JobState, Move } from '../state/job-state.js';

const MAX_BACK_OFF_MS = 5 * 60_000;
const MAX_RETRY_AFTER_MS = 24 * 3_600_000;

export interface RetryLimits {
  maxAttempts: number;
  retryBaseMs: number;
  maxRetryMs: number;
}

export interface AttemptFailure extends Failure {
  /** The models that have failed in this round. Empty if the round is over, and the chain starts again. */
  triedModels?: string[];
  /** The account is spent or its key is rejected. That takes a person to mend, so the job waits however long it takes. */
  awaitsAdmin?: boolean;
}

export function moveAfterFailure(
  job: Pick<JobState, 'attempt' | 'failures' | 'expiresInMs' | 'retryingMs' | 'groupId'>,
  { fault, retry, retryAfterMs, triedModels, awaitsAdmin }: AttemptFailure,
  { maxAttempts, retryBaseMs, maxRetryMs }: RetryLimits,
  random = Math.random(),
): Move {
  // Going on to the rest of the chain needs no wait, and only a whole round counts as a failure.
  if (triedModels?.length) return { to: 'queued', triedModels };
  if (retry === 'never') return { to: 'failed', fault };
  const failures = job.failures + (retry === 'counted' ? 1 : 0);
  const isSpent = retry === 'counted' && failures >= maxAttempts;
  const isTooOld = !awaitsAdmin && (job.retryingMs ?? 0) >= maxRetryMs;
  if (isSpent || isTooOld) return giveUp(job, fault);

  const toldMs = Math.min(retryAfterMs ?? 0, MAX_RETRY_AFTER_MS);
  if (job.expiresInMs !== null && toldMs > 0 && toldMs >= job.expiresInMs) {
    // The caller would wait in vain, so it is told at once when to come back.
    return { to: 'failed', fault: { ...fault, retry_after_seconds: Math.ceil(toldMs / 1000) } };
  }
  // Waits that use no attempt back off too, but only to eight times the base.
  const steps = retry === 'counted' ? failures : Math.min(job.attempt, 4);
  return {
    to: 'queued',
    failures,
    triedModels,
    delayMs: Math.max(toldMs * (1 + random / 10), backOffMs(steps, retryBaseMs, MAX_BACK_OFF_MS, random)),
  };
}

/** A batch's error file is its lines' dead-letter queue: replaying one alone would change a finished batch. */
export function giveUp({ groupId }: Pick<JobState, 'groupId'>, fault: Fault): Move {
  return { to: groupId ? 'failed' : 'dead_lettered', fault };
}
