import { type DirectReason, type Fault, isFinal, type Nanos, PART } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import type { CallFacts, Failure } from '@sluice/upstream';
import type { AttemptChange, AttemptId, AttemptRow } from '../state/attempt-rows.js';
import { withoutMessage } from '../state/erased-errors.js';
import type { JobState, Move } from '../state/job-state.js';
import type { Claimed } from './claim-rules.js';
import { type AttemptFailure, giveUp, moveAfterFailure, type RetryLimits } from './retry-policy.js';

/** What an attempt's end means for its job. */
export type Verdict =
  /**
   * `savedNanos` is for a lowered price. With `keepsIfLate`, the answer counts even beside a later attempt, and a cancelled
   * job's stays as the attempt's raw output.
   */
  | { kind: 'answered'; result: string; savedNanos?: Nanos; keepsIfLate?: boolean }
  | { kind: 'failed'; failure: AttemptFailure }
  /** As `failed`, but only if its lease has still not been renewed. */
  | { kind: 'lost'; failure: Failure }
  /** It is no fault of the job's, which goes back to its place. With a reason, it leaves its lane. */
  | { kind: 'returned'; failure: Failure; reason?: DirectReason }
  /** It has no say in the job, like a shadow, the loser of a race, or a cost that is learned later. */
  | { kind: 'charged'; failure?: Failure };

/** What has become known about an attempt. */
export interface Settlement extends AttemptId {
  facts: CallFacts;
  /** Undefined if the cost is unknown. */
  costNanos: Nanos | undefined;
  /** What to charge for an unknown cost, if not the whole hold. */
  estimateNanos?: Nanos;
  rawOutput?: string;
  verdict: Verdict;
  /** The attempt that claimed the job, if this is its hedge and decides in its place. */
  speaksFor?: number;
  /** What the worker was granted. With it, an answer can be settled in one round trip. */
  claimed?: Claimed;
}

/** Undefined if the attempt's charge is final already. */
export function changeOf(
  before: AttemptRow,
  settlement: Settlement,
  job: JobState | undefined,
): AttemptChange | undefined {
  if (before.charge !== 'held' && before.charge !== 'unconfirmed') return undefined;
  const { jobId, attempt, facts, costNanos, verdict } = settlement;
  const [answer, ownFault] = verdict.kind === 'answered' ? [verdict] : [undefined, verdict.failure?.fault];
  // A hedge or a shadow can end after its job's result has been erased.
  const isErased = ((job?.erased ?? 0) & PART.result) !== 0;
  const lateResult = answer?.keepsIfLate && job?.status === 'cancelled' ? answer.result : undefined;
  const [fault, rawOutput]: [Fault?, string?] = isErased
    ? [ownFault && withoutMessage(ownFault)]
    : [ownFault, lateResult ?? settlement.rawOutput];
  const charge = costNanos === undefined ? 'unconfirmed' : 'confirmed';
  const assumedNanos = before.charge === 'held' ? (settlement.estimateNanos ?? before.holdNanos) : before.costNanos;
  const savedNanos = answer?.savedNanos;
  return { jobId, attempt, facts, charge, costNanos: costNanos ?? assumedNanos, fault, rawOutput, savedNanos };
}

/** `jobCostNanos` is what all of the job's attempts have cost. */
export function moveOf(
  job: JobState,
  settlement: Settlement,
  jobCostNanos: Nanos,
  limits: RetryLimits,
): Move | undefined {
  const { attempt, speaksFor = attempt, verdict, facts } = settlement;
  if (verdict.kind === 'charged') return undefined;
  // The fence: once a later attempt has begun, an earlier one is charged, but has no say in the job.
  const isFenced = job.attempt !== speaksFor && !(verdict.kind === 'answered' && verdict.keepsIfLate);
  if (isFenced || isFinal(job.status)) return undefined;
  const lastEvents = verdict.kind === 'answered' ? undefined : verdict.failure.lastEvents;
  const envelope = job.replyTo === null ? undefined : { headers: facts.headers, lastEvents };
  // An answer that comes after its lease ran out is still good, if the job has not been tried again.
  if (verdict.kind === 'answered') {
    const { result, savedNanos: economySavedNanos } = verdict;
    return { to: 'succeeded', result, costNanos: jobCostNanos, usage: facts.usage, envelope, economySavedNanos };
  }
  if (job.status !== 'running') return undefined;
  if (verdict.kind === 'returned') return { to: 'queued' };
  const isInDoubt = settlement.costNanos === undefined && verdict.failure.retry !== 'never';
  const unrepeatable = isInDoubt ? ADAPTERS[job.endpoint].faultIfInDoubt : undefined;
  const move = unrepeatable ? giveUp(job, unrepeatable) : moveAfterFailure(job, verdict.failure, limits);
  return 'fault' in move ? { ...move, envelope } : move;
}
