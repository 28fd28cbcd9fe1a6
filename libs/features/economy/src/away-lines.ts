import { Injectable } from '@nestjs/common';
import type { CacheUse } from '@sluice/jobs/cache';
import { type Caller, type ErasureScope, MAX_LISTED_LEFT_BATCHES, type Nanos } from '@sluice/contracts';
import { Database, RowSet, statement } from '@sluice/database';
import type { Additions } from '@sluice/endpoints';
import { askedAtSql, type AttemptId, isGroupCancelledSql, isGroupHaltedSql } from '@sluice/jobs';

const PAGE_LINES = 250;
const PAGE_BYTES = 4 * 2 ** 20;

/** What is needed to end a line's job as a call's would be ended. */
export interface LineDetails {
  additions: Additions;
  cache: CacheUse | undefined;
  validateOutput?: boolean | null;
  /** Set if its answer is checked: the models to count as tried if it is not. Empty if there is no other. */
  triedIfInvalid: string[] | undefined;
}

export interface Line extends AttemptId, Caller {
  destination: string;
  flow: string;
  bytes: number;
  holdNanos: Nanos;
  likelyNanos: Nanos;
  /** When its job, or its job's batch or run, was made. */
  askedAt: Date;
  ageMs: number;
  /** Its job has ended, or its batch or run has been cancelled. */
  isCancelled: boolean;
  /** It may not start now, or its job has left the lane. */
  isHalted: boolean;
  hasAnswer: boolean;
  weight: Nanos | null;
}

const LIST = statement<Line>(
  'list_away_lines',
  `SELECT l.job_id AS "jobId", l.attempt, j.department, l.user_slug AS "user", j.key_id AS "keyId", l.destination, l.flow, l.bytes,
     l.hold_nanos AS "holdNanos", l.likely_nanos AS "likelyNanos", l.weight, l.answer IS NOT NULL AS "hasAnswer",
     (extract(epoch FROM now() - l.created_at) * 1000)::float8 AS "ageMs", ${askedAtSql('j')} AS "askedAt",
     NOT EXISTS (SELECT FROM open_jobs WHERE id = l.job_id OFFSET 0) OR ${isGroupCancelledSql('l.group_id')} AS "isCancelled",
     ${isGroupHaltedSql('l.group_id')} OR l.pool IN (SELECT pool FROM paused_pools)
       OR EXISTS (SELECT FROM open_jobs WHERE id = l.job_id AND direct_reason IS NOT NULL OFFSET 0) AS "isHalted"
   FROM (SELECT * FROM away_lines WHERE upstream_batch_id = $upstreamBatchId ORDER BY job_id LIMIT $most) l
   CROSS JOIN LATERAL (SELECT department, key_id, group_id, created_at FROM jobs WHERE id = l.job_id OFFSET 0) j
   ORDER BY l.flow, l.job_id`,
);

const SUM_GATHERING = statement<{ lines: number; bytes: number; ageMs: number; hasUnwanted: boolean }>(
  'sum_gathering_lines',
  `SELECT count(*)::int AS lines, sum(bytes)::float8 AS bytes, (extract(epoch FROM now() - min(l.created_at)) * 1000)::float8 AS "ageMs",
     bool_or(NOT EXISTS (SELECT FROM open_jobs WHERE id = l.job_id OFFSET 0) OR ${isGroupHaltedSql('l.group_id')}) AS "hasUnwanted"
   FROM away_lines l WHERE upstream_batch_id = '' GROUP BY destination`,
);

const MOVE = statement(
  'move_away_lines',
  `UPDATE away_lines l SET upstream_batch_id = $toId FROM unnest($jobIds::text[]) AS moved(job_id)
   WHERE l.ctid = (SELECT ctid FROM away_lines WHERE upstream_batch_id = $fromId AND job_id = moved.job_id LIMIT 1)`,
);

const READ_BODIES = statement<AttemptId & { body: string }>(
  'read_away_bodies',
  `SELECT job_id AS "jobId", attempt, body FROM away_lines WHERE upstream_batch_id = $upstreamBatchId AND job_id > $afterId
   ORDER BY job_id LIMIT ${PAGE_LINES}`,
);

interface LineAnswer extends AttemptId {
  /** The upstream's row, as JSON text. */
  text: string;
  weight: Nanos | undefined;
}

const ANSWERS = new RowSet<LineAnswer>({
  job_id: ['text', 'jobId'],
  attempt: ['int', 'attempt'],
  answer: ['text', 'text'],
  weight: ['bigint', 'weight'],
});

const OWN_LINE = 'l.ctid = (SELECT ctid FROM away_lines WHERE job_id = given.job_id AND attempt = given.attempt)';

const STORE_ANSWERS = statement<object>(
  'store_away_answers',
  `UPDATE away_lines l SET answer = given.answer, weight = given.weight FROM ${ANSWERS.as('given')}
   WHERE ${OWN_LINE} AND l.upstream_batch_id || '' = $upstreamBatchId RETURNING true`,
);

const SHARES = new RowSet<AttemptId & { shareNanos: Nanos }>({
  job_id: ['text', 'jobId'],
  attempt: ['int', 'attempt'],
  share_nanos: ['bigint', 'shareNanos'],
});

const STORE_SHARES = statement(
  'store_away_shares',
  `UPDATE away_lines l SET share_nanos = given.share_nanos FROM ${SHARES.as('given')} WHERE ${OWN_LINE}`,
);

export interface EndedLine extends AttemptId {
  department: string;
  traceparent: string | null;
  createdAt: Date;
  details: string;
  body: string;
  answer: string | null;
  shareNanos: Nanos | null;
}

