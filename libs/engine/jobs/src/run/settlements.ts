import { Injectable } from '@nestjs/common';
import { type AwaitedChange, BudgetAlerts, Ledger, type LedgerEntry } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import type { Nanos } from '@sluice/contracts';
import { Database, Grouper, presumeSql, statement, type Transaction, unlessPresumedWrongly } from '@sluice/database';
import { dropMedia, keepMedia } from '@sluice/files';
import { Metrics } from '@sluice/telemetry';
import {
  type AttemptChange,
  attemptKey,
  type AttemptRow,
  correctAttempts,
  endAttempts,
  readAttempts,
} from '../state/attempt-rows.js';
import { awaitedFor, entryFor } from '../state/bookings.js';
import { type Diversion, divert } from '../state/direct-reasons.js';
import { noteCosts } from '../state/job-rows.js';
import { Notices } from '../state/notices.js';
import { LockedJobs, Transitions } from '../state/transitions.js';
import { ReleaseLoop } from '../wait/release-loop.js';
import { changeOf, moveOf, type Settlement } from './settlement-rules.js';

/** A job that is running under the same claim still has that claim's hold, unless a hedge has joined it. */
const PRESUME_UNCHANGED = statement(
  'presume_jobs_unchanged',
  `SELECT ${presumeSql(`($makeEvents OR NOT EXISTS (SELECT FROM webhook_endpoints)) AND cardinality($ids::text[]) = (
     SELECT count(*) FROM (
       SELECT FROM open_jobs WHERE id = ANY($ids) AND status || '' = 'running' AND (claim_id = ANY($claimIds::text[])) IS TRUE AND side_attempt = 0
       ORDER BY id FOR UPDATE
     ) unchanged
   )`)}`,
);

/** Ends attempts: the charge, the release of the hold and the job's next move, in one transaction. */
@Injectable()
export class Settlements {
  private readonly group = new Grouper<Settlement, undefined>(
    async (settlements) => {
      if (!(await this.settleInOneTrip(settlements))) await this.settleAll(settlements);
      return [];
    },
    ({ verdict }) => (verdict.kind === 'answered' ? verdict.result.length : 0),
  );

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly ledger: Ledger,
    private readonly loop: ReleaseLoop,
    private readonly notices: Notices,
    private readonly alerts: BudgetAlerts,
    private readonly metrics: Metrics,
    private readonly settings: Settings,
  ) {}

  /** Keeps trying while Postgres is away, because the answer has been paid for. Repeating it changes nothing. */
  settle(settlement: Settlement): Promise<void> {
    return this.database.withRetries(() => this.group.submit(settlement));
  }

  /** Each attempt may appear once. */
  settleAll(settlements: Settlement[]): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const ids = settlements.map(({ jobId }) => jobId);
      const [jobs, attempts] = await Promise.all([
        this.transitions.lock(transaction, ids),
        readAttempts(transaction, settlements),
      ]);
      this.write(transaction, settlements, jobs, attempts);
    });
  }

  /** For first answers to jobs that nothing has happened to since their claims. False if it has changed nothing. */
  private async settleInOneTrip(settlements: Settlement[]): Promise<boolean> {
    const known = settlements.flatMap(({ attempt, verdict, claimed }) =>
      attempt === 1 && verdict.kind === 'answered' ? (claimed?.left ?? []) : [],
    );
    if (known.length < settlements.length) return false;
    const isSettled = await unlessPresumedWrongly(
      this.database.transaction((transaction) => {
        const ids = known.map(({ job }) => job.id);
        transaction.send(PRESUME_UNCHANGED, {
          ids,
          claimIds: known.map(({ job }) => job.claimId),
          makeEvents: known.every(({ job }) => job.mayHaveReceivers),
        });
        // Copies, since a move changes a job's state even if it is not committed.
        const jobs = new LockedJobs(known.map(({ job }) => ({ ...job })));
        this.write(transaction, settlements, jobs, new Map(known.map(({ row }) => [attemptKey(row), row])));
        return true;
      }),
    );
    return isSettled ?? false;
  }

  private write(
    transaction: Transaction,
    settlements: Settlement[],
    jobs: LockedJobs,
    attempts: Map<string, AttemptRow>,
  ): void {
    const [ends, corrections]: [AttemptChange[], AttemptChange[]] = [[], []];
    const entries: LedgerEntry[] = [];
    const awaited: AwaitedChange[] = [];
    const diversions: Diversion[] = [];
    const spent = new Map<string | undefined, Nanos>();
    for (const settlement of settlements) {
      const before = attempts.get(attemptKey(settlement));
      const { verdict } = settlement;
      if (!before || (verdict.kind === 'lost' && !(before.leaseExpired && before.charge === 'held'))) continue;
      const job = jobs.get(settlement.jobId);
      const change = changeOf(before, settlement, job);
      if (change) (before.charge === 'held' ? ends : corrections).push(change);
      if (change && change.charge !== before.charge) entries.push(entryFor(before, change, job));
      if (change) awaited.push(...awaitedFor(before, change, job));
      const move = job && moveOf(job, settlement, before.otherCostNanos + (change ?? before).costNanos, this.settings);
      if (move) jobs.move(job, move);
      (move?.to === 'succeeded' ? keepMedia : dropMedia)(transaction, settlement.facts.mediaIds ?? []);
      if (move && verdict.kind === 'returned' && verdict.reason)
        diversions.push({ jobId: job.id, reason: verdict.reason });
      if (before.charge === 'held' && change) {
        const spender = before.kind === 'shadow' ? '(shadow)' : job?.department;
        spent.set(spender, (spent.get(spender) ?? 0n) + change.costNanos);
      }
      if (move?.to === 'queued') transaction.afterCommit(() => this.metrics.retries.add(1, { pool: job?.pool }));
    }
    endAttempts(transaction, ends);
    correctAttempts(transaction, corrections);
    divert(transaction, diversions);
    noteCosts(
      transaction,
      jobs.all.filter((job) => !jobs.moves.has(job)),
    );
    // The balances are the rows that everyone wants, so they are taken as late as the order of locks allows.
    this.transitions.write(transaction, jobs, () => this.ledger.book(transaction, entries, awaited));
    transaction.afterCommit(() => {
      for (const [department, nanos] of spent) this.metrics.spend.add(Number(nanos) / 1e9, { department });
      if ([...ends, ...corrections].some(({ charge }) => charge === 'unconfirmed')) this.notices.chargeUnconfirmed();
      this.loop.callsEnded();
      this.alerts.spent(jobs.all);
    });
  }
}
