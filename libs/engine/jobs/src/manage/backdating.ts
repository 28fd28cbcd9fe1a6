import { type Database, statement } from '@sluice/database';

const BACKDATE = statement(
  'backdate_jobs',
  `WITH shift AS (SELECT $ms::float8 * interval '1 ms' AS span), accepted AS (
     UPDATE jobs SET created_at = created_at - span FROM shift WHERE created_at >= $since RETURNING id
   ), ended AS (
     UPDATE ended_jobs SET began_at = began_at - span, finished_at = finished_at - span, run_at = run_at - span FROM shift
     WHERE id IN (SELECT id FROM accepted)
   )
   UPDATE attempts SET started_at = started_at - span, finished_at = finished_at - span FROM shift WHERE job_id IN (SELECT id FROM accepted)`,
);

/** For the demo's invented past. Postgres dates a job by its own clock, which cannot be set back. */
export async function backdateJobs(database: Database, since: Date, ms: number): Promise<void> {
  await database.query(BACKDATE, { since, ms });
}
