import type { Log } from '@sluice/telemetry';

/** Background work that runs at an interval, or sooner when asked, and never beside itself. */
export class Routine {
  private timer: NodeJS.Timeout | undefined;
  private running: Promise<void> | undefined;
  private wanted = false;
  private stopped = false;

  constructor(
    private readonly name: string,
    private readonly log: Log,
    private readonly work: () => Promise<unknown>,
  ) {}

  every(intervalMs: number): this {
    this.timer = setInterval(() => this.trigger(), intervalMs);
    return this;
  }

  /** Runs the work now, or once more after the run in progress, however often it is asked meanwhile. */
  trigger(): void {
    if (this.stopped) return;
    this.wanted = true;
    this.running ??= this.run();
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearInterval(this.timer);
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.wanted && !this.stopped) {
      this.wanted = false;
      await this.work().catch((error: unknown) =>
        this.log.outage(`${this.name} failed, and will be tried again`, error),
      );
    }
    this.running = undefined;
  }
}
