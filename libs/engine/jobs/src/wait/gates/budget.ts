import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Standings } from '@sluice/budgets';
import { budgetId, type Nanos, nowMs, parseBudgetId } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import type { Gate } from '../../state/gate.js';
import { CHANNELS } from '../../state/notices.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';
import type { Opening } from '../waiting-jobs.js';

/** Finding those that fit reads every job at the gate, so it is repeated only this often unless more is left than before. */
const SEARCH_AGAIN_MS = 2000;

/** Opens for the jobs that a budget can pay for again: after a new limit, a correction or the turn of a period. */
@Injectable()
export class BudgetGate implements Keeper, OnModuleInit {
  readonly kind = 'budget';
  readonly waitsForCalls = false;
  private searches = new Map<string, { leftNanos: Nanos; atMs: number }>();

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly bus: Bus,
  ) {
    loop.register(this);
  }

  onModuleInit(): Promise<void> {
    return this.bus.subscribe(CHANNELS.budgets, () => {
      this.searches.clear();
      this.loop.wake('budget');
      this.loop.wake('holds');
    });
  }

  async tend(gates: Gate[]): Promise<void> {
    const standings = await this.standings.hardOf(
      this.database,
      gates.flatMap(({ id }) => parseBudgetId(id) ?? []),
    );
    const budgets = new Map(standings.map((standing) => [budgetId(standing), standing]));
    const openings: Opening[] = gates.filter(({ id }) => !budgets.has(id));
    const before = this.searches;
    this.searches = new Map();
    for (const gate of gates) {
      const budget = budgets.get(gate.id);
      if (!budget || budget.limitNanos === 0n) continue;
      const leftNanos = budget.limitNanos - budget.spentNanos;
      const last = before.get(gate.id);
      const isFresh = last && leftNanos <= last.leftNanos && nowMs() - last.atMs < SEARCH_AGAIN_MS;
      if (!isFresh) openings.push({ ...gate, upToNeed: leftNanos });
      this.searches.set(gate.id, { leftNanos, atMs: isFresh ? last.atMs : nowMs() });
    }
    await this.loop.open(openings);
  }
}
