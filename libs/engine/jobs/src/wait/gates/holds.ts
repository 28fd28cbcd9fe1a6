import { Injectable } from '@nestjs/common';
import { accountId, type Bid, obstacleTo, type Standing, Standings } from '@sluice/budgets';
import { budgetId, MAX_NANOS, type Nanos, ORGANIZATION, parseBudgetId } from '@sluice/contracts';
import { Database, type Queryable, RowSet, statement, type Transaction } from '@sluice/database';
import { TicketQueues } from '@sluice/runtime/queue';
import { type Gate, gateColumn, gateIdSql, hasPass, isAtGateSql } from '../../state/gate.js';
import type { JobState } from '../../state/job-state.js';
import { capacityBeside, type Occupant, readOccupants } from '../occupants.js';
import { type Keeper, type Released, ReleaseLoop } from '../release-loop.js';
import { openJobSql } from '../waiting-jobs.js';

/** A job that has not claimed by then is stuck in a busy pool or at a rate limit, and its money is free again. */
const PROMISE_LIFE = `interval '1 s'`;

/** Workers take turns, or each would promise the same money. No claim waits for this lock. */
const LOCK_GATES = statement('lock_holds_gates', `SELECT pg_advisory_xact_lock(hashtext('holds gates'), 0)`);

/**
 * A promise counts for as long as its job is queued and has a pass, even if the job now waits at another gate. The claim
 * clears the job's passes, so it need not delete the promise.
 */
const KEPT_PROMISES = `budget_promises p CROSS JOIN ${openJobSql('p.job_id', 'pool, flow, status, passes')} j
  WHERE p.made_at > now() - ${PROMISE_LIFE} AND j.status = 'queued' AND j.passes IS NOT NULL`;

const READ_PROMISES = statement<Occupant & { budget: string }>(
  'read_budget_promises',
  `WITH kept AS MATERIALIZED (SELECT * FROM ${KEPT_PROMISES}), lapsed AS (
     DELETE FROM budget_promises WHERE (made_at, job_id) NOT IN (SELECT made_at, job_id FROM kept)
   )
   SELECT budget_id AS budget, pool, flow, nanos::float8, 0 AS "ageMs" FROM kept`,
);

const PROMISES = new RowSet<Released>({
  job_id: ['text', ({ ticket }) => ticket.jobId],
  nanos: ['bigint', ({ portion }) => BigInt(portion.amount)],
});

const PROMISE = statement(
  'make_budget_promises',
  `INSERT INTO budget_promises (budget_id, ${PROMISES.names}) SELECT $id, * FROM ${PROMISES.as('promise')} ON CONFLICT DO NOTHING`,
);

const READ_AHEAD = statement<{ budget: string; jobId: string | null; nanos: Nanos }>(
  'read_money_ahead',
  `WITH RECURSIVE awaited(gate, is_found) AS (
     SELECT '${gateColumn({ kind: 'holds', id: '' })}'::text, false
     UNION ALL
     SELECT next.gate, true FROM awaited
     CROSS JOIN LATERAL (SELECT gate FROM open_jobs WHERE gate > awaited.gate ORDER BY gate LIMIT 1) next WHERE ${isAtGateSql('holds', 'next.gate')}
   )
   SELECT ${gateIdSql('holds')} AS budget, NULL AS "jobId", 0::bigint AS nanos FROM awaited WHERE is_found
   UNION ALL SELECT budget_id, job_id, p.nanos FROM ${KEPT_PROMISES}`,
);

/** SQL that is true only if `readMoneyAhead` would find nothing. */
export const NO_MONEY_AHEAD_SQL = `(SELECT ${isAtGateSql('holds')} FROM open_jobs WHERE gate > '${gateColumn({ kind: 'holds', id: '' })}' ORDER BY gate LIMIT 1) IS NOT TRUE
  AND NOT EXISTS (SELECT FROM budget_promises WHERE made_at > now() - ${PROMISE_LIFE})`;

