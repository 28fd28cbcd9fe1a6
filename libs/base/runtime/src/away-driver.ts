import { Log } from '@sluice/telemetry';
import { Routine } from './routine.js';

/** Work that an upstream is doing, and that only needs a look now and then. Its state is in Postgres. */
export interface AwayWork<Work> {
  /** For the log, as in "an upstream batch". */
  name: string;
  atOnce: number;
  leaseMs: number;
  retryMs: number;
  /** Leases what is due. Each taking fences the worker before. */
  takeDue(count: number): Promise<Work[]>;
  /** Renews the lease, or ends it. */
  putOff(work: Work, waitMs: number): Promise<unknown>;
  /** Gives the time until the next look. */
  advance(work: Work, stopping: AbortSignal): Promise<number>;
}

/** Moves work that is away along. Every worker does so, whichever pools it serves, and none is needed between the steps. */
export class AwayDriver<Work> {
  private readonly routine: Routine;
  private readonly inHand = new Set<Promise<void>>();
  private readonly stopping = new AbortController();

  constructor(
    private readonly away: AwayWork<Work>,
    private readonly log: Log,
  ) {
    this.routine = new Routine(`Looking for ${away.name} that is due`, log, () => this.driveAll()).vital();
  }

  start(everyMs: number): void {
    this.routine.every(everyMs);
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    await this.routine.stop();
    await Promise.all(this.inHand);
  }

  private async driveAll(): Promise<void> {
    for (const work of await this.away.takeDue(this.away.atOnce - this.inHand.size)) {
      const driving: Promise<void> = this.drive(work).finally(() => {
        this.inHand.delete(driving);
        this.routine.trigger();
      });
      this.inHand.add(driving);
    }
  }

  private async drive(work: Work): Promise<void> {
    const { away, log } = this;
    const lease = new Routine(`Keeping ${away.name}`, log, () => away.putOff(work, away.leaseMs)).every(
      away.leaseMs / 3,
    );
    const waitMs = await away.advance(work, this.stopping.signal).catch((error: unknown) => {
      if (this.stopping.signal.aborted) return 0;
      log.outage(`A step of ${away.name} failed, and will be tried again`, error);
      return away.retryMs;
    });
    await lease.stop();
    await away.putOff(work, waitMs).catch(() => undefined);
  }
}
