import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { POOLS } from '@sluice/contracts';
import { type NewTicket, type Ticket } from '@sluice/runtime/queue';
import { MEMORY } from '../../state/gate.js';
import { Capacity, type Portion } from '../order/capacity.js';
import type { Tenant } from '../order/tenant.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';
import { Trickle } from '../trickle.js';
import { BacklogGate } from './backlog.js';

/** Enough for a picture or two. */
const LEAST_RESERVED_BYTES = 2 ** 20;

/** Gives out the bytes that this worker may have in hand for large requests. A job that waits for them has no slot. */
@Injectable()
export class MemoryGate implements Keeper {
  readonly kind = 'memory';
  readonly waitsForCalls = false;
  private readonly bytes: Capacity;
  /** By job: the bytes that were set aside for it when it was let through. */
  private readonly setAside = new Map<string, Portion>();
  private readonly trickle = new Trickle({ lineJobs: 4, jobs: 1 });
  private hasWaiters = false;

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly backlog: BacklogGate,
    { maxBufferedBytes: total }: Settings,
  ) {
    this.bytes = new Capacity(total, Math.min(Math.max(total / 16, LEAST_RESERVED_BYTES), total / 4));
    loop.register(this);
  }

  /** Returns the function that gives the bytes back, or undefined if the job must wait for them. */
  take({ jobId }: Ticket, tenant: Tenant, bytes: number, hasPass: boolean): (() => void) | undefined {
    const amount = this.amountOf(bytes);
    const own = this.setAside.get(jobId);
    this.setAside.delete(jobId);
    // With several workers, the job that was let through can be another than the one that was measured.
    if (own) this.bytes.giveBack(own);
    const isItsTurn = !this.hasWaiters || hasPass;
    const hasRoom = isItsTurn ? this.bytes.fits(tenant, amount) : this.bytes.fitsReserve(tenant, amount);
    if (!hasRoom && amount > (own?.amount ?? 0)) return undefined;
    const portion = this.bytes.take(tenant, amount);
    return () => this.giveBack(portion);
  }

  /** A job that was let through keeps this much, since it may be for files that its request has yet to show. */
  setAsideFor({ jobId }: Ticket): number {
    return this.setAside.get(jobId)?.amount ?? 0;
  }

  async tend(): Promise<void> {
    const room = { capacity: this.bytes, amountOf: (bytes: number): number => this.amountOf(bytes) };
    const { released, hasWaiters } = await this.loop.letThrough(MEMORY, room, {
      pools: this.backlog.pools,
      trickle: this.trickle,
    });
    this.hasWaiters = hasWaiters;
    const slotless: NewTicket[] = [];
    for (const { ticket, portion } of released) {
      const forget = (): void => {
        if (this.setAside.get(ticket.jobId) === portion) this.setAside.delete(ticket.jobId);
        this.giveBack(portion);
      };
      this.setAside.set(ticket.jobId, portion);
      if (this.backlog.start(ticket.pool, { ...ticket, hasWaited: true }, forget)) continue;
      forget();
      slotless.push(ticket);
    }
    for (const pool of POOLS)
      await this.backlog.turnAway(
        pool,
        slotless.filter((ticket) => ticket.pool === pool),
      );
  }

  /** A request that is larger than the allowance still runs, with no other large one beside it. */
  private amountOf(bytes: number): number {
    return Math.min(bytes, this.bytes.total - 2 * this.bytes.reserve);
  }

  private giveBack(portion: Portion): void {
    this.bytes.giveBack(portion);
    this.loop.wake('memory', 0);
  }
}
