import { Injectable } from '@nestjs/common';
import { isFinal } from '@sluice/contracts';
import { Database, type Transaction } from '@sluice/database';
import { Metrics } from '@sluice/telemetry';
import { Outbox, type WebhookEvent } from '@sluice/notify/webhooks';
import { type EndedJob, Features } from './features.js';
import { endJobs, lockAnyJobs, lockOpenJobs, moveJobs } from './job-rows.js';
import { applyMove, type JobState, type Move } from './job-state.js';
import { Notices } from './notices.js';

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
  move(job: JobState, wanted: Move): void {
    // A replay that is refused before any call must not lose its place on the list.
    const move: Move =
      wanted.to === 'failed' && job.replayedAfter === job.attempt ? { ...wanted, to: 'dead_lettered' } : wanted;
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

  /** Locks those of the jobs that are open, lets `decide` move them, and commits. */
  change<Result>(ids: string[], decide: (jobs: LockedJobs) => Result): Promise<Result> {
    return this.database.transaction(async (transaction) => {
      const jobs = await this.lockOpen(transaction, ids);
      const result = decide(jobs);
      this.write(transaction, jobs);
      return result;
    });
  }

  /** Leaves out those that have ended. */
  async lockOpen(transaction: Transaction, ids: string[]): Promise<LockedJobs> {
    return new LockedJobs(await lockOpenJobs(transaction, ids));
  }

  async lock(transaction: Transaction, ids: string[]): Promise<LockedJobs> {
    return new LockedJobs(await lockAnyJobs(transaction, ids));
  }

  /** `bookMoney` runs between the jobs' own rows and the hooks', which keeps the order of locks. */
  write(transaction: Transaction, { moves }: LockedJobs, bookMoney?: () => void): void {
    const moved = Array.from(moves, ([job, move]) => ({ job, move }));
    const ended = moved.filter((one): one is EndedJob => isFinal(one.move.to));
    moveJobs(
      transaction,
      moved.filter(({ move }) => !isFinal(move.to)),
    );
    endJobs(transaction, ended);
    bookMoney?.();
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
    const hits = ended.filter(({ move }) => 'resultOf' in move && !move.isReused).length;
    if (hits > 0) this.metrics.cacheHits.add(hits);
  }
}

/** A group speaks for its jobs. A plain call's caller has had its answer, so that costs nothing unless a receiver wants to hear of it. */
function eventOf({ job, move }: EndedJob): WebhookEvent[] {
  const isPlainCall = job.replyTo !== null;
  if (job.groupId || (isPlainCall && !job.mayHaveReceivers)) return [];
  const { id, status, user, webhookUrl: url, traceparent } = job;
  const event = { type: `job.${status}`, data: { id }, users: [user], url, traceparent };
  if (isPlainCall) return [{ ...event, isUnlogged: true }];
  // A retry takes the error off the job, perhaps before the event is read.
  return [{ ...event, data: { id, error_code: 'fault' in move ? move.fault.code : undefined }, work: job }];
}
