import { Injectable } from '@nestjs/common';
import { idempotencyConflict, nowMs } from '@sluice/contracts';
import { awaitedLater, Database, Grouper, type Queryable, RowSet, statement, UNFLUSHED_SQL } from '@sluice/database';
import { keepMedia } from '@sluice/files';
import { type NewTicket, QueueBackend, TicketQueues } from '@sluice/runtime/queue';
import { BACKLOG, gateColumn } from '../state/gate.js';
import { flowOf } from '../state/job-state.js';
import { copyOf, type JobCopy, type NewJob, wholeCopyOf } from '../state/new-job.js';
import { Notices } from '../state/notices.js';
import { type CutRequest, cutUp } from '../state/pieces.js';
import { storingPieces } from '../state/stored-pieces.js';
import { DepartmentBounds } from './department-bounds.js';
import { QueueRoom } from './queue-room.js';

type JobRow = NewJob & { flow: string; gate: string | null; cut: CutRequest | undefined };

type Insert = (target: Queryable) => Promise<{ id: string }[]>;

const NEW_JOBS = new RowSet<JobRow>({
  id: ['text', 'id'],
  pool: ['text', 'pool'],
  endpoint: ['text', 'endpoint'],
  model: ['text', 'model'],
  department: ['text', 'department'],
  user_slug: ['text', 'user'],
  key_id: ['text', 'keyId'],
  on_budget_exhausted: ['text', 'budgetPolicy'],
  flow: ['text', 'flow'],
  gate: ['text', 'gate'],
  reply_to: ['text', 'replyTo'],
  idempotency_key: ['text', 'idempotencyKey'],
  request_hash: ['text', 'requestHash'],
  traceparent: ['text', 'traceparent'],
  metadata: ['text', 'metadata'],
  tags: ['text', ({ tags, metadata }) => (tags === metadata ? null : tags)],
  request: ['text', ({ request, cut }) => cut?.rest ?? request],
  pieces: ['text', ({ cut }) => cut?.layout],
  webhook_url: ['text', 'webhookUrl'],
  reference: ['text', 'reference'],
  cache_control: ['text', 'cacheControl'],
  template: ['text', 'template'],
  headers: ['text', 'headers'],
  lane: ['text', 'lane'],
  validate_output: ['boolean', 'validateOutput'],
  digest: ['text', 'digest'],
  response_state: ['text', 'responseState'],
  client_request_id: ['text', 'clientRequestId'],
  client_trace_id: ['text', 'clientTraceId'],
  max_cost_nanos: ['bigint', 'maxCostNanos'],
  finish_by: ['timestamptz', 'finishBy'],
  run_at: ['timestamptz', 'runAt'],
  timeout_ms: ['float8', 'timeoutMs'],
});

const STORED_AS_GIVEN = NEW_JOBS.namesBut('flow', 'gate', 'run_at', 'timeout_ms');

function insertSql(onConflict: string): string {
  return `WITH accepted AS (
     INSERT INTO jobs (${STORED_AS_GIVEN}) SELECT ${STORED_AS_GIVEN} FROM ${NEW_JOBS.as('new')}
     WHERE (SELECT CASE WHEN $mustFlush THEN true ELSE ${UNFLUSHED_SQL} END) ${onConflict} RETURNING id
   )
   INSERT INTO open_jobs (id, pool, flow, gate, run_at, expires_at)
   SELECT id, pool, flow, gate, greatest(run_at, date_trunc('ms', now())), coalesce(finish_by, now() + timeout_ms * interval '1 ms')
   FROM ${NEW_JOBS.someAs('new', 'id', 'pool', 'flow', 'gate', 'run_at', 'finish_by', 'timeout_ms')}
   WHERE (id IN (SELECT id FROM accepted)) IS TRUE RETURNING id`;
}

/** For jobs with no idempotency key. Being ready for a conflict costs each row a look-up and a record in the log. */
const INSERT_JOBS = statement<{ id: string }>('insert_jobs', insertSql(''));

/** In one order, so that two gateways with the same keys cannot deadlock. */
const INSERT_KEYED_JOBS = statement<{ id: string }>(
  'insert_keyed_jobs',
  insertSql('ORDER BY user_slug, idempotency_key ON CONFLICT DO NOTHING'),
);

/**
 * A caller who waits, and has no key by which to come back, has been promised nothing yet. Its row need not be flushed to
 * disk by itself, since the claim's commit flushes it before any money is spent.
 */
function isPromised({ replyTo, idempotencyKey }: NewJob): boolean {
  return replyTo === undefined || idempotencyKey !== undefined;
}

function ticketOf({ id, pool, flow }: JobRow, copy: JobCopy | undefined): NewTicket {
  return { jobId: id, number: 1, pool, flow, copy };
}

/**
 * A call that has ended with no answer and no cost. Running it again cannot pay for anything twice. The same goes for a job
 * whose key Sluice has made, which has a line break as no caller's can.
 */