/** The jobs that have come to a budget before those that are claiming now. */
export interface MoneyAhead {
  hasWaiters: boolean;
  /** By job. */
  promises: Map<string, Nanos>;
  promisedNanos: Nanos;
}

/** By budget. It is empty unless money is scarce. */
export async function readMoneyAhead(source: Queryable): Promise<Map<string, MoneyAhead>> {
  const byBudget = new Map<string, MoneyAhead>();
  for (const { budget, jobId, nanos } of await source.query(READ_AHEAD)) {
    const ahead = byBudget.get(budget) ?? { hasWaiters: false, promises: new Map<string, Nanos>(), promisedNanos: 0n };
    byBudget.set(budget, ahead);
    if (jobId === null) ahead.hasWaiters = true;
    else ahead.promises.set(jobId, nanos);
    ahead.promisedNanos += nanos;
  }
  return byBudget;
}

/** How much of a budget a job must leave to others: nothing if it has a promise, their promises if it has only a pass, else all. */
export function moneyAheadOf(job: JobState, byBudget: Map<string, MoneyAhead>): Bid['aheadNanos'] {
  if (byBudget.size === 0) return undefined;
  return (budget) => {
    const id = budgetId(budget);
    const ahead = byBudget.get(id);
    if (!ahead || ahead.promises.has(job.id)) return 0n;
    return ahead.hasWaiters && !hasPass(job, { kind: 'holds', id }) ? MAX_NANOS : ahead.promisedNanos;
  };
}

/** Shares out a budget's money as other calls' holds are released. */
@Injectable()
export class HoldsGate implements Keeper {
  readonly kind = 'holds';
  readonly waitsForCalls = true;

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly queues: TicketQueues,
  ) {
    loop.register(this);
  }

  async tend(gates: Gate[]): Promise<void> {
    const accounts = gates.flatMap(({ id }) => parseBudgetId(id) ?? []);
    const removed = await this.database.transaction(async (transaction) => {
      transaction.send(LOCK_GATES);
      // In this order, a job that claims meanwhile is counted twice, and not missed.
      const [promises, standings, occupants] = await Promise.all([
        transaction.query(READ_PROMISES),
        this.standings.hardOf(transaction, accounts),
        readOccupants(
          transaction,
          accounts.map(accountId),
          accountId({ scope: 'organization', subject: ORGANIZATION }),
        ),
      ]);
      const budgets = new Map(standings.map((standing) => [budgetId(standing), standing]));
      const promised = Map.groupBy(promises, ({ budget }) => budget);
      await Promise.all(
        gates.flatMap((gate) => {
          const budget = budgets.get(gate.id);
          if (!budget) return [];
          return this.share(
            transaction,
            gate,
            budget,
            occupants.get(accountId(budget)) ?? [],
            promised.get(gate.id) ?? [],
          );
        }),
      );
      return gates.filter(({ id }) => !budgets.has(id));
    });
    await this.loop.open(removed);
  }

  private async share(
    transaction: Transaction,
    gate: Gate,
    budget: Standing,
    running: Occupant[],
    promised: Occupant[],
  ): Promise<void> {
    const unheld = Number(budget.limitNanos - budget.spentNanos - budget.heldNanos);
    const free = promised.reduce((left, { nanos }) => left - nanos, unheld);
    const room = {
      capacity: capacityBeside(free, [...running, ...promised], ({ nanos }) => nanos),
      // A job that can no longer fit at all takes nothing. It goes to learn its fate.
      amountOf: (need: number): number => (obstacleTo(BigInt(need), budget) === 'limit' ? 0 : need),
    };
    const { released } = await this.loop.letThrough(gate, room, { source: transaction });
    const funded = released.filter(({ portion }) => portion.amount > 0);
    if (funded.length > 0) transaction.send(PROMISE, { id: gate.id, ...PROMISES.values(funded) });
    transaction.afterCommit(() => this.queues.offer(released.map(({ ticket }) => ({ ...ticket, hasWaited: true }))));
  }
}
