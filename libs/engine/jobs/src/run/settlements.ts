import { Injectable } from '@nestjs/common';
import { BudgetAlerts, Ledger, type LedgerEntry } from '@sluice/budgets';
import { Settings } from '@sluice/config';
import { type DirectReason, fault, isFinal, type Nanos, PART } from '@sluice/contracts';
import { Database, Grouper } from '@sluice/database';
import { dropMedia, keepMedia } from '@sluice/files';
import { Metrics } from '@sluice/telemetry';
import type { CallFacts } from '@sluice/upstream';
import {
  type AttemptChange,
  type AttemptId,
  attemptKey,
  type AttemptRow,
  entryFor,
  readAttempts,
  updateAttempts,
} from '../state/attempt-rows.js';
import { type Diversion, divert } from '../state/direct-reasons.js';
import { withoutMessage } from '../state/erased-errors.js';
import { noteCosts } from '../state/job-costs.js';
import type { JobState, Move } from '../state/job-state.js';
import { Notices } from '../state/notices.js';
import { Transitions } from '../state/transitions.js';
import { ReleaseLoop } from '../wait/release-loop.js';
import { type AttemptFailure, giveUp, moveAfterFailure } from './retry-policy.js';

/** What has become known about an attempt. With neither a result nor a failure, it only corrects the charge. */
export interface Settlement extends AttemptId {
  facts: CallFacts;
  /** Undefined if the cost is unknown. */
  costNanos: Nanos | undefined;
  /** What to charge for an unknown cost, if not the whole hold. */
  estimateNanos?: Nanos;
  result?: string;
  failure?: AttemptFailure;
  rawOutput?: string;
  /** The attempt that claimed the job, if this is its hedge and decides in its place. */
  speaksFor?: number;
  /** Set for an answer at an economy price. */
  savedNanos?: Nanos;
  /** If the job has been cancelled meanwhile, its answer is kept as the attempt's raw output. */
  keepsLateResult?: boolean;
  /** The failure is no fault of the job's, which goes back to its place: to run directly if there is a reason. */
  returns?: { reason?: DirectReason };
  /** The sweeper's word counts only if the lease has still not been renewed. */
  onlyIfLeaseExpired?: boolean;
}

/** A video is dear, and OpenRouter has neither an idempotency key nor a list in which to look for it. */
const VIDEO_IN_DOUBT = fault(
  502,
  'video_in_doubt',
  'Contact was lost while the video was being submitted. The upstream may be making it, so it was not sent again.',
);

function changeOf(before: AttemptRow, settlement: Settlement, job: JobState | undefined): AttemptChange | undefined {
  const { jobId, attempt, facts, costNanos, failure, savedNanos } = settlement;
  // A hedge or a shadow can end after its job's result has been erased.
  const isErased = ((job?.erased ?? 0) & PART.result) !== 0;
  const lateResult = settlement.keepsLateResult && job?.status === 'cancelled' ? settlement.result : undefined;
  const [fault, rawOutput] = isErased
    ? [failure && withoutMessage(failure.fault)]
    : [failure?.fault, lateResult ?? settlement.rawOutput];
  if (before.charge !== 'held' && before.charge !== 'unconfirmed') return undefined;
  const charge = costNanos === undefined ? 'unconfirmed' : 'confirmed';
  const assumedNanos = before.charge === 'held' ? (settlement.estimateNanos ?? before.holdNanos) : before.costNanos;
  return { jobId, attempt, facts, charge, costNanos: costNanos ?? assumedNanos, fault, rawOutput, savedNanos };
}

/** Ends attempts: the charge, the release of the hold and the job's next move, in one transaction. */
@Injectable()
export class Settlements {
  private readonly group = new Grouper<Settlement, undefined>(
    async (settlements) => {
      await this.settleAll(settlements);
      return [];
    },
    ({ result }) => result?.length ?? 0,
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
      const changes: AttemptChange[] = [];
      const entries: LedgerEntry[] = [];
      const diversions: Diversion[] = [];
      const spent = new Map<string | undefined, Nanos>();
      for (const settlement of settlements) {
        const before = attempts.get(attemptKey(settlement));
        if (!before || (settlement.onlyIfLeaseExpired && !(before.leaseExpired && before.charge === 'held'))) continue;
        const job = jobs.get(settlement.jobId);
        const change = changeOf(before, settlement, job);
        if (change) changes.push(change);
        if (change && change.charge !== before.charge) entries.push(entryFor(before, change, job));
        const move = job && this.moveOf(job, settlement, before.otherCostNanos + (change ?? before).costNanos);
        if (move) jobs.move(job, move);
        (move?.to === 'succeeded' ? keepMedia : dropMedia)(transaction, settlement.facts.mediaIds ?? []);
        if (move && settlement.returns?.reason) diversions.push({ jobId: job.id, reason: settlement.returns.reason });
        if (before.charge === 'held' && change) {
          const spender = before.kind === 'shadow' ? '(shadow)' : job?.department;
          spent.set(spender, (spent.get(spender) ?? 0n) + change.costNanos);
        }
        if (move?.to === 'queued') transaction.afterCommit(() => this.metrics.retries.add(1, { pool: job?.pool }));
      }
      updateAttempts(transaction, changes);
      divert(transaction, diversions);
      // A charge can come, or change, after its job has ended.
      noteCosts(
        transaction,
        jobs.all.filter((job) => !jobs.moves.has(job)),
      );
      // The balances are the rows that everyone wants, so they are taken as late as the order of locks allows.
      this.transitions.write(transaction, jobs, () => this.ledger.book(transaction, entries));
      transaction.afterCommit(() => {
        for (const [department, nanos] of spent) this.metrics.spend.add(Number(nanos) / 1e9, { department });
        if (changes.some(({ charge }) => charge === 'unconfirmed')) this.notices.chargeUnconfirmed();
        this.loop.callsEnded();
        this.alerts.spent(jobs.all);
      });
    });
  }

  private moveOf(
    job: JobState,
    { attempt, speaksFor = attempt, result, failure, facts, savedNanos, returns, costNanos: statedNanos }: Settlement,
    costNanos: Nanos,
  ): Move | undefined {
    // The fence: once a later attempt has begun, an earlier one is charged, but has no say in the job.
    if (job.attempt !== speaksFor || isFinal(job.status)) return undefined;
    const envelope = job.replyTo === null ? undefined : { headers: facts.headers, lastEvents: failure?.lastEvents };
    // An answer that comes after its lease ran out is still good, if the job has not been tried again.
    if (result !== undefined)
      return { to: 'succeeded', result, costNanos, usage: facts.usage, envelope, economySavedNanos: savedNanos };
    if (returns) return job.status === 'running' ? { to: 'queued' } : undefined;
    if (!failure || job.status !== 'running') return undefined;
    const isInDoubt = job.endpoint === '/v1/videos' && statedNanos === undefined && failure.retry !== 'never';
    const move = isInDoubt ? giveUp(job, VIDEO_IN_DOUBT) : moveAfterFailure(job, failure, this.settings);
    return 'fault' in move ? { ...move, envelope } : move;
  }
}
