// A job's rows: one in `jobs`, and one in either `open_jobs` or `ended_jobs`.
import { isFinal } from '@sluice/contracts';
import { byKeySql, RowSet, statement, type Transaction } from '@sluice/database';
import type { EndedJob } from './features.js';
import { BACKLOG, gateColumn, gateIn, isAtGateSql } from './gate.js';
import { groupSql } from './groups.js';
import type { JobState, Move } from './job-state.js';

export type StateRow = Omit<JobState, 'gate'> & { gate: string | null };

const ACCEPTED = `j.id, j.pool, j.endpoint, j.response_state AS "responseState",
  j.department, j.user_slug AS "user", j.key_id AS "keyId", j.on_budget_exhausted AS "budgetPolicy", j.reply_to AS "replyTo",
  j.group_id AS "groupId", ${groupSql('j.group_id', 'g.kind', 'NULL')} AS "groupKind",
  j.webhook_url AS "webhookUrl", j.reference, j.metadata, coalesce(j.tags, j.metadata) AS tags,
  j.webhook_url IS NOT NULL OR EXISTS (SELECT FROM webhook_endpoints) AS "mayHaveReceivers", current_date AS "readOn"`;

const SHARED = `s.status, s.ticket, s.attempt, s.side_attempt AS "sideAttempt", coalesce(j.traceparent, s.traceparent) AS traceparent`;

/** SQL for a `StateRow`, from the job `j` and its open row `s`. */
export const OPEN_STATE_SQL = `${ACCEPTED}, ${SHARED}, 0 AS erased, s.gate, s.claim_id AS "claimId", s.failures, s.replayed_after AS "replayedAfter", s.passes, s.tried_models AS "triedModels",
  (extract(epoch FROM s.expires_at - now()) * 1000)::float8 AS "expiresInMs",
  (extract(epoch FROM now() - s.retrying_since) * 1000)::float8 AS "retryingMs"`;

/** SQL that joins the job `j` to a row `s`. A plain join could be planned to read every job. */
export const ITS_JOB_SQL = 'CROSS JOIN LATERAL (SELECT * FROM jobs WHERE id = s.id OFFSET 0) j';

const LOCK_OPEN = statement<StateRow>(
  'lock_open_jobs',
  `SELECT ${OPEN_STATE_SQL} FROM (SELECT * FROM open_jobs WHERE id = ANY($ids::text[]) ORDER BY id FOR UPDATE) s ${ITS_JOB_SQL}`,
);

const LOCK_ACCEPTED = statement(
  'lock_accepted_jobs',
  'SELECT FROM jobs WHERE id = ANY($ids::text[]) ORDER BY id FOR UPDATE',
);

const READ_ENDED = statement<StateRow>(
  'read_ended_jobs',
  `SELECT ${ACCEPTED}, ${SHARED}, s.erased, NULL AS gate, NULL AS "claimId", 0 AS failures, NULL::int AS "replayedAfter", NULL AS passes, NULL AS "triedModels",
     NULL::float8 AS "expiresInMs", NULL::float8 AS "retryingMs"
   FROM ended_jobs s ${ITS_JOB_SQL} WHERE s.id = ANY($ids::text[])`,
);

const MOVES = new RowSet<{ job: JobState; move: Move }>({
  id: ['text', ({ job }) => job.id],
  status: ['text', ({ job }) => job.status],
  gate: ['text', ({ job }) => job.gate && gateColumn(job.gate)],
  ticket: ['int', ({ job }) => job.ticket],
  attempt: ['int', ({ job }) => job.attempt],
  claim_id: ['text', ({ job }) => job.claimId],
  failures: ['int', ({ job }) => job.failures],
  need: ['bigint', ({ move }) => ('need' in move ? move.need : null)],
  delay_ms: ['float8', ({ move }) => ('delayMs' in move ? move.delayMs : null)],
  passes: ['text', ({ job }) => job.passes],
  tried_models: ['text', ({ job }) => job.triedModels],
  traceparent: ['text', ({ job }) => job.groupId && job.traceparent],
});

const MOVE = statement(
  'move_jobs',
  `UPDATE open_jobs j SET status = m.status, gate = m.gate, ticket = m.ticket, attempt = m.attempt, claim_id = m.claim_id,
     failures = m.failures, need = m.need, passes = m.passes, tried_models = m.tried_models, traceparent = m.traceparent,
     retrying_since = CASE WHEN m.delay_ms > 0 THEN coalesce(j.retrying_since, now())
       WHEN (${isAtGateSql('budget', 'm.gate')}) IS NOT TRUE THEN j.retrying_since END,
     run_at = coalesce(now() + m.delay_ms * interval '1 ms', j.run_at)
   FROM ${MOVES.as('m')} WHERE ${byKeySql('j.id', 'm.id')}`,
);

const ENDS = new RowSet<EndedJob>({
  id: ['text', ({ job }) => job.id],
  status: ['text', ({ job }) => job.status],
  traceparent: ['text', ({ job }) => job.groupId && job.traceparent],
  error: ['text', ({ move }) => ('fault' in move ? JSON.stringify(move.fault) : null)],
  saved_nanos: ['bigint', ({ move }) => ('savedNanos' in move ? move.savedNanos : null)],
  cached_model: ['text', ({ move }) => ('resultOf' in move ? move.model : null)],
  is_discounted: ['boolean', ({ move }) => 'economySavedNanos' in move && move.economySavedNanos !== undefined],
  result: ['text', ({ move }) => ('result' in move ? move.result : null)],
  result_of: ['text', ({ move }) => ('resultOf' in move ? move.resultOf : null)],
  headers: ['text', ({ move }) => move.envelope?.headers],
});

