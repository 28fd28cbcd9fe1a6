import { Injectable } from '@nestjs/common';
import { FairSemaphore, type Owner } from './fair-semaphore.js';

/** Anything smaller is read at once. */
export const LARGE_READ_BYTES = 2 ** 18;

/** A request of a few bytes can ask for megabytes that are stored. Many at once would take the memory, and the connections. */
@Injectable()
export class LargeReads {
  private readonly turns = new FairSemaphore(3, 'large reads');

  /** Whoever waits here holds next to nothing, and may be waiting for an answer that has been paid for. */
  inTurn<Result>(owner: Owner, read: () => Promise<Result>): Promise<Result> {
    return this.turns.use(owner, read, { waitMs: Infinity });
  }
}
