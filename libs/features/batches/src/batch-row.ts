import type { BatchStatus } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

export const BATCHES_CHANNEL = 'batches';
/** A batch that has a deadline has begun. */
export const DEADLINES_CHANNEL = 'deadlines';

/** A batch together with its group. */
export interface BatchRow extends Rows.Group, Rows.Batch {
  status: BatchStatus;
  expiresAt: Date;
}

function statusOf({ outcome, finishedAt }: Rows.Group, { inProgressAt }: Rows.Batch): BatchStatus {
  if (outcome === null) return inProgressAt ? 'in_progress' : 'validating';
  if (finishedAt) return outcome as BatchStatus;
  return outcome === 'cancelled' ? 'cancelling' : 'finalizing';
}

export function batchRow(group: Rows.Group, batch: Rows.Batch): BatchRow {
  return { ...group, ...batch, status: statusOf(group, batch), expiresAt: group.expiresAt ?? group.createdAt };
}
