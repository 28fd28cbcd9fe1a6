import type { RunSummary } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

type Status = RunSummary['status'];

/** A run together with its group. */
export interface RunRow extends Rows.Group, Rows.Run {
  status: Status;
}

/** A run that has failed counts as running while its last calls end. */
function statusOf({ outcome, paused, finishedAt }: Rows.Group, { state }: Rows.Run): string {
  if (outcome === null) return paused ? 'paused' : state;
  return finishedAt || outcome === 'cancelled' ? outcome : 'running';
}

/** The condition that `statusOf` gives this status. */
export function hasStatus(status: Status): Rows.Prisma.GroupWhereInput {
  const inState = { outcome: null, paused: false, run: { state: status } };
  if (status === 'queued' || status === 'waiting_for_input') return { ...inState, finishedAt: null };
  if (status === 'running') return { finishedAt: null, OR: [inState, { outcome: { not: 'cancelled' } }] };
  if (status === 'paused') return { finishedAt: null, paused: true };
  return { outcome: status, finishedAt: status === 'cancelled' ? undefined : { not: null } };
}

export function runRow(group: Rows.Group, run: Rows.Run): RunRow {
  return { ...group, ...run, status: statusOf(group, run) as Status };
}
