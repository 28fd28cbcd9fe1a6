import { Injectable } from '@nestjs/common';
import { isFinal } from '@sluice/contracts';
import { Database, RowSet, statement, type Transaction } from '@sluice/database';
import { Metrics } from '@sluice/telemetry';
import { Outbox, type WebhookEvent } from '@sluice/notify/webhooks';
import { type EndedJob, Features } from './features.js';
import { gateColumn, gateIn, isAtGateSql } from './gate.js';
import { groupSql } from './groups.js';
import { noteCosts } from './job-costs.js';
import { applyMove, type JobState, type Move } from './job-state.js';
import { Notices } from './notices.js';

const LOCK_JOBS = statement<Omit<JobState, 'gate'> & { gate: string | null }>(
  'lock_jobs',
  `SELECT id, status, pool, endpoint, response_state AS "responseState",
     department, user_slug AS "user", key_id AS "keyId", on_budget_exhausted AS "budgetPolicy",
     gate, ticket, attempt, side_attempt AS "sideAttempt", erased, claim_id AS "claimId", failures, reply_to AS "replyTo",
     group_id AS "groupId", ${groupSql('jobs.group_id', 'g.kind', 'NULL')} AS "groupKind",
     webhook_url AS "webhookUrl", traceparent, metadata, coalesce(tags, metadata) AS tags,
     passes, tried_models AS "triedModels",
     (extract(epoch FROM expires_at - now()) * 1000)::float8 AS "expiresInMs",
     (extract(epoch FROM now() - retrying_since) * 1000)::float8 AS "retryingMs",
     webhook_url IS NOT NULL OR EXISTS (SELECT FROM webhook_endpoints) AS "mayHaveReceivers"
   FROM jobs WHERE id = ANY($ids) ORDER BY id FOR UPDATE`,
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
  error: ['text', ({ move }) => ('fault' in move ? JSON.stringify(move.fault) : null)],
  result: ['text', ({ move }) => ('result' in move ? move.result : null)],
  is_final: ['boolean', ({ job }) => isFinal(job.status)],
  reply_to: ['text', ({ job }) => job.replyTo],
  passes: ['text', ({ job }) => job.passes],
  tried_models: ['text', ({ job }) => job.triedModels],
  result_of: ['text', ({ move }) => ('resultOf' in move ? move.resultOf : null)],
  saved_nanos: ['bigint', ({ move }) => ('savedNanos' in move ? move.savedNanos : null)],
  traceparent: ['text', ({ job }) => job.traceparent],
  answer_headers: ['text', ({ move }) => ('envelope' in move ? move.envelope?.headers : null)],
});

const MOVE_JOBS = statement(
  'move_jobs',
  `UPDATE jobs j SET status = m.status, gate = m.gate, ticket = m.ticket, attempt = m.attempt, claim_id = m.claim_id,
     failures = m.failures, need = m.need,
     retrying_since = CASE WHEN m.delay_ms > 0 THEN coalesce(j.retrying_since, now())
       WHEN NOT m.is_final AND (${isAtGateSql('budget', 'm.gate')}) IS NOT TRUE THEN j.retrying_since END,
     run_at = coalesce(now() + m.delay_ms * interval '1 ms', j.run_at), error = m.error,
     result = CASE WHEN m.result_of IS NULL THEN m.result ELSE (SELECT result FROM jobs WHERE id = m.result_of) END,
     reply_to = m.reply_to, passes = m.passes, tried_models = m.tried_models, saved_nanos = m.saved_nanos,
     traceparent = m.traceparent, answer_headers = m.answer_headers,
     finished_at = CASE WHEN m.is_final THEN now() END,
     expires_at = CASE WHEN NOT m.is_final THEN j.expires_at END
   FROM ${MOVES.as('m')}
   WHERE j.id = m.id`,
);

/** Jobs whose rows are locked, and the moves decided for them. */
export class LockedJobs {
  readonly moves = new Map<JobState, Move>();
  private readonly byId: Map<string, JobState>;

  constructor(readonly all: JobState[]) {
    this.byId = new Map(all.map((job) => [job.id, job]));
  }

  get(id: string): JobState | undefined {
    return this.byId.get(id);
  }

  /** Takes effect on the state at once, so later decisions in the same group see it. */
  move(job: JobState, move: Move): void {
    applyMove(job, move);
    this.moves.set(job, move);
  }
}

/** The only way in which a job moves, but for leaving a gate. Rows are locked in one order: jobs, then budgets, then balances. */
@Injectable()
export class Transitions {
  constructor(
    private readonly database: Database,
    private readonly features: Features,
    private readonly notices: Notices,
    private readonly outbox: Outbox,
    private readonly metrics: Metrics,
  ) {}

  /** Locks the jobs, lets `decide` move them, and commits. */
  change<Result>(ids: string[], decide: (jobs: LockedJobs) => Result): Promise<Result> {
    return this.database.transaction(async (transaction) => {
      const jobs = await this.lock(transaction, ids);
      const result = decide(jobs);
      this.write(transaction, jobs);
      return result;
    });
  }

  async lock(transaction: Transaction, ids: string[]): Promise<LockedJobs> {
    const rows = await transaction.query(LOCK_JOBS, { ids });
    return new LockedJobs(rows.map((row) => Object.assign(row as object, { gate: gateIn(row.gate) }) as JobState));
  }

  /** `bookMoney` runs between the jobs' own rows and the hooks', which keeps the order of locks. */
  write(transaction: Transaction, { moves }: LockedJobs, bookMoney?: () => void): void {
    const moved = Array.from(moves, ([job, move]) => ({ job, move }));
    if (moved.length > 0) transaction.send(MOVE_JOBS, MOVES.values(moved));
    noteCosts(transaction, [...moves.keys()]);
    bookMoney?.();
    const ended = moved.filter((one): one is EndedJob => isFinal(one.move.to));
    if (ended.length > 0) this.features.jobsEnded(transaction, ended);
    this.outbox.add(transaction, ended.flatMap(eventOf));
    transaction.afterCommit(() => {
      this.notices.announce(moves);
      this.count(ended);
    });
  }

  /** By kind, since finding a series by its labels costs more than adding to it. */
  private count(ended: EndedJob[]): void {
    for (const [pool, own] of Map.groupBy(ended, ({ job }) => job.pool))
      for (const [status, { length }] of Map.groupBy(own, ({ move }) => move.to))
        this.metrics.jobsEnded.add(length, { pool, status });
    const hits = ended.filter(({ move }) => move.to === 'succeeded' && move.savedNanos !== undefined).length;
    if (hits > 0) this.metrics.cacheHits.add(hits);
  }
}

/** A group speaks for its jobs. */
function eventOf({
  job: { id, status, user, groupId, webhookUrl, traceparent, mayHaveReceivers },
}: EndedJob): WebhookEvent[] {
  if (groupId || !mayHaveReceivers) return [];
  return [{ type: `job.${status}`, data: { id }, users: [user], url: webhookUrl, traceparent }];
}
