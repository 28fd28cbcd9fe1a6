import { Injectable } from '@nestjs/common';
import { BudgetAlerts, Ledger } from '@sluice/budgets';
import { AnswerCache } from '@sluice/cache';
import { Settings } from '@sluice/config';
import { Database, GroupCommit, newId, type Transaction } from '@sluice/database';
import { Meters } from '@sluice/throttling';
import { openAttempts } from './attempt-rows.js';
import { BudgetWaiters } from './budget-waiters.js';
import { type Claim, type Contender, moveByBudgets, moveByCache, moveByLimits, waitForTwin } from './claim-rules.js';
import { Gatekeeper } from './gatekeeper.js';
import { holdsTicket, listIn, nextAttempt } from './job-state.js';
import { type LockedJobs, Transitions } from './transitions.js';

type PendingClaim = Claim & { claimId: string };

/** A job that is to make a call, and the identical ones in its group that would share the answer. */
interface Leader extends Contender {
  twins: Contender[];
}

/** Turns a ticket into the right to make one call. The cache, the rate limits and the budgets decide, in one transaction. */
@Injectable()
export class Claims {
  private readonly claims = new GroupCommit<PendingClaim, number | undefined>((claims) =>
    this.database.transaction((transaction) => this.claimAll(transaction, claims)),
  );

  constructor(
    private readonly database: Database,
    private readonly transitions: Transitions,
    private readonly cache: AnswerCache,
    private readonly meters: Meters,
    private readonly ledger: Ledger,
    private readonly waiters: BudgetWaiters,
    private readonly gatekeeper: Gatekeeper,
    private readonly alerts: BudgetAlerts,
    private readonly settings: Settings,
  ) {}

  /** Returns the attempt's number, or undefined if this worker is to make no call for the job now. */
  claim(claim: Claim): Promise<number | undefined> {
    const pending = { ...claim, claimId: newId('') };
    return this.database.persistently(() => this.claims.submit(pending));
  }

  private async claimAll(transaction: Transaction, claims: PendingClaim[]): Promise<(number | undefined)[]> {
    const jobs = await this.transitions.lock(
      transaction,
      claims.map(({ ticket }) => ticket.jobId),
    );
    // The queue can hand out one ticket twice, even within a group.
    const valid = new Map(
      claims.flatMap((claim) => {
        const job = jobs.get(claim.ticket.jobId);
        return holdsTicket(job, claim.ticket)
          ? [[job, { ...claim, job, meterIds: this.meters.idsFor({ ...job, ...claim }) }] as const]
          : [];
      }),
    );
    const [entries, meters] = await Promise.all([
      this.cache.lock(
        transaction,
        [...valid.values()].flatMap(({ cache }) => cache ?? []),
      ),
      this.meters.lock(
        transaction,
        [...valid.values()].flatMap(({ meterIds }) => meterIds),
      ),
    ]);

    const leaders = new Map<string, Leader>();
    for (const claim of valid.values()) {
      const { job, cache } = claim;
      job.traceparent ??= claim.traceparent;
      const contender = { ...claim, meters: claim.meterIds.flatMap((id) => meters.get(id) ?? []) };
      meters.get(listIn(job.passes).at(-1)?.slice('limit/'.length) ?? '')?.noteReleased(-1);
      const leaderKey = cache?.mayRead ? cache.key : job.id;
      const leader = leaders.get(leaderKey);
      const move = moveByCache(contender, entries) ?? (leader ? undefined : moveByLimits(contender));
      if (move) jobs.move(job, move);
      else if (leader) leader.twins.push(contender);
      else leaders.set(leaderKey, { ...contender, twins: [] });
    }
    await this.hold(transaction, jobs, [...leaders.values()]);
    const savings = Array.from(valid.values(), ({ job, model, route }) => {
      const move = jobs.moves.get(job);
      return move?.to === 'succeeded' ? [{ ...job, model, route, savedNanos: move.savedNanos ?? 0n }] : [];
    });
    this.ledger.noteSavings(transaction, savings.flat());
    this.meters.write(transaction, meters);
    this.transitions.write(transaction, jobs);
    transaction.afterCommit(() => {
      if (jobs.all.some(({ status }) => status === 'waiting_for_budget')) this.waiters.jobsParked();
      if (jobs.all.some(({ gate }) => gate !== null)) this.gatekeeper.jobsParked();
    });
    // Going by the claim's id also recognises a claim that was committed earlier, but whose reply was lost.
    return claims.map(({ ticket, claimId }) => {
      const job = jobs.get(ticket.jobId);
      return job?.status === 'running' && job.claimId === claimId ? job.attempt : undefined;
    });
  }

  private async hold(transaction: Transaction, jobs: LockedJobs, leaders: Leader[]): Promise<void> {
    const requests = leaders.map((leader) => {
      const { job, holdNanos } = leader;
      return { ...leader, jobId: job.id, attempt: nextAttempt(job), caller: job, amountNanos: holdNanos };
    });
    const admissions = await this.ledger.hold(transaction, requests);
    for (const [index, leader] of leaders.entries()) {
      const admission = admissions[index] ?? { granted: true };
      jobs.move(leader.job, moveByBudgets(leader, admission));
      if (!admission.granted) {
        for (const meter of leader.meters) meter.count(leader.likelyTokens, -1);
        if (admission.obstacle === 'limit') this.alerts.refused(admission.budget);
      }
      for (const twin of leader.twins) {
        // A twin with the same payer would only be refused in its turn.
        const sharesRefusal =
          !admission.granted && twin.job.keyId === leader.job.keyId && twin.job.batchId === leader.job.batchId;
        jobs.move(twin.job, sharesRefusal || !twin.cache ? moveByBudgets(twin, admission) : waitForTwin(twin.cache));
      }
    }
    const granted = requests.filter(({ job }) => job.status === 'running');
    openAttempts(transaction, granted, this.settings.leaseMs);
    this.cache.lead(
      transaction,
      granted.flatMap(({ cache, jobId, attempt }) => (cache ? [{ ...cache, jobId, attempt }] : [])),
    );
  }
}
