import type { Log } from '@sluice/telemetry';

/** Background work that runs at an interval, or sooner when asked, and never beside itself. */
export class Routine {
  private timer: NodeJS.Timeout | undefined;
  private alarm: { atMs: number; timer: NodeJS.Timeout } | undefined;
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

  /** Runs the work no later than this. Many such requests share one run. */
  within(delayMs: number): void {
    const atMs = Date.now() + delayMs;
    if (this.stopped || (this.alarm && this.alarm.atMs <= atMs)) return;
    clearTimeout(this.alarm?.timer);
    const ring = (): void => {
      this.alarm = undefined;
      this.trigger();
    };
    this.alarm = { atMs, timer: setTimeout(ring, delayMs) };
  }

  async stop(): Promise<void> {
    this.stopped = true;
    clearTimeout(this.alarm?.timer);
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
