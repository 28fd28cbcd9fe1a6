import type { Pool } from '@sluice/contracts';
import type { Capacity } from './capacity.js';
import type { Tenant } from './tenant.js';

/** Realtime work goes first at a gate that the pools share, yet batch work keeps at least a twentieth of it. */
const POOL_WEIGHTS: Record<Pool, number> = { realtime: 16, standard: 3, batch: 1 };

/** A pool, department, user or batch. It is remembered for as long as it waits, or is ahead of its siblings. */
class Sharer {
  weight = 1;
  /** The virtual time of its next turn. Each turn adds its cost ÷ the weight. */
  nextTurn = 0;
  /** The virtual time of the last turn among its children. A child that was idle resumes here, with no credit saved. */
  clock = 0;
  readonly children = new Map<string, Sharer>();
  /** The children that have a job waiting. At a tie, the first goes first. */
  readonly contenders = new Set<Sharer>();

  constructor(readonly name: string) {}
}

/** Weighted fair queuing over pools, then departments, users and batches. It keeps no jobs, only whose turn is next. */
export class FairShare {
  private readonly root = new Sharer('');
  private readonly tenants = new Map<string, Tenant>();

  constructor(private readonly weightOf: (department: string) => number) {}

  /** Begins a round among these tenants, of whom the one that has waited longest comes first. */
  begin(tenants: Tenant[]): void {
    this.tenants.clear();
    forgetIdle(this.root, new Set(tenants.flatMap(({ sharers }) => sharers)));
    for (const tenant of tenants) {
      const weights = [POOL_WEIGHTS[tenant.pool], this.weightOf(tenant.department)];
      for (const [depth, [parent, sharer]] of this.stepsTo(tenant).entries()) {
        sharer.weight = weights[depth] ?? 1;
        parent.contenders.add(sharer);
      }
      this.tenants.set(tenant.sharers[3], tenant);
    }
  }

  /** Whose turn it is. Undefined once all have left the round. */
  next(capacity: Capacity): Tenant | undefined {
    let sharer = this.root;
    while (sharer.contenders.size > 0) sharer = firstAmong(sharer, capacity);
    return this.tenants.get(sharer.name);
  }

  charge(tenant: Tenant, cost: number): void {
    for (const [parent, sharer] of this.stepsTo(tenant)) {
      parent.clock = Math.max(sharer.nextTurn, parent.clock);
      sharer.nextTurn = parent.clock + cost / sharer.weight;
    }
  }

  /** Takes a tenant out of this round. */
  leave(tenant: Tenant): void {
    for (const [parent, sharer] of this.stepsTo(tenant).reverse())
      if (sharer.contenders.size === 0) parent.contenders.delete(sharer);
  }

  private stepsTo({ sharers }: Tenant): [parent: Sharer, sharer: Sharer][] {
    let sharer = this.root;
    return sharers.map((name) => {
      const parent = sharer;
      sharer = parent.children.get(name) ?? new Sharer(name);
      parent.children.set(name, sharer);
      return [parent, sharer];
    });
  }
}

/** The one whose turn is earliest, among those who occupy less than their share. So long calls buy no more than short ones. */
function firstAmong({ contenders, clock }: Sharer, capacity: Capacity): Sharer {
  let [occupied, weights] = [capacity.meanPortion, 0];
  for (const { name, weight } of contenders) {
    occupied += capacity.occupiedBy(name);
    weights += weight;
  }
  const turnOf = ({ name, weight, nextTurn }: Sharer): number =>
    occupied > 0 && capacity.occupiedBy(name) * weights >= occupied * weight ? Infinity : Math.max(nextTurn, clock);
  return contenders.values().reduce((first, other) => (turnOf(other) < turnOf(first) ? other : first));
}

function forgetIdle(parent: Sharer, waiting: Set<string>): void {
  parent.contenders.clear();
  for (const [name, sharer] of parent.children) {
    if (waiting.has(name) || sharer.nextTurn > parent.clock) forgetIdle(sharer, waiting);
    else parent.children.delete(name);
  }
}
