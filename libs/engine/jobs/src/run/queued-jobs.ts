import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  type Caller,
  type Endpoint,
  fault,
  type Fault,
  nowMs,
  type Pool,
  type RequestDocuments,
} from '@sluice/contracts';
import { Database, Grouper, statement } from '@sluice/database';
import { Documents } from '@sluice/prompts';
import type { Ticket } from '@sluice/runtime/queue';
import { collectGarbageOf, FairSemaphore, SecretBox } from '@sluice/runtime';
import { crashesSql, groupCrashesSql, TOO_MANY_CRASHES } from '../state/crash-counts.js';
import { IS_HALTED_SQL } from '../state/groups.js';
import { type Gate, hasPass, MEMORY } from '../state/gate.js';
import { holdsTicket, listIn, type Move, waitAt } from '../state/job-state.js';
import type { JobCopy } from '../state/new-job.js';
import { bytesIn } from '../state/pieces.js';
import { withPieces } from '../state/stored-pieces.js';
import { Transitions } from '../state/transitions.js';
import { MemoryGate } from '../wait/gates/memory.js';
import { secretGate } from '../wait/gates/secret.js';
import type { Tenant } from '../wait/order/tenant.js';
import { ReleaseLoop } from '../wait/release-loop.js';
import { CrashGuard } from './crash-guard.js';
import { Reuses } from './reuses.js';

/** A larger request is not read with the others, but when the worker has memory to spare for it. */
const MAX_GROUPED_BYTES = 128 * 1024;

/** Until its claim a job has cost nothing, and its request is in memory several times over. */
const MAX_UNCLAIMED_BYTES = 8 * 2 ** 20;

const OTHER_WORKER_MS = 100;
const SECRET_PATIENCE_MS = 30_000;
const KEY_UNREADABLE = fault(
  502,
  'upstream_key_rejected',
  "The upstream's key was stored under another SLUICE_SECRET. Give that as SLUICE_SECRET_PREVIOUS, or store the key again.",
);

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
  /** For the upstream, as JSON text. */
  headers?: string | null;
  tags?: string | null;
  validateOutput?: boolean | null;
  /** Absent where its caller waits. */
  responseState?: string | null;
  triedModels: string[];
  createdAt: Date;
  runAt: Date;
  groupId: string | null;
  groupTraceparent: string | null;
  /** It is in the economy lane, and has not been turned out of it. */
  isEconomy?: boolean;
  /** For such a job, if its group expires. */
  groupExpiresAt?: Date | null;
  /** Its group is to finish by a time, and has left the economy lane for that. */
  hasDeadline?: boolean;
  isHurried?: boolean | null;
  /** It has a cap or a deadline of its own. */
  hasTerms?: boolean;
  finishBy?: Date | null;
  preview?: JobCopy['preview'];
  documents?: RequestDocuments;
}

/** A queued job as it is first read, before it is known whether it may go on. */
interface LoadedJob extends Omit<QueuedJob, 'request'> {
  /** Without its pieces, and empty if it is too large to be read with others. Null once a piece is found to have gone. */
  request: string | null;
  pieces: string | null;
  /** Of the whole request. */
  bytes: number;
  passes: string | null;
  /** Its batch or run is paused, or is being ended. */
  isHalted: boolean;
  /** JSON text, for a line that was found faulty when its file was checked. */
  lineFault?: string | null;
  /** For a line that takes an earlier job's answer. */
  reuseOf?: string | null;
  /** Null or absent unless there is a doubt about it. */
  crashes?: number | null;
  groupCrashes?: number;
}

/** Calls `onClaimed` before it makes its call, if it gets that far. */
type Work = (job: QueuedJob, onClaimed: () => void) => Promise<void>;

function hasRequest(job: LoadedJob): job is LoadedJob & QueuedJob {
  return job.request !== null;
}

function fromCopy({ jobId: id, number: ticket }: Ticket, copy: JobCopy): LoadedJob {
  const at = new Date(copy.atMs);
  const fresh = {
    id,
    ticket,
    triedModels: [],
    createdAt: at,
    runAt: at,
    groupId: null,
    groupTraceparent: null,
    passes: null,
    isHalted: false,
  };
  const { pieces = null } = copy;
  return Object.assign(fresh, copy, { pieces, bytes: pieces === null ? copy.request.length : bytesIn(pieces) });
}

