import { Operations } from './generated/operations.js';
import type { ChatAnswer, Job, SluiceEvent } from './types.js';

/** Short enough for a proxy that ends a silent request after a minute. */
const WAIT_SECONDS = 50;

export interface FollowOptions {
  /** A `cursor` from an earlier time. Without one, it begins with the oldest event that is kept. */
  after?: string;
  /** Ends the loop. */
  signal?: AbortSignal;
}

/** Has a method for each of Sluice's endpoints, and two that wait. */
export class Sluice extends Operations {
  /** Gives the job once it has ended, in whichever way. It outlasts a restart of Sluice, so use `signal` for a time limit. */
  async waitForJob<Result = ChatAnswer>(id: string, { signal }: { signal?: AbortSignal } = {}): Promise<Job<Result>> {
    for (;;) {
      const job = await this.getJob({ id, wait: WAIT_SECONDS }, { signal, maxRetries: Infinity });
      if (job.finished_at !== null) return job as Job<Result>;
    }
  }

  /** Gives your events in order, and waits for more. Store each one's `cursor` with what you have done about it. */
  async *followEvents({ after, signal }: FollowOptions = {}): AsyncGenerator<
    { event: SluiceEvent; cursor: string },
    void
  > {
    try {
      for (;;) {
        const page = await this.listEvents({ after, wait: WAIT_SECONDS }, { signal, maxRetries: Infinity });
        after = page.next_cursor;
        for (const event of page.data) {
          signal?.throwIfAborted();
          // Unlike an id, the page's cursor still works once its last event has expired.
          yield { event, cursor: event.id === page.last_id ? after : event.id };
        }
      }
    } catch (error) {
      if (!signal?.aborted) throw error;
    }
  }
}
