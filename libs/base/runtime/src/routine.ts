import { nowMs } from '@sluice/contracts';
import type { Log } from '@sluice/telemetry';

const vitalRoutines = new Set<Routine>();

/** The runs now under way of the routines that this process cannot do without. A run keeps its identity until it ends. */
export function vitalRuns(): { name: string }[] {
  return [...vitalRoutines].flatMap(({ currentRun }) => currentRun ?? []);
}

/** Background work that runs at an interval, or sooner when asked, and never beside itself. */
export class Routine {
  currentRun: { name: string } | undefined;
  private timer: NodeJS.Timeout | undefined;
  private alarm: { atMs: number; timer: NodeJS.Timeout } | undefined;
  private running: Promise<void> | undefined;
  private wanted = false;
  private stopped = false;
  private restsUntilMs = 0;

  constructor(
    private readonly name: string,
    private readonly log: Log,
    private readonly work: () => Promise<unknown>,
  ) {}

  /** For work that is always short, and that jobs depend on. If a run of it never ends, the process counts as dead. */
  vital(): this {
    vitalRoutines.add(this);
    return this;
  }

  every(intervalMs: number): this {
    this.timer = setInterval(() => {
      if (performance.now() >= this.restsUntilMs) this.trigger();
    }, intervalMs);
    return this;
  }

  /** Leaves out the runs of its interval for this long, or with 0 no longer. It still runs when asked. */
  rest(forMs: number): void {
    this.restsUntilMs = forMs && performance.now() + forMs;
  }

  /** Runs the work now, or once more after the run in progress, however often it is asked meanwhile. */
  trigger(): void {
    if (this.stopped) return;
    this.wanted = true;
    this.running ??= this.run();
  }

  /** Runs the work no later than this. Many such requests share one run. */
  within(delayMs: number): void {
    const atMs = nowMs() + delayMs;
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
    vitalRoutines.delete(this);
    clearTimeout(this.alarm?.timer);
    clearInterval(this.timer);
    await this.running;
  }

  private async run(): Promise<void> {
    while (this.wanted && !this.stopped) {
      this.wanted = false;
      this.currentRun = { name: this.name };
      await this.work().catch((error: unknown) =>
        this.log.outage(`${this.name} failed, and will be tried again`, error),
      );
    }
    this.running = this.currentRun = undefined;
  }
}
