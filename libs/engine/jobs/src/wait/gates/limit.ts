import { Injectable } from '@nestjs/common';
import { Database, type Transaction } from '@sluice/database';
import { TicketQueues } from '@sluice/runtime/queue';
import { type Meter, Meters } from '../../throttling/index.js';
import type { Gate } from '../../state/gate.js';
import { capacityBeside, type Occupant, readOccupants } from '../occupants.js';
import { type Keeper, ReleaseLoop } from '../release-loop.js';

const MAX_RELEASE_JOBS = 100;
const LEAST_BEAT_MS = 5;
/** With tokens the room is not known in jobs, so those go a few at a time. */
const TOKENS_FOR_EACH_RELEASE = 1000;

/** Lets through as many calls as a rate limit or a learned pace allows. */
@Injectable()
export class LimitGate implements Keeper {
  readonly kind = 'limit';
  waitsForCalls = false;
  private readonly ownReleasesAtMs = new Map<string, number>();

  constructor(
    private readonly loop: ReleaseLoop,
    private readonly database: Database,
    private readonly meters: Meters,
    private readonly queues: TicketQueues,
  ) {
    loop.register(this);
  }

  async tend(gates: Gate[]): Promise<void> {
    const removed = await this.database.transaction(async (transaction) => {
      const meters = await this.meters.lock(
        transaction,
        gates.map(({ id }) => id),
      );
      const capped = [...meters.values()].filter(({ limits }) => limits?.max_concurrent !== undefined);
      this.waitsForCalls = capped.length > 0;
      const occupants = await readOccupants(
        transaction,
        capped.flatMap(({ id, room }) => (room > 0 ? [id] : [])),
      );
      await Promise.all(Array.from(meters, ([id, meter]) => this.share(transaction, meter, occupants.get(id) ?? [])));
      this.meters.write(transaction, meters);
      return gates.filter(({ id }) => !meters.has(id));
    });
    await this.loop.open(removed);
  }

  private async share(transaction: Transaction, meter: Meter, running: Occupant[]): Promise<void> {
    const countsTokens = meter.limits?.tokens_per_minute !== undefined;
    const byTokens = countsTokens ? Math.ceil(meter.state.tokens / TOKENS_FOR_EACH_RELEASE) : Infinity;
    const free = Math.min(meter.room, byTokens, MAX_RELEASE_JOBS) - meter.state.released;
    if (free < 1) {
      this.keepBeat(meter, false);
      return;
    }
    const room = {
      capacity: capacityBeside(free, running, () => 1),
      costOf: (tokens: number) => (countsTokens ? tokens : 1),
    };
    const { released, hasWaiters } = await this.loop.letThrough({ kind: 'limit', id: meter.id }, room, {
      source: transaction,
    });
    meter.noteReleased(released.length);
    // Nobody can join the line without this row's lock.
    meter.waiting = hasWaiters;
    transaction.afterCommit(() => this.queues.offer(released.map(({ ticket }) => ({ ...ticket, hasWaited: true }))));
    this.keepBeat(meter, released.length > 0);
  }

  /** The worker that released last looks again when the next call is due. If all did, they would only queue for the row's lock. */
  private keepBeat({ id, state, waiting, waitMs }: Meter, hasReleased: boolean): void {
    if (hasReleased) this.ownReleasesAtMs.set(id, state.releasedAtMs);
    if (!waiting || this.ownReleasesAtMs.get(id) !== state.releasedAtMs) this.ownReleasesAtMs.delete(id);
    else if (waitMs > 0 || hasReleased) this.loop.wake('limit', Math.max(waitMs, LEAST_BEAT_MS));
  }
}