/** The status is tested as an expression, so that the planner goes by the id and not by an index of queued jobs. */
const LOAD_JOBS = statement<Omit<LoadedJob, 'triedModels'> & { triedModels: string | null }>(
  'load_jobs',
  `SELECT j.id, o.ticket, j.pool, j.endpoint, j.model, j.department, j.user_slug AS "user", j.key_id AS "keyId",
     j.reply_to AS "replyTo", coalesce(j.traceparent, o.traceparent) AS traceparent, o.passes, j.cache_control AS "cacheControl", o.tried_models AS "triedModels",
     j.created_at AS "createdAt", o.run_at AS "runAt", j.group_id AS "groupId", g.traceparent AS "groupTraceparent",
     coalesce(j.headers, g.headers) AS headers, coalesce(j.tags, j.metadata) AS tags, j.response_state AS "responseState", j.validate_output AS "validateOutput",
     CASE WHEN octet_length(r.request) <= $maxBytes THEN r.request ELSE '' END AS request, j.pieces,
     coalesce(split_part(j.pieces, ' ', 1)::int, octet_length(r.request)) AS bytes,
     j.lane IS NOT NULL AND o.direct_reason IS NULL AS "isEconomy", CASE WHEN j.lane IS NOT NULL THEN g.expires_at END AS "groupExpiresAt",
     l.fault AS "lineFault", l.reuse_of AS "reuseOf", g.finish_by IS NOT NULL AS "hasDeadline", g.is_hurried AS "isHurried",
     j.finish_by AS "finishBy", num_nonnulls(j.finish_by, j.max_cost_nanos) > 0 AS "hasTerms",
     (${IS_HALTED_SQL}) IS TRUE AS "isHalted",
     ${crashesSql('j.id')} AS crashes, ${groupCrashesSql('j.group_id')} AS "groupCrashes"
   FROM open_jobs o CROSS JOIN LATERAL (SELECT * FROM jobs WHERE id = o.id OFFSET 0) j
   LEFT JOIN groups g ON g.id = j.group_id
   LEFT JOIN LATERAL (SELECT * FROM batch_lines WHERE batch_id = j.group_id AND number = j.place OFFSET 0) l ON true
   CROSS JOIN LATERAL (SELECT coalesce(j.request, l.request) AS request OFFSET 0) r
   WHERE o.id = ANY($ids) AND o.status || '' = 'queued'`,
);