/** What the attempts of the job `s` add up to. */
const SUMS = `SELECT min(started_at) AS began_at, coalesce(sum(cost_nanos), 0) AS cost_nanos, coalesce(max(model) FILTER (WHERE error IS NULL), max(model)) AS model
  FROM all_attempts WHERE job_id = s.id AND kind <> 'shadow'`;

/** A job that has left the economy lane can still get its answer from there. */
const END = statement(
  'end_jobs',
  `WITH closed AS (
     DELETE FROM open_jobs o USING ${ENDS.someAs('m', 'id', 'status', 'traceparent', 'error', 'saved_nanos', 'cached_model', 'is_discounted')} WHERE ${byKeySql('o.id', 'm.id')}
     RETURNING m.*, run_at, ticket, attempt, side_attempt, CASE WHEN NOT is_discounted THEN direct_reason END AS direct_reason
   ), answered AS (
     INSERT INTO job_results (id, headers, result)
     SELECT id, headers, CASE WHEN result_of IS NULL THEN result ELSE (SELECT result FROM job_results WHERE id = m.result_of) END
     FROM ${ENDS.someAs('m', 'id', 'headers', 'result', 'result_of')} WHERE num_nonnulls(headers, result, result_of) > 0
   )
   INSERT INTO ended_jobs (id, status, traceparent, error, saved_nanos, run_at, ticket, attempt, side_attempt, direct_reason,
     finished_at, began_at, cost_nanos, department, user_slug, key_id, group_id, asked, model, tags)
   SELECT s.id, s.status, s.traceparent, s.error, s.saved_nanos, s.run_at, s.ticket, s.attempt, s.side_attempt, s.direct_reason,
     now(), coalesce(a.began_at, created_at), a.cost_nanos, department, user_slug, key_id, group_id, j.model, nullif(coalesce(cached_model, a.model), j.model), coalesce(tags, metadata)
   FROM closed s ${ITS_JOB_SQL} CROSS JOIN LATERAL (${SUMS}) a`,
);

const NOTE_COSTS = statement(
  'note_job_costs',
  `UPDATE ended_jobs s SET (cost_nanos, model) = (SELECT cost_nanos, nullif(a.model, asked) FROM (${SUMS}) a) WHERE id = ANY($ids::text[])`,
);

/**
 * Its synchronous caller, if it had one, has long been answered, and a deadline that has passed no longer counts. A job of
 * a group is never opened again, so the flow is its user's.
 */
const REOPEN = statement(
  'reopen_jobs',
  `WITH changed AS (
     UPDATE jobs SET model = coalesce($model, model), reply_to = NULL, finish_by = CASE WHEN finish_by > now() THEN finish_by END
     WHERE id = ANY($ids::text[])
   ), unanswered AS (
     DELETE FROM job_results WHERE id = ANY($ids::text[])
   ), ended AS (
     DELETE FROM ended_jobs WHERE id = ANY($ids::text[]) RETURNING *
   )
   INSERT INTO open_jobs (id, pool, flow, gate, run_at, ticket, attempt, side_attempt, direct_reason, replayed_after, expires_at)
   SELECT s.id, pool, s.department || '/' || s.user_slug || '/', '${gateColumn(BACKLOG)}', run_at, ticket, attempt, side_attempt, direct_reason,
     CASE WHEN status = 'dead_lettered' THEN attempt END, CASE WHEN finish_by > now() THEN finish_by END
   FROM ended s ${ITS_JOB_SQL}`,
);

export function stateOf(row: StateRow): JobState {
  return Object.assign(row as object, { gate: gateIn(row.gate) }) as JobState;
}

export async function lockOpenJobs(transaction: Transaction, ids: string[]): Promise<JobState[]> {
  return (await transaction.query(LOCK_OPEN, { ids })).map(stateOf);
}

/** This is the lock of a job that has ended. It is taken before any open row, or not at all. */
export function lockAcceptedJobs(transaction: Transaction, ids: string[]): void {
  transaction.send(LOCK_ACCEPTED, { ids });
}

/** Each statement sees what the one before it has waited for, so a job that is just ending, or being replayed, is found once. */
export async function lockAnyJobs(transaction: Transaction, ids: string[]): Promise<JobState[]> {
  lockAcceptedJobs(transaction, ids);
  const rows = await Promise.all([transaction.query(LOCK_OPEN, { ids }), transaction.query(READ_ENDED, { ids })]);
  return rows.flat().map(stateOf);
}

export function moveJobs(transaction: Transaction, moved: { job: JobState; move: Move }[]): void {
  if (moved.length > 0) transaction.send(MOVE, MOVES.values(moved));
}

/** After their attempts have been written. */
export function endJobs(transaction: Transaction, ended: EndedJob[]): void {
  if (ended.length > 0) transaction.send(END, ENDS.values(ended));
}

/** A charge can come, or change, after its job has ended. */
export function noteCosts(transaction: Transaction, jobs: JobState[]): void {
  const ids = jobs.filter(({ status }) => isFinal(status)).map(({ id }) => id);
  if (ids.length > 0) transaction.send(NOTE_COSTS, { ids });
}

/** For locked jobs that have failed, which must then be moved. */
export function reopenJobs(transaction: Transaction, ids: string[], model: string | undefined): void {
  transaction.send(REOPEN, { ids, model });
}
