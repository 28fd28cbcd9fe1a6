import { RowSet, statement, type Transaction } from '@sluice/database';
import type { EndedJob } from '@sluice/jobs';

/** A run has become due. */
export const RUNS_CHANNEL = 'runs';
/** The id of a run that has ended, has ended a step, or needs input. */
export const RUN_NEWS_CHANNEL = 'run_news';

export interface ItemId {
  step: string;
  item: number;
  round: number;
}

/** With no item, it is the run that is to be looked at. */
export interface Wakeup extends Partial<ItemId> {
  inMs?: number;
}

const WAKEUPS = new RowSet<Wakeup>({
  step: ['text', 'step'],
  item: ['int', 'item'],
  round: ['int', 'round'],
  in_ms: ['float8', 'inMs'],
});

/** The column is rounded to the millisecond, which could make it a moment too late. */
const NOW = `date_trunc('ms', now())`;

/** A run that is to be looked at sooner anyway is not given a later look too. */
const ADD = statement(
  'add_run_wakeups',
  `INSERT INTO run_wakeups (run_id, owner, step, item, round, due_at)
   SELECT id, department || '/' || user_slug, step, item, round, ${NOW} + coalesce(in_ms, 0) * interval '1 ms'
   FROM groups CROSS JOIN ${WAKEUPS.as('new')} WHERE id = $runId AND (step IS NOT NULL OR coalesce(in_ms, 0) = 0 OR NOT EXISTS (
     SELECT FROM run_wakeups w WHERE w.run_id = $runId AND w.step IS NULL AND w.due_at BETWEEN now() AND now() + in_ms * interval '1 ms'
   ))`,
);

const ENDED = new RowSet<EndedJob>({
  job_id: ['text', ({ job }) => job.id],
  run_id: ['text', ({ job }) => job.groupId],
  owner: ['text', ({ job }) => `${job.department}/${job.user}`],
});

const ADD_FOR_JOBS = statement(
  'add_run_wakeups_for_jobs',
  `INSERT INTO run_wakeups (run_id, owner, step, item, round, due_at)
   SELECT ended.run_id, owner, step, item, round, ${NOW} FROM ${ENDED.as('ended')}
   CROSS JOIN LATERAL (SELECT * FROM run_items WHERE job_id = ended.job_id AND run_id || '' = ended.run_id OFFSET 0) i`,
);

/** The lock keeps a resumption from passing these by. */
const PARK = statement(
  'park_run_wakeups',
  `UPDATE run_wakeups SET due_at = 'infinity' WHERE run_id = (SELECT id FROM groups WHERE id = $runId AND paused FOR SHARE) AND due_at <= now()`,
);
const UNPARK = statement(
  'unpark_run_wakeups',
  `UPDATE run_wakeups SET due_at = ${NOW} WHERE run_id = $runId AND due_at = 'infinity'`,
);
const DROP = statement('drop_run_wakeups', 'DELETE FROM run_wakeups WHERE run_id = $runId');

export function wake(transaction: Transaction, runId: string, wakeups: Wakeup[] = [{}]): void {
  if (wakeups.length > 0) transaction.send(ADD, { runId, ...WAKEUPS.values(wakeups) });
}

export function wakeForJobs(transaction: Transaction, ended: EndedJob[]): void {
  transaction.send(ADD_FOR_JOBS, ENDED.values(ended));
}

/** A paused run's wakeups wait until it is resumed. */
export function park(transaction: Transaction, runId: string): void {
  transaction.send(PARK, { runId });
}

export function unpark(transaction: Transaction, runId: string): void {
  transaction.send(UNPARK, { runId });
}

export function dropWakeups(transaction: Transaction, runId: string): void {
  transaction.send(DROP, { runId });
}