const WAS_REFUSED = `((j.reply_to IS NOT NULL OR strpos(j.idempotency_key, chr(10)) > 0)
  AND EXISTS (SELECT FROM ended_jobs WHERE id = j.id AND status || '' IN ('failed', 'expired', 'dead_lettered') OFFSET 0)
  AND NOT EXISTS (SELECT FROM all_attempts WHERE job_id = j.id AND (cost_nanos > 0 OR charge = 'held') OFFSET 0))`;

const FIND_BY_KEY = statement<{ id: string; requestHash: string; wasRefused: boolean }>(
  'find_by_idempotency_key',
  `SELECT id, request_hash AS "requestHash", ${WAS_REFUSED} AS "wasRefused"
   FROM jobs j WHERE user_slug = $user AND idempotency_key = $idempotencyKey`,
);

/** A dead letter leaves the list, since the new job takes the place of its replay. */
const RELEASE_KEY = statement(
  'release_idempotency_key',
  `WITH released AS (UPDATE jobs j SET idempotency_key = NULL WHERE id = $id AND ${WAS_REFUSED} RETURNING id)
   UPDATE ended_jobs SET discarded = status = 'dead_lettered' WHERE id = (SELECT id FROM released)`,
);

/** Accepts jobs: commits the row, and only then tells the queue. */
@Injectable()
export class Intake {
  private readonly inserts = new Grouper<NewJob, boolean>(
    (jobs) => this.insert(jobs),
    (job) => job.request.length,
  );

  constructor(
    private readonly database: Database,
    private readonly queues: TicketQueues,
    private readonly backend: QueueBackend,
    private readonly room: QueueRoom,
    private readonly bound: DepartmentBounds,
    private readonly notices: Notices,
  ) {}

  /** Returns the job's id, or that of the earlier job with the same idempotency key. */
  async accept(job: NewJob): Promise<string> {
    if (await this.bound.admit(job, () => this.inserts.submit(job))) return job.id;
    return (await this.findEarlier(job)) ?? this.accept(job);
  }

  async findEarlier(job: Pick<NewJob, 'user' | 'idempotencyKey' | 'requestHash'>): Promise<string | undefined> {
    const [earlier] = await this.database.query(FIND_BY_KEY, { user: job.user, idempotencyKey: job.idempotencyKey });
    if (earlier && earlier.requestHash !== job.requestHash) throw idempotencyConflict(earlier.id);
    if (!earlier?.wasRefused) return earlier?.id;
    await this.database.query(RELEASE_KEY, { id: earlier.id });
    return undefined;
  }

  private async insert(jobs: NewJob[]): Promise<boolean[]> {
    const rows = jobs.map((job): JobRow =>
      Object.assign(job, {
        flow: flowOf(job),
        gate: gateColumn(BACKLOG),
        cut: cutUp(job.request, job),
      }),
    );
    const due = rows.filter(({ runAt }) => !runAt || runAt.getTime() <= nowMs());
    for (const [pool, group] of Map.groupBy(due, (row) => row.pool)) {
      for (const row of group.slice(0, await this.room.take(pool, group.length))) row.gate = null;
    }
    const values = { ...NEW_JOBS.values(rows), mustFlush: jobs.some(isPromised) };
    const insert: Insert = jobs.some((job) => job.idempotencyKey !== undefined)
      ? (target) => target.query(INSERT_KEYED_JOBS, values)
      : (target) => target.query(INSERT_JOBS, values);
    const mediaIds = jobs.flatMap((job) => job.mediaIds ?? []);
    const stored = await (mediaIds.length === 0 && !rows.some(({ cut }) => cut)
      ? insert(this.database)
      : this.insertWithContent(insert, rows, mediaIds));
    const ids = new Set(stored.map(({ id }) => id));
    const inserted = rows.filter(({ id }) => ids.has(id));
    const elsewhere = inserted.filter((row) => !row.gate && !this.backend.startHere?.(ticketOf(row, wholeCopyOf(row))));
    this.queues.offer(elsewhere.map((row) => ticketOf(row, copyOf(row, row.cut))));
    // A caller may wait for minutes, and its job is referred to until then.
    for (const row of rows) row.cut = row.preview = undefined;
    this.notices.backlogGrew(inserted.flatMap(({ pool, gate }) => (gate ? [pool] : [])));
    return jobs.map(({ id }) => ids.has(id));
  }

  /** The rows are not waited for inside, so that all shares one round trip with the commit. */
  private async insertWithContent(insert: Insert, rows: JobRow[], mediaIds: string[]): Promise<{ id: string }[]> {
    const { stored } = await storingPieces(this.database, rows, (transaction) => {
      const inserting = awaitedLater(insert(transaction));
      keepMedia(transaction, mediaIds);
      return { stored: inserting };
    });
    return stored;
  }
}
