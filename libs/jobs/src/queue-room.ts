import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import type { Pool } from '@sluice/contracts';
import { TicketQueues } from '@sluice/queue';
import { finishesWithin } from '@sluice/runtime';

const READING_LIFE_MS = 100;
const READING_LIMIT_MS = 250;

/** While a pool's queue is short, new jobs go straight into it. Otherwise they join the backlog, to be fed in turn. */
@Injectable()
export class QueueRoom {
  private readonly readings = new Map<Pool, { room: number; atMs: number }>();

  constructor(
    private readonly queues: TicketQueues,
    private readonly settings: Settings,
  ) {}

  /** Takes up to this many places, and returns how many it got. */
  async take(pool: Pool, wanted: number): Promise<number> {
    let reading = this.readings.get(pool);
    if (!reading || reading.room < wanted || Date.now() - reading.atMs > READING_LIFE_MS) {
      reading = { room: await this.measure(pool), atMs: Date.now() };
      this.readings.set(pool, reading);
    }
    const taken = Math.min(wanted, reading.room);
    reading.room -= taken;
    return taken;
  }

  /** A queue that does not answer has no room, and accepting goes on without it. */
  private async measure(pool: Pool): Promise<number> {
    let depth = Infinity;
    const reading = this.queues.depth(pool).then((value) => (depth = value));
    await finishesWithin(READING_LIMIT_MS, reading).catch(() => undefined);
    return Math.max(0, this.settings.concurrency - depth);
  }
}
