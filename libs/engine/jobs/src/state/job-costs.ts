import { isFinal } from '@sluice/contracts';
import { statement, Transaction } from '@sluice/database';
import type { JobState } from './job-state.js';

const NOTE_COSTS = statement(
  'note_job_costs',
  `INSERT INTO job_costs (job_id, began_at, cost_nanos, status, department, user_slug, key_id, group_id, asked, model, tags)
   SELECT id, coalesce(a.began_at, created_at), coalesce(a.cost_nanos, 0), status, department, user_slug, key_id, group_id, j.model, a.model,
     coalesce(tags, metadata)
   FROM jobs j CROSS JOIN LATERAL (
     SELECT min(started_at) AS began_at, sum(cost_nanos) AS cost_nanos, coalesce(max(model) FILTER (WHERE error IS NULL), max(model)) AS model
     FROM attempts WHERE job_id = j.id AND kind <> 'shadow'
   ) a WHERE id = ANY($ids::text[])
   ON CONFLICT (job_id) DO UPDATE SET cost_nanos = excluded.cost_nanos, status = excluded.status, asked = excluded.asked, model = excluded.model`,
);

/** Keeps `job_costs` true to these jobs, after they and their attempts have been written. */
export function noteCosts(transaction: Transaction, jobs: JobState[]): void {
  const ids = jobs.filter(({ status }) => isFinal(status)).map(({ id }) => id);
  if (ids.length > 0) transaction.send(NOTE_COSTS, { ids });
}
