import { Injectable } from '@nestjs/common';
import type { Caller, Endpoint, Fault, Pool } from '@sluice/contracts';
import { Database, GroupCommit, statement } from '@sluice/database';
import type { Ticket } from '@sluice/queue';
import { batchGate, holdsTicket, listIn, type Move } from './job-state.js';
import { REQUEST_SQL } from './line-jobs.js';
import { Transitions } from './transitions.js';

/** A queued job, as a worker needs it to plan an attempt. */
export interface QueuedJob extends Caller {
  id: string;
  ticket: number;
  pool: Pool;
  endpoint: Endpoint;
  /** The request's own, unless the job has been replayed on another. */
  model: string;
  request: string;
  replyTo: string | null;
  traceparent: string | null;
  cacheControl: string | null;
  triedModels: string[];
  createdAt: Date;
  runAt: Date;
  batchId: string | null;
  batchTraceparent: string | null;
  /** Its batch is paused, or is being ended. */
  isHalted: boolean;
}

/** The status is tested as an expression, so that the planner goes by the id and not by an index of queued jobs. */
const LOAD_JOBS = statement<Omit<QueuedJob, 'triedModels'> & { triedModels: string | null }>(
  'load_jobs',
  `SELECT j.id, j.ticket, j.pool, j.endpoint, j.model, j.department, j.user_slug AS "user", j.key_id AS "keyId",
     j.reply_to AS "replyTo", j.traceparent, j.cache_control AS "cacheControl", j.tried_models AS "triedModels",
     j.created_at AS "createdAt", j.run_at AS "runAt", j.batch_id AS "batchId", b.traceparent AS "batchTraceparent",
     ${REQUEST_SQL} AS request,
     coalesce(b.paused OR b.outcome IS NOT NULL, false) AS "isHalted"
   FROM jobs j LEFT JOIN batches b ON b.id = j.batch_id WHERE j.id = ANY($1) AND j.status || '' = 'queued'`,
);

/** What a worker can do with a ticket short of claiming it. */
@Injectable()
export class QueuedJobs {
  private readonly loads = new GroupCommit<Ticket, QueuedJob | undefined>(async (tickets) => {
    const rows = await this.database.query(LOAD_JOBS, [tickets.map(({ jobId }) => jobId)]);
    const jobs = new Map(
      rows.map((job) => [`${job.id}.${job.ticket}`, { ...job, triedModels: listIn(job.triedModels) }]),
    );
    return tickets.map(({ jobId, number }) => jobs.get(`${jobId}.${number}`));
  });
  private readonly declines = new GroupCommit<{ ticket: Ticket; move: Move }, undefined>((declines) => {
    const ids = declines.map(({ ticket }) => ticket.jobId);
    return this.transitions.change(ids, (jobs) => {
      for (const { ticket, move } of declines) {
        const job = jobs.get(ticket.jobId);
        if (holdsTicket(job, ticket)) jobs.move(job, move);
      }
      return [];
    });
  });

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
  ) {}

  /** Undefined if the ticket is out of date. */
  load(ticket: Ticket): Promise<QueuedJob | undefined> {
    return this.database.persistently(() => this.loads.submit(ticket));
  }

  /** Ends a job for which no call can be made. */
  refuse(ticket: Ticket, fault: Fault): Promise<void> {
    return this.declines.submit({ ticket, move: { to: 'failed', fault } });
  }

  /** Without a delay, the job keeps its place. */
  putBack(ticket: Ticket, delayMs?: number): Promise<void> {
    return this.declines.submit({ ticket, move: { to: 'queued', delayMs } });
  }

  haltWithBatch(ticket: Ticket, batchId: string): Promise<void> {
    return this.declines.submit({ ticket, move: { to: 'queued', gate: batchGate(batchId) } });
  }
}
