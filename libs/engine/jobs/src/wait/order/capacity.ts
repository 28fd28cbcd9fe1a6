import { nowMs } from '@sluice/contracts';
import type { Tenant } from './tenant.js';

/** A part of a capacity that one job occupies. */
export interface Portion {
  tenant: Tenant;
  amount: number;
  sinceMs: number;
}

/** Something scarce, such as slots, bytes or money, and who occupies it. */
export class Capacity {
  private readonly portions = new Set<Portion>();
  private readonly bySharer = new Map<string, number>();
  private used = 0;

  /** The `reserve` is the part of the total that only those who occupy little may take. */
  constructor(
    readonly total: number,
    readonly reserve = 0,
  ) {}

  get free(): number {
    return this.total - this.used;
  }

  get meanPortion(): number {
    return this.used / Math.max(this.portions.size, 1);
  }

  occupiedBy(sharer: string): number {
    return this.bySharer.get(sharer) ?? 0;
  }

  fits(tenant: Tenant, amount: number): boolean {
    return amount <= this.free - this.reserve || this.fitsReserve(tenant, amount);
  }

  /**
   * Each taker must stop while some is left, so a second flood leaves room for a third tenant too. A colleague of
   * whoever fills the rest may use the first half of the reserve. The second is for other departments.
   */
  fitsReserve({ sharers: [, department, user] }: Tenant, amount: number): boolean {
    const left = Math.min(this.free, this.reserve);
    if (amount > Math.ceil(left / 2)) return false;
    const occupiesLittle = (sharer: string): boolean =>
      this.occupiedBy(sharer) < 2 * left && this.occupiedBy(sharer) + amount <= this.reserve;
    return occupiesLittle(department) || (occupiesLittle(user) && this.free - amount >= this.reserve / 2);
  }

  /** Whether the amount would fit if all that was taken after this time were given back. */
  wouldFitBeside(takenByMs: number, amount: number): boolean {
    let older = 0;
    for (const portion of this.portions) if (portion.sinceMs <= takenByMs) older += portion.amount;
    return amount <= this.total - this.reserve - older;
  }

  take(tenant: Tenant, amount: number, sinceMs = nowMs()): Portion {
    const portion = { tenant, amount, sinceMs };
    this.portions.add(portion);
    this.count(tenant, amount);
    return portion;
  }

  giveBack(portion: Portion): void {
    if (this.portions.delete(portion)) this.count(portion.tenant, -portion.amount);
  }

  private count({ sharers }: Tenant, amount: number): void {
    this.used += amount;
    for (const sharer of sharers) {
      const occupied = this.occupiedBy(sharer) + amount;
      if (occupied > 0) this.bySharer.set(sharer, occupied);
      else this.bySharer.delete(sharer);
    }
  }
}
