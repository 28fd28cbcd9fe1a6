import { Injectable } from '@nestjs/common';
import {
  type BudgetAddress,
  type BudgetView,
  conflict,
  formatUsd,
  type IncreaseInput,
  MAX_NANOS,
  type Nanos,
  notFound,
} from '@sluice/contracts';
import { Database, newId, statement } from '@sluice/database';
import { Clock } from '@sluice/runtime';
import { Budgets, inheritedBy } from '../budgets.js';
import { type Increase, readIncreases, totalOf, writeIncreases } from './increase.js';

const MAX_INCREASES = 100;

const BUDGET = 'scope = $scope AND subject = $subject AND period = $period';
const LOCK = statement<{ increases: string | null }>(
  'lock_increases',
  `SELECT increases FROM budgets WHERE ${BUDGET} FOR UPDATE`,
);
const STORE = statement('store_increases', `UPDATE budgets SET increases = $increases WHERE ${BUDGET}`);
const RAISE = statement(
  'raise_budget',
  `UPDATE budgets SET limit_nanos = limit_nanos + $amountNanos, inherited = false WHERE ${BUDGET}`,
);

/** Temporary increases. Each has its own amount and end, and none lengthens another. */
@Injectable()
export class Increases {
  constructor(
    private readonly database: Database,
    private readonly budgets: Budgets,
    private readonly clock: Clock,
  ) {}

  add(address: BudgetAddress, { amount_usd: nanos, expires_at: until }: IncreaseInput): Promise<BudgetView> {
    return this.change(address, (all) => [...all, { id: newId('inc_'), nanos, until }]);
  }

  replaceAll(address: BudgetAddress, { amount_usd: nanos, expires_at: until }: IncreaseInput): Promise<BudgetView> {
    return this.change(address, () => [{ id: newId('inc_'), nanos, until }]);
  }

  /** With no id, ends them all. */
  end(address: BudgetAddress, id?: string): Promise<BudgetView> {
    return this.change(address, (all) => {
      if (id === undefined) return [];
      if (!all.some((one) => one.id === id)) throw notFound('increase', id);
      return all.filter((one) => one.id !== id);
    });
  }

  /** Adds one until the period ends. A budget that never resets has its limit raised instead. */
  async grant(address: BudgetAddress, amountNanos: Nanos): Promise<void> {
    const { scope, subject, period, resets_at: resetsAt } = await this.budgets.get(address);
    if (resetsAt === null) await this.database.query(RAISE, { scope, subject, period, amountNanos });
    else await this.add(address, { amount_usd: amountNanos, expires_at: new Date(resetsAt) });
  }

  private async change(address: BudgetAddress, edit: (all: Increase[]) => Increase[]): Promise<BudgetView> {
    const { scope, subject, period } = await this.budgets.get(address);
    await this.database.transaction(async (transaction) => {
      const [row] = await transaction.query(LOCK, { scope, subject, period });
      if (!row) throw inheritedBy(address);
      const increases = edit(readIncreases(row.increases, this.clock.now())).filter(({ nanos }) => nanos > 0n);
      if (increases.length > MAX_INCREASES)
        throw conflict(
          'too_many_increases',
          `A budget can have ${MAX_INCREASES} increases at once. Raise its limit instead.`,
        );
      if (totalOf(increases) > MAX_NANOS)
        throw conflict('too_many_increases', `A budget's increases can add up to $${formatUsd(MAX_NANOS)} at most.`);
      transaction.send(STORE, { scope, subject, period, increases: writeIncreases(increases) });
    });
    return this.budgets.get(address);
  }
}
