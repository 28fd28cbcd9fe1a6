import { Injectable } from '@nestjs/common';
import { type Bid, leftOf, type Standing, Standings } from '@sluice/budgets';
import { budgetId, largest, type Nanos, nowMs, parseBudgetId } from '@sluice/contracts';
import { Database } from '@sluice/database';
import type { Gate } from '../../state/gate.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';

/** A job that no longer fits its budget at all finds that out only at a claim. */
const OPEN_ANYWAY_MS = 60_000;

/** A hold that is away lasts for hours, so half of what is left stays free for calls. A batch's cap serves nobody else. */
function keptNanos(budget: Standing): Nanos {
  return budget.scope === 'batch' || budget.heldNanos === 0n ? 0n : leftOf(budget) / 2n;
}

/** What the claim of a detached attempt must leave of a budget. */
export function keptFromDetached(ahead: Bid['aheadNanos']): Bid['aheadNanos'] {
  return (budget) => largest(keptNanos(budget), ahead?.(budget) ?? 0n);
}

/** Opens when half of the money that detached attempts may hold is free, so that they do not leave in a trickle. */
@Injectable()
export class DetachedGate implements Keeper {
  readonly kind = 'detached';
  readonly waitsForCalls = false;
  private openedAtMs = nowMs();

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly database: Database,
    private readonly standings: Standings,
  ) {
    loop.register(this);
  }

  async tend(gates: Gate[]): Promise<void> {
    if (nowMs() - this.openedAtMs > OPEN_ANYWAY_MS) {
      this.openedAtMs = nowMs();
      return this.loop.open(gates);
    }
    const standings = await this.standings.hardOf(
      this.database,
      gates.flatMap(({ id }) => parseBudgetId(id) ?? []),
    );
    const budgets = new Map(standings.map((standing) => [budgetId(standing), standing]));
    const openings = gates.flatMap((gate) => {
      const budget = budgets.get(gate.id);
      if (!budget || budget.heldNanos === 0n) return [gate];
      const freeNanos = leftOf(budget) - keptNanos(budget) - budget.heldNanos;
      return freeNanos >= budget.heldNanos ? [{ ...gate, upToNeed: freeNanos }] : [];
    });
    await this.loop.open(openings);
  }
}
