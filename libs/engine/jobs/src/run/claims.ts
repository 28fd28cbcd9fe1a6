import { Injectable } from '@nestjs/common';
import { BudgetAlerts, isShutOff, Ledger, leftOf, type LockedBudgets, payerId, tightestOf } from '@sluice/budgets';
import { AnswerCache } from '../cache/index.js';
import { Settings } from '@sluice/config';
import { MAX_NANOS, nowMs } from '@sluice/contracts';
import { Database, Grouper, newShortId, type Transaction } from '@sluice/database';
import { Meters } from '../throttling/index.js';
import { openAttempts, readAttempts } from '../state/attempt-rows.js';
import { divert } from '../state/direct-reasons.js';
import { passesIn } from '../state/gate.js';
import { holdsTicket, type JobState, type Move } from '../state/job-state.js';
import { type LockedJobs, Transitions } from '../state/transitions.js';
import { keptFromDetached } from '../wait/gates/detached.js';
import { type MoneyAhead, moneyAheadOf, readMoneyAhead } from '../wait/gates/holds.js';
import { ReleaseLoop } from '../wait/release-loop.js';
import {
  attemptOf,
  bidOf,
  type Claim,
  type Claimed,
  claimedOf,
  type Contender,
  fitToBudgets,
  isPlain,
  moveByBudgets,
  moveByCache,
  moveByLimits,
  type PendingClaim,
  waitForTwin,
} from './claim-rules.js';
import { moveByTerms, readCaps } from './job-caps.js';
import { OneTripClaims } from './one-trip-claims.js';
import { checkPayers } from './payers.js';

/** Whatever has stood in one claim's way is likely to stand in the next one's, and each wrong guess costs a round trip. */
const DOUBT_MS = 10_000;

/** Turns a ticket into the right to make one call. The payer, the cache, the limits and the budgets decide, in one transaction. */
@Injectable()
export class Claims {
  private readonly claims = new Grouper<PendingClaim, Claimed | undefined>((pending) => this.claimGroup(pending));
  private doubtsUntilMs = 0;

  constructor(
    private readonly database: Database,
    private readonly oneTrip: OneTripClaims,
    private readonly transitions: Transitions,
    private readonly cache: AnswerCache,
    private readonly meters: Meters,
    private readonly ledger: Ledger,
    private readonly loop: ReleaseLoop,
    private readonly alerts: BudgetAlerts,
    private readonly settings: Settings,
  ) {}

  /** Undefined if this worker is to make no call for the job now. */
  claim(claim: Claim): Promise<Claimed | undefined> {
    const pending = { claim, claimId: newShortId() };
    return this.database.withRetries(() => this.claims.submit(pending));
  }

  private async claimGroup(pending: PendingClaim[]): Promise<(Claimed | undefined)[]> {
    const arePlain = pending.every(({ claim }) => isPlain(claim, this.meters.idsFor(claim.payer, claim)));
    if (arePlain && nowMs() >= this.doubtsUntilMs) {
      const granted = await this.oneTrip.grant(pending);
      if (granted) return granted;
      this.doubtsUntilMs = nowMs() + DOUBT_MS;
    }
    const decided = await this.database.transaction((transaction) => this.claimAll(transaction, pending));
    if (arePlain && decided.includes(undefined)) this.doubtsUntilMs = nowMs() + DOUBT_MS;
    return decided;
  }

