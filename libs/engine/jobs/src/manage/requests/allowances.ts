import { LRUCache } from 'lru-cache';

const MAX_NAMES = 20_000;

/** A token bucket for each name: `burst` at once, and then one more in each `everyMs`. */
export class Allowances {
  /** When each bucket will be full again. */
  private readonly fullAtMs = new LRUCache<string, number>({ max: MAX_NAMES });

  constructor(
    private readonly burst: number,
    private readonly everyMs: number,
  ) {}

  take(name: string, atMs: number): boolean {
    const fullAtMs = Math.max(this.fullAtMs.get(name) ?? 0, atMs) + this.everyMs;
    if (fullAtMs > atMs + this.burst * this.everyMs) return false;
    this.fullAtMs.set(name, fullAtMs);
    return true;
  }
}
