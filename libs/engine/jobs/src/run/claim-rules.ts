import { type Admission, type Bid, budgetExceeded, leftOf, type Standing, tightestOf } from '@sluice/budgets';
import type { CacheEntry, CacheUse } from '../cache/index.js';
import { budgetId, type DirectReason, type Fault, type Nanos, type Payer, type Service } from '@sluice/contracts';
import type { Transaction } from '@sluice/database';
import type { Ticket } from '@sluice/runtime/queue';
import type { CallTarget, Meter } from '../throttling/index.js';
import { type AttemptRow, type NewAttempt, rowOfFirst } from '../state/attempt-rows.js';
import { type Gate, hasPass } from '../state/gate.js';
import { type JobState, type Move, waitAt } from '../state/job-state.js';

/** An attempt that keeps its hold for hours, and belongs to no worker. It makes no call of its own, and has no lease. */
export interface Detachment {
  /** Its job may have to run directly beside it. */
  hasDeadline?: boolean;
  /** Sends what is committed with the hold. Those in one transaction that have the same function share one call of it. */
  store: (transaction: Transaction, granted: Pick<Contender, 'job' | 'claim'>[]) => void;
}

export interface Claim extends CallTarget {
  ticket: Ticket;
  /** Known beforehand, so that its budgets can be locked in the same round trip as the job. */
  payer: Payer;
  /** Kept if the job has none yet, as a batch's line has not. */
  traceparent: string | null;
  route: string | null;
  holdNanos: Nanos;
  /** Set if the hold is no bound. The job then fails with this if any hard budget applies to it. */
  unbounded?: Fault;
  /** The job has a cap or a deadline of its own. */
  hasTerms?: boolean;
  /** For a hold that is more than a budget has left. It gives the hold of a smaller call that fits, if there is one. */
  shrinkTo?: (leftNanos: Nanos) => Nanos | undefined;
  /** For a refusal: what would fit. */
  adviceFor: (leftNanos: Nanos) => string;
  likelyTokens: number;
  cache?: CacheUse;
  /** The outage that leaves the job no model to call. The cache may still answer it. */
  outage?: string;
  /** These two are only recorded: how the attempt gets a lower price, or else why its job has left its lane. */
  service?: Service;
  directReason?: DirectReason;
  detachment?: Detachment;
}

export interface PendingClaim {
  claim: Claim;
  claimId: string;
}

/** The right to make one call. */
export interface Claimed {
  attempt: number;
  /** As it was committed, which is less than was asked for if the call has been made smaller. */
  holdNanos: Nanos;
  /** For a job's first attempt: how the claim left things. Its settlement presumes that they have stayed so. */
  left?: { job: JobState; row: AttemptRow };
}

export interface Contender extends PendingClaim {
  job: JobState;
  meters: Meter[];
  /** The identical jobs in its transaction, which would share its answer. */
  twins: Contender[];
}

/** Whether only its payer and its budgets have a say in it. */
export function isPlain(claim: Claim, meterIds: string[]): boolean {
  const { cache, outage, detachment, directReason, unbounded, hasTerms } = claim;
  return (
    !(cache ?? detachment ?? directReason ?? unbounded ?? hasTerms) && outage === undefined && meterIds.length === 0
  );
}

export function bidOf(claim: Claim, caller: Payer): Bid {
  return { caller, amountNanos: claim.holdNanos };
}

export function attemptOf(
  { ticket, upstream, model, route, holdNanos, service, detachment }: Claim,
  caller: Payer,
  attempt: number,
): NewAttempt {
  return {
    jobId: ticket.jobId,
    attempt,
    caller,
    upstream,
    model,
    route,
    holdNanos,
    service,
    isDetached: detachment !== undefined,
  };
}

/** For a job that has just been claimed, with a hold on that day. */
export function claimedOf(job: JobState, claim: Claim, day: string): Claimed {
  const left = job.attempt === 1 ? { job, row: rowOfFirst(attemptOf(claim, job, 1), day, job.readOn) } : undefined;
  return { attempt: job.attempt, holdNanos: claim.holdNanos, left };
}

export function waitForTwin({ key }: CacheUse): Move {
  return waitAt({ kind: 'twin', id: key });
}

export function moveByCache(
  { claim: { cache, model } }: Contender,
  entries: Map<string, CacheEntry>,
): Move | undefined {
  const entry = cache?.mayRead && entries.get(cache.key);
  if (!entry) return undefined;
  return entry.isReady
    ? { to: 'succeeded', resultOf: entry.jobId, model, savedNanos: entry.costNanos, costNanos: 0n }
    : waitForTwin(cache);
}

/** Counts the call against its limits, or else sends the job to wait at the first that is in its way. */
export function moveByLimits({ job, meters, claim: { likelyTokens, outage } }: Contender): Move | undefined {
  if (outage !== undefined) return waitAt({ kind: 'outage', id: outage });
  const gateOf = ({ id }: Meter): Gate => ({ kind: 'limit', id });
  // Where others are waiting, room is not enough: a job must have had its turn.
  const blocking = meters.find((meter) => meter.room < 1 || (meter.waiting && !hasPass(job, gateOf(meter))));
  if (blocking) {
    blocking.waiting = true;
    return waitAt(gateOf(blocking), likelyTokens);
  }
  for (const meter of meters) meter.count(likelyTokens);
  return undefined;
}

/** The claim as it is to be decided. A call that has been made smaller may be cut short, so its answer is not shared. */
export function fitToBudgets({ job, claim }: Contender, standings: Standing[], leastLeftNanos: Nanos): Claim {
  if (!claim.shrinkTo) return claim;
  const tightest = claim.holdNanos > leastLeftNanos ? tightestOf(job, standings) : undefined;
  const holdNanos = tightest && claim.shrinkTo(leftOf(tightest));
  return holdNanos === undefined ? claim : { ...claim, holdNanos, cache: undefined };
}

export function moveByBudgets(
  { job, claimId, claim: { holdNanos, adviceFor, shrinkTo, detachment } }: Contender,
  admission: Admission,
): Move {
  if (admission.granted) return { to: 'running', claimId };
  const { obstacle, budget } = admission;
  if (obstacle === 'limit' && job.budgetPolicy === 'fail')
    return { to: 'failed', fault: budgetExceeded(budget, holdNanos, { adviceFor, canShrink: shrinkTo !== undefined }) };
  const ofHolds = detachment ? 'detached' : 'holds';
  return waitAt({ kind: obstacle === 'holds' ? ofHolds : 'budget', id: budgetId(budget) }, holdNanos);
}
