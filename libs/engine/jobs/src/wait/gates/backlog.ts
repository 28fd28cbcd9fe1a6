import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { nowMs, type Pool } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Bus, QueueBackend, type Ticket } from '@sluice/runtime/queue';
import { Pauses } from '../../throttling/index.js';
import { BACKLOG } from '../../state/gate.js';
import { CHANNELS, Notices } from '../../state/notices.js';
import { Capacity, type Portion } from '../order/capacity.js';
import { type Tenant, tenantOf } from '../order/tenant.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';
import { Trickle } from '../trickle.js';
import { returnTickets } from '../waiting-jobs.js';

const MAX_RESERVED_SLOTS = 32;
/** A busy pool is looked at many times in this while. One in which nothing waited is then spared. */
const REST_MS = 100;
const BATCH_GATHER_MS = 30;

/** A sixteenth, and never more than a tenth. */
export function reservedSlots(slots: number): number {
  return slots < 10 ? 0 : Math.min(Math.max(Math.floor(slots / 16), 1), MAX_RESERVED_SLOTS);
}

/** Takes a job that has a slot to its end. It never throws. */
type RunJob = (ticket: Ticket, tenant: Tenant) => Promise<void>;

interface ServedPool {
  slots: Capacity;
  run: RunJob;
  /** At the last look, jobs were left waiting for a slot. */
  hasWaiters: boolean;
  restsUntilMs: number;
}

/**
 * Gives out this worker's slots. It runs the jobs that it lets through itself: only it knows who occupies its slots,
 * and in the queue their tickets would be for any worker to take.
 */
@Injectable()
export class BacklogGate implements Keeper {
  readonly kind = 'backlog';
  readonly waitsForCalls = false;
  private readonly served = new Map<Pool, ServedPool>();
  private readonly trickle = new Trickle({ lineJobs: 128, jobs: 8 });

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly backend: QueueBackend,
    private readonly notices: Notices,
    private readonly pauses: Pauses,
    private readonly settings: Settings,
  ) {
    loop.register(this);
  }

  get pools(): Pool[] {
    return [...this.served.keys()];
  }

  async serve(pools: readonly Pool[], run: RunJob): Promise<void> {
    const { concurrency } = this.settings;
    for (const pool of pools)
      this.served.set(pool, {
        slots: new Capacity(concurrency, reservedSlots(concurrency)),
        run,
        hasWaiters: false,
        restsUntilMs: 0,
      });
    this.backend.startHere = (ticket): boolean => this.start(ticket.pool, ticket);
    await this.bus.subscribe(CHANNELS.backlog, (pool) => {
      const served = this.served.get(pool as Pool);
      if (!served) return;
      served.restsUntilMs = 0;
      this.loop.jobsJoined(BACKLOG);
    });
  }

  stopServing(pool: Pool): void {
    this.served.delete(pool);
  }

  /** For tickets from the queue. */
  async admit(pool: Pool, tickets: Ticket[]): Promise<void> {
    await this.turnAway(
      pool,
      tickets.filter((ticket) => !this.start(pool, ticket)),
    );
  }

  /** Runs the job if it may have a slot. A newcomer may not while others wait, nor a ticket that does not say whose it is. */
  start(pool: Pool, ticket: Ticket, afterwards?: () => void): boolean {
    const served = this.served.get(pool);
    if (!served || this.pauses.has(pool) || ticket.flow === undefined) return false;
    const tenant = tenantOf(pool, ticket.flow);
    if ((served.hasWaiters && !ticket.hasWaited) || !served.slots.fits(tenant, 1)) return false;
    this.occupy(served, ticket, served.slots.take(tenant, 1), afterwards);
    return true;
  }

  /** Sends jobs that got no slot to the backlog, where any worker that has one finds them. */
  async turnAway(pool: Pool, tickets: Ticket[]): Promise<void> {
    if (tickets.length === 0) return;
    await returnTickets(this.database, tickets);
    this.notices.backlogGrew([pool]);
  }

  async tend(): Promise<void> {
    await Promise.all(Array.from(this.served, ([pool, served]) => this.fill(pool, served)));
  }

  private async fill(pool: Pool, served: ServedPool): Promise<void> {
    if (nowMs() < served.restsUntilMs) return;
    // Set before the look, so that a notice during it counts.
    served.restsUntilMs = nowMs() + REST_MS;
    const freeBefore = served.slots.free;
    const { released, hasWaiters, isEmpty } = await this.loop.letThrough(
      BACKLOG,
      { capacity: served.slots },
      { pools: [pool], trickle: this.trickle },
    );
    served.hasWaiters = hasWaiters;
    if (!isEmpty) served.restsUntilMs = 0;
    // A slot that came free during the look found nobody known to be waiting.
    if (hasWaiters && served.slots.free + released.length > freeBefore) this.lookSoon(pool, served);
    if (this.served.has(pool)) for (const { ticket, portion } of released) this.occupy(served, ticket, portion);
    else
      await this.turnAway(
        pool,
        released.map(({ ticket }) => ticket),
      );
  }

  /** A look costs three round trips however few slots it fills. Nobody waits for a batch's next line, so more may gather. */
  private lookSoon(pool: Pool, { slots }: ServedPool): void {
    const isNearlyFull = slots.free < this.settings.concurrency / 4;
    this.loop.wake('backlog', pool === 'batch' && isNearlyFull ? BATCH_GATHER_MS : undefined);
  }

  private occupy(served: ServedPool, ticket: Ticket, slot: Portion, afterwards?: () => void): void {
    void served.run(ticket, slot.tenant).then(() => {
      served.slots.giveBack(slot);
      afterwards?.();
      if (served.hasWaiters) this.lookSoon(slot.tenant.pool, served);
    });
  }
}