  private async claimAll(transaction: Transaction, pending: PendingClaim[]): Promise<(Claimed | undefined)[]> {
    const claims = pending.map(({ claim }) => claim);
    const meterIdsOf = (claim: Claim): string[] => (claim.detachment ? [] : this.meters.idsFor(claim.payer, claim));
    const payers = claims.map(({ payer }) => payer);
    const [jobs, entries, meters, budgets, ahead, refusalOf, caps] = await Promise.all([
      this.transitions.lockOpen(
        transaction,
        claims.map(({ ticket }) => ticket.jobId),
      ),
      this.cache.lock(
        transaction,
        claims.flatMap(({ cache }) => cache ?? []),
      ),
      this.meters.lock(transaction, claims.flatMap(meterIdsOf)),
      this.ledger.lock(transaction, payers),
      readMoneyAhead(transaction),
      checkPayers(transaction, payers),
      readCaps(
        transaction,
        claims.flatMap(({ hasTerms, ticket }) => (hasTerms ? ticket.jobId : [])),
      ),
    ]);

    const contenders = new Map<JobState, Contender>();
    const leaders = new Map<string, Contender>();
    for (const { claim, claimId } of pending) {
      const job = jobs.get(claim.ticket.jobId);
      // The queue can hand out one ticket twice, even for one transaction.
      if (!holdsTicket(job, claim.ticket) || contenders.has(job)) continue;
      const contender = {
        // An account that has been shut off gets no answer, not even a free one.
        claim: claim.cache && isShutOff(job, budgets.standings) ? { ...claim, cache: undefined } : claim,
        claimId,
        job,
        meters: meterIdsOf(claim).flatMap((id) => meters.get(id) ?? []),
        twins: [],
      };
      contenders.set(job, contender);
      job.traceparent ??= claim.traceparent;
      const lastPass = passesIn(job.passes).at(-1);
      if (lastPass?.kind === 'limit') meters.get(lastPass.id)?.noteReleased(-1);
      const { cache } = contender.claim;
      // Nobody is made to wait hours for a twin.
      const leaderKey = cache?.mayRead && !claim.detachment ? cache.key : job.id;
      const leader = leaders.get(leaderKey);
      const fault = refusalOf(job) ?? (claim.unbounded && tightestOf(job, budgets.standings) && claim.unbounded);
      const move: Move | undefined = fault
        ? { to: 'failed', fault }
        : (moveByCache(contender, entries) ??
          moveByTerms(job, claim, caps.get(job.id)) ??
          (leader ? undefined : moveByLimits(contender)));
      if (move) jobs.move(job, move);
      else if (leader) leader.twins.push(contender);
      else leaders.set(leaderKey, contender);
    }
    this.hold(transaction, jobs, budgets, ahead, [...leaders.values()]);
    const savings = [...contenders.values()].flatMap(({ job, claim: { model, route } }) => {
      const move = jobs.moves.get(job);
      return move?.to === 'succeeded' ? [{ ...job, model, route, savedNanos: move.savedNanos ?? 0n }] : [];
    });
    this.ledger.noteSavings(transaction, savings);
    this.meters.write(transaction, meters);
    this.transitions.write(transaction, jobs);
    transaction.afterCommit(() => {
      for (const { gate } of jobs.moves.keys()) if (gate) this.loop.jobsJoined(gate);
    });

    return Promise.all(
      pending.map(async ({ claim, claimId }) => {
        const job = jobs.get(claim.ticket.jobId);
        if (job?.status !== 'running' || job.claimId !== claimId) return undefined;
        const decided = contenders.get(job)?.claim;
        if (decided) return claimedOf(job, decided, budgets.day);
        // It was committed earlier, but the reply was lost.
        const [open] = (await readAttempts(transaction, [{ jobId: job.id, attempt: job.attempt }])).values();
        return open && { attempt: job.attempt, holdNanos: open.holdNanos };
      }),
    );
  }

  private hold(
    transaction: Transaction,
    jobs: LockedJobs,
    budgets: LockedBudgets,
    ahead: Map<string, MoneyAhead>,
    leaders: Contender[],
  ): void {
    const leastLeftNanos = budgets.standings
      .map(leftOf)
      .reduce((least, left) => (left < least ? left : least), MAX_NANOS);
    for (const leader of leaders) leader.claim = fitToBudgets(leader, budgets.standings, leastLeftNanos);
    const requests = leaders.map(({ job, claim }) => ({
      ...bidOf(claim, job),
      aheadNanos: claim.detachment
        ? keptFromDetached(claim.detachment, moneyAheadOf(job, ahead))
        : moneyAheadOf(job, ahead),
    }));
    const admissions = this.ledger.hold(transaction, budgets, requests);
    for (const [index, leader] of leaders.entries()) {
      const admission = admissions[index] ?? { granted: true };
      jobs.move(leader.job, moveByBudgets(leader, admission));
      if (!admission.granted) {
        for (const meter of leader.meters) meter.count(leader.claim.likelyTokens, -1);
        if (admission.obstacle === 'limit') this.alerts.refused(admission.budget);
      }
      for (const twin of leader.twins) {
        // A twin with the same payer would only be refused in its turn.
        const sharesRefusal = !admission.granted && payerId(twin.job) === payerId(leader.job);
        const { cache } = twin.claim;
        jobs.move(twin.job, sharesRefusal || !cache ? moveByBudgets(twin, admission) : waitForTwin(cache));
      }
    }
    const granted = leaders.filter(({ job }) => job.status === 'running');
    const attempts = granted.map(({ job, claim }) => attemptOf(claim, job, job.attempt));
    openAttempts(transaction, attempts, { day: budgets.day, leaseMs: this.settings.leaseMs });
    for (const [store, own] of Map.groupBy(granted, ({ claim }) => claim.detachment?.store)) store?.(transaction, own);
    divert(
      transaction,
      granted.flatMap(({ job, claim: { directReason: reason } }) => (reason ? [{ jobId: job.id, reason }] : [])),
    );
    this.cache.lead(
      transaction,
      granted.flatMap(({ job, claim: { cache, detachment } }) =>
        cache && !detachment ? [{ ...cache, jobId: job.id, attempt: job.attempt }] : [],
      ),
    );
  }
}