/** What a worker does with a ticket short of claiming it. */
@Injectable()
export class QueuedJobs {
  private readonly unclaimed = new FairSemaphore(MAX_UNCLAIMED_BYTES, 'large requests');
  private readonly loads = new Grouper<Ticket, LoadedJob | undefined>((tickets) =>
    this.read(tickets, MAX_GROUPED_BYTES),
  );
  private readonly pieceReads = new Grouper<LoadedJob, LoadedJob>(
    (jobs) => withPieces(this.database, jobs),
    ({ bytes }) => bytes,
  );
  private readonly declines = new Grouper<{ ticket: Ticket; move: Move }, undefined>((declines) => {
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
    private readonly memory: MemoryGate,
    private readonly loop: ReleaseLoop,
    private readonly box: SecretBox,
    private readonly guard: CrashGuard,
    private readonly documents: Documents,
    private readonly reuses: Reuses,
    private readonly settings: Settings,
  ) {}

  /** Reads the job and hands it to `work`, unless the ticket is out of date or the job must wait for memory or its batch. */
  async withJob(ticket: Ticket, tenant: Tenant, work: Work): Promise<void> {
    const job = ticket.copy
      ? fromCopy(ticket, ticket.copy as JobCopy)
      : await this.database.withRetries(() => this.loads.submit(ticket));
    if (!job) return;
    if (job.isHalted && job.groupId) return this.park(ticket, { kind: 'group', id: job.groupId });
    if (job.lineFault) return this.refuse(ticket, JSON.parse(job.lineFault) as Fault);
    if (job.reuseOf) return this.reuses.copy(ticket, job.reuseOf);
    const { crashes = null, groupId, groupCrashes = 0 } = job;
    const run = (): Promise<boolean> => this.withMemory(ticket, tenant, job, work);
    if (crashes === null && groupCrashes === 0) return run().then(() => undefined);
    const verdict = await this.guard.run({ id: job.id, job: { crashes: crashes ?? 0, groupId, groupCrashes } }, run);
    if (verdict === 'fail') await this.refuse(ticket, TOO_MANY_CRASHES);
    // Spread out, since those that crashed together come back together.
    if (verdict === 'later') await this.putOff(ticket, (this.settings.leaseMs / 3) * (0.1 + Math.random()));
  }

  /** Ends a job for which no call can be made. */
  refuse(ticket: Ticket, fault: Fault): Promise<void> {
    return this.declines.submit({ ticket, move: { to: 'failed', fault } });
  }

  putOff(ticket: Ticket, delayMs: number): Promise<void> {
    return this.declines.submit({ ticket, move: { to: 'queued', delayMs } });
  }

  /** For a job whose upstream's key this worker cannot read. It is left to one that can. */
  leaveForSecret(ticket: Ticket, job: QueuedJob, upstream: string): Promise<void> {
    if (job.replyTo === null) return this.park(ticket, secretGate(job.pool, upstream, job.department));
    // A caller is not kept waiting for someone to mend a setting.
    const hasHope = this.box.othersHaveMore && nowMs() - job.createdAt.getTime() < SECRET_PATIENCE_MS;
    return hasHope ? this.putOff(ticket, OTHER_WORKER_MS) : this.refuse(ticket, KEY_UNREADABLE);
  }

  /** True if the job was claimed. */
  private async withMemory(ticket: Ticket, tenant: Tenant, job: LoadedJob, work: Work): Promise<boolean> {
    let held = { bytes: MAX_GROUPED_BYTES, giveBack: undefined as (() => void) | undefined };
    const holdOrPark = async (bytes: number): Promise<boolean> => {
      if (bytes <= held.bytes) return true;
      held.giveBack?.();
      held = { bytes, giveBack: this.memory.take(ticket, tenant, bytes, hasPass(job, MEMORY)) };
      return held.giveBack ? true : this.park(ticket, MEMORY, bytes).then(() => false);
    };
    // Only the request itself shows how much its files will add.
    const withFiles: Work = async (whole, onClaimed) => {
      if (!(await this.findFiles(ticket, whole))) return;
      if (await holdOrPark(job.bytes + (whole.documents?.addedBytes ?? 0))) await work(whole, onClaimed);
    };
    let release: (() => void) | undefined;
    try {
      if (job.bytes <= MAX_GROUPED_BYTES) return await this.withWhole(job, withFiles);
      if (!(await holdOrPark(Math.max(job.bytes, this.memory.setAsideFor(ticket))))) return false;
      ({ release } = await this.unclaimed.acquire(job, { amount: job.bytes, waitMs: Infinity }));
      const isClaimed = await this.withLarge(ticket, job, withFiles, release);
      if (!isClaimed) await collectGarbageOf(job.bytes);
      return isClaimed;
    } finally {
      release?.();
      held.giveBack?.();
    }
  }

  /** False if the job has been ended, because a file that it names has gone. */
  private async findFiles(ticket: Ticket, job: QueuedJob): Promise<boolean> {
    try {
      job.documents = await this.database.withRetries(() => this.documents.namedIn(job.endpoint, job.request, job));
      return true;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return this.refuse(ticket, error.fault).then(() => false);
    }
  }

  private async withLarge(ticket: Ticket, job: LoadedJob, work: Work, onClaimed: () => void): Promise<boolean> {
    const [stored] = job.request ? [{ ...job }] : await this.database.withRetries(() => this.read([ticket], 2 ** 30));
    return stored !== undefined && this.withWhole(stored, work, onClaimed);
  }

  private async withWhole(job: LoadedJob, work: Work, onClaimed?: () => void): Promise<boolean> {
    if (job.pieces !== null) await this.database.withRetries(() => this.pieceReads.submit(job));
    let isClaimed = false;
    // One whose pieces have gone has been cancelled and erased meanwhile.
    if (hasRequest(job))
      await work(job, () => {
        isClaimed = true;
        onClaimed?.();
      });
    return isClaimed;
  }

  private async park(ticket: Ticket, gate: Gate, need?: number): Promise<void> {
    await this.declines.submit({ ticket, move: waitAt(gate, need) });
    this.loop.jobsJoined(gate);
  }

  private async read(tickets: Ticket[], maxBytes: number): Promise<(LoadedJob | undefined)[]> {
    const rows = await this.database.query(LOAD_JOBS, { ids: tickets.map(({ jobId }) => jobId), maxBytes });
    const jobs = new Map(
      rows.map((row) => [row.id, Object.assign(row as object, { triedModels: listIn(row.triedModels) }) as LoadedJob]),
    );
    return tickets.map(({ jobId, number }) => (jobs.get(jobId)?.ticket === number ? jobs.get(jobId) : undefined));
  }
}
