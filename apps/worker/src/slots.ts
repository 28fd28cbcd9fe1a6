import { MAX_BUNDLE_TICKETS } from '@sluice/queue';

/** Counts one pool's jobs in hand, and holds back the taking of more while there is no room. */
export class Slots {
  private readonly waiters: (() => void)[] = [];
  private isWaking = false;

  constructor(public free: number) {}

  fill(work: Promise<void>): void {
    this.free--;
    void work.then(() => this.release());
  }

  /** Resolves when it is worth taking another bundle. */
  async vacancy(): Promise<void> {
    if (this.free <= 0) await new Promise<void>((resolve) => this.waiters.push(resolve));
  }

  private release(): void {
    this.free++;
    if (this.isWaking || this.waiters.length === 0) return;
    this.isWaking = true;
    // Jobs are settled in groups, so more slots are about to come free.
    setImmediate(() => {
      this.isWaking = false;
      for (const wake of this.waiters.splice(0, Math.ceil(this.free / MAX_BUNDLE_TICKETS))) wake();
    });
  }
}