/** A page ends early at a size, so that large answers cannot fill the memory. */
const READ_ENDED = statement<EndedLine>(
  'read_ended_away_lines',
  `SELECT job_id AS "jobId", attempt, coalesce(j.department, '') AS department, j.traceparent, created_at AS "createdAt",
     details, body, answer, share_nanos AS "shareNanos"
   FROM (
     SELECT *, sum(size) OVER (ORDER BY job_id) - size AS bytes_before FROM (
       SELECT *, bytes + coalesce(octet_length(answer), 0) AS size FROM away_lines WHERE upstream_batch_id = $upstreamBatchId ORDER BY job_id LIMIT ${PAGE_LINES}
     ) line
   ) page LEFT JOIN LATERAL (SELECT department, traceparent FROM all_jobs WHERE id = page.job_id OFFSET 0) j ON true
   WHERE bytes_before < ${PAGE_BYTES}`,
);

const IDS = new RowSet<AttemptId>({ job_id: ['text', 'jobId'], attempt: ['int', 'attempt'] });
const REMOVE = statement('remove_away_lines', `DELETE FROM away_lines l USING ${IDS.as('given')} WHERE ${OWN_LINE}`);

/** SQL for the batches that have lines of an erasure's scope. Older releases did not store the time. */
const WITH_SENDER = `upstream_batches WHERE next_at IS NOT NULL AND EXISTS (
  SELECT FROM unnest(senders) AS sender WHERE split_part(sender, '/', 2) = $user
    AND coalesce(nullif(split_part(sender, '/', 3), '')::bigint, 0) <= extract(epoch FROM $until::timestamptz) * 1000
    AND ($departments::text[] IS NULL OR split_part(sender, '/', 1) = ANY($departments))
)`;

/** A line's row goes once it is settled, but the upstream has its text until the whole batch is deleted there. */
const FIND_OF_USER = statement<object>(
  'find_away_line_of_user',
  `SELECT true FROM away_lines l CROSS JOIN LATERAL (SELECT department, group_id, created_at FROM jobs WHERE id = l.job_id OFFSET 0) j
   WHERE l.user_slug = $user AND ${askedAtSql('j')} <= $until AND ($departments::text[] IS NULL OR j.department = ANY($departments))
   UNION ALL SELECT true FROM ${WITH_SENDER} AND stage IN ('settling', 'deleting')
   LIMIT 1`,
);

export interface LeftBatch {
  /** Null if it cannot be told from somebody else's. */
  remoteId: string | null;
  submittedAt: Date;
}

const LIST_LEFT = statement<LeftBatch>(
  'list_left_upstream_batches',
  `SELECT CASE WHEN NOT is_guess THEN remote_id END AS "remoteId", submitted_at AS "submittedAt"
   FROM ${WITH_SENDER} AND stage = 'left' ORDER BY submitted_at LIMIT ${MAX_LISTED_LEFT_BATCHES}`,
);

export function customIdOf({ jobId, attempt }: AttemptId): string {
  return `${jobId}-${attempt}`;
}

export function attemptIn(customId: string): AttemptId | undefined {
  const [, jobId, attempt] = /^(\w{1,100})-(\d{1,9})$/.exec(customId) ?? [];
  return jobId === undefined ? undefined : { jobId, attempt: Number(attempt) };
}

/** The lines that go through the upstream's batch service, each from its claim until it is settled. */
@Injectable()
export class AwayLines {
  constructor(private readonly database: Database) {}

  /** Each tenant's together. An empty id gives those that are being gathered. */
  of(upstreamBatchId: string, most = 2 ** 30): Promise<Line[]> {
    return this.database.query(LIST, { upstreamBatchId, most });
  }

  /** One row for each destination. */
  sumGathering(): Promise<NonNullable<typeof SUM_GATHERING.row>[]> {
    return this.database.query(SUM_GATHERING);
  }

  async move(fromId: string, toId: string, jobIds: string[]): Promise<void> {
    await this.database.query(MOVE, { fromId, toId, jobIds });
  }

  async *bodiesOf(upstreamBatchId: string): AsyncGenerator<{ customId: string; body: string }[]> {
    for (let afterId: string | undefined = ''; afterId !== undefined;) {
      const rows: (AttemptId & { body: string })[] = await this.database.query(READ_BODIES, {
        upstreamBatchId,
        afterId,
      });
      if (rows.length > 0) yield rows.map((row) => ({ customId: customIdOf(row), body: row.body }));
      afterId = rows[PAGE_LINES - 1]?.jobId;
    }
  }

  /** Returns how many were for lines of this batch. */
  async storeAnswers(upstreamBatchId: string, answers: LineAnswer[]): Promise<number> {
    return (await this.database.query(STORE_ANSWERS, { upstreamBatchId, ...ANSWERS.values(answers) })).length;
  }

  async storeShares(shares: (AttemptId & { shareNanos: Nanos })[]): Promise<void> {
    await this.database.query(STORE_SHARES, SHARES.values(shares));
  }

  nextToSettle(upstreamBatchId: string): Promise<EndedLine[]> {
    return this.database.query(READ_ENDED, { upstreamBatchId });
  }

  async remove(lines: AttemptId[]): Promise<void> {
    await this.database.query(REMOVE, IDS.values(lines));
  }

  /** Their prompts are then still here, or at the upstream. */
  async hasAnyOf({ user, until, departments }: ErasureScope): Promise<boolean> {
    return (await this.database.query(FIND_OF_USER, { user, until, departments })).length > 0;
  }

  /** The upstream batches in which their prompts may still be, although Sluice has given up waiting. */
  leftOf({ user, until, departments }: ErasureScope): Promise<LeftBatch[]> {
    return this.database.query(LIST_LEFT, { user, until, departments });
  }
}
