import { Injectable } from '@nestjs/common';
import { type Bid, leftOf, type Standing, Standings } from '@sluice/budgets';
import { budgetId, largest, type Nanos, nowMs, parseBudgetId } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import type { Gate } from '../../state/gate.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';

/** A job that no longer fits its budget at all finds that out only at a claim. */
const OPEN_ANYWAY_MS = 60_000;

const FIND_WITH_DEADLINE = statement<{ id: string }>(
  'find_groups_with_deadline',
  'SELECT id FROM groups WHERE id = ANY($ids::text[]) AND finish_by IS NOT NULL',
);

/** A hold that is away lasts for hours, so half of what is left stays free for calls. Only a batch with a deadline makes any under its cap. */
function keptNanos(budget: Standing, hasDeadline: boolean): Nanos {
  return (budget.scope === 'batch' && !hasDeadline) || budget.heldNanos === 0n ? 0n : leftOf(budget) / 2n;
}

/** What the claim of a detached attempt must leave of a budget. */
export function keptFromDetached(
  { hasDeadline = false }: { hasDeadline?: boolean },
  ahead: Bid['aheadNanos'],
): Bid['aheadNanos'] {
  return (budget) => largest(keptNanos(budget, hasDeadline), ahead?.(budget) ?? 0n);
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
    const ids = standings.flatMap(({ scope, subject }) => (scope === 'batch' ? subject : []));
    const withDeadline = new Set((await this.database.query(FIND_WITH_DEADLINE, { ids })).map(({ id }) => id));
    const openings = gates.flatMap((gate) => {
      const budget = budgets.get(gate.id);
      if (!budget || budget.heldNanos === 0n) return [gate];
      const freeNanos = leftOf(budget) - keptNanos(budget, withDeadline.has(budget.subject)) - budget.heldNanos;
      return freeNanos >= budget.heldNanos ? [{ ...gate, upToNeed: freeNanos }] : [];
    });
    await this.loop.open(openings);
  }
}
