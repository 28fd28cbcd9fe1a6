// A job's own cap and deadline. Its row's lock is what keeps two attempts from both fitting under the cap.
import { type Fault, fault, formatUsd, largest, type Nanos } from '@sluice/contracts';
import { statement, type Transaction } from '@sluice/database';
import { deadlinePassed, isOverdue } from '../state/deadlines.js';
import type { JobState, Move } from '../state/job-state.js';
import type { Claim } from './claim-rules.js';

/** An earlier hedge is being stopped, and settles in moments. */
const HELD_AGAIN_MS = 1000;

export interface JobCap {
  id: string;
  capNanos: Nanos;
  spentNanos: Nanos;
  heldNanos: Nanos;
}

const READ_CAPS = statement<JobCap>(
  'read_job_caps',
  `SELECT id, max_cost_nanos AS "capNanos", used.* FROM jobs j CROSS JOIN LATERAL (
     SELECT coalesce(sum(cost_nanos), 0)::bigint AS "spentNanos", coalesce(sum(hold_nanos) FILTER (WHERE finished_at IS NULL), 0)::bigint AS "heldNanos"
     FROM all_attempts WHERE job_id = j.id AND kind <> 'shadow'
   ) used WHERE id = ANY($ids::text[]) AND max_cost_nanos IS NOT NULL`,
);

/** To be sent after the statement that locks these jobs. Those with no cap are left out. */
export async function readCaps(transaction: Transaction, ids: string[]): Promise<Map<string, JobCap>> {
  const caps = ids.length === 0 ? [] : await transaction.query(READ_CAPS, { ids });
  return new Map(caps.map((cap) => [cap.id, cap]));
}

export function fitsUnder(cap: JobCap | undefined, holdNanos: Nanos): boolean {
  return !cap || cap.spentNanos + cap.heldNanos + holdNanos <= cap.capNanos;
}

function capExceeded({ capNanos, spentNanos }: JobCap, { holdNanos, adviceFor }: Claim): Fault {
  const leftNanos = largest(capNanos - spentNanos);
  const message =
    `The job's spending cap has $${formatUsd(leftNanos)} of $${formatUsd(capNanos)} left, and its next attempt could cost up to ` +
    `$${formatUsd(holdNanos)}. A retry can raise max_cost_usd.${leftNanos > 0n ? ` ${adviceFor(leftNanos)}` : ''}`;
  return fault(402, 'budget_exceeded', message, 'max_cost_usd');
}

/** Undefined if the job's own terms let this call be made. */
export function moveByTerms(job: JobState, claim: Claim, cap: JobCap | undefined): Move | undefined {
  if (!claim.hasTerms) return undefined;
  if (isOverdue(job)) return { to: 'expired', fault: deadlinePassed(job) };
  if (!cap) return undefined;
  if (claim.unbounded) return { to: 'failed', fault: claim.unbounded };
  if (cap.spentNanos + claim.holdNanos > cap.capNanos) return { to: 'failed', fault: capExceeded(cap, claim) };
  return fitsUnder(cap, claim.holdNanos) ? undefined : { to: 'queued', delayMs: HELD_AGAIN_MS };
}
