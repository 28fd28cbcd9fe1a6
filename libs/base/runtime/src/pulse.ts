import type { Settings } from '@sluice/config';
import { clockSkewMs, type Pool, setClock } from '@sluice/contracts';
import { type Database, newId, statement } from '@sluice/database';
import type { Log, Metrics } from '@sluice/telemetry';
import { hostname } from 'node:os';
import { LIVE_PROCESSES_SQL, MAX_SKEW_MS } from './processes.js';
import { Routine, vitalRuns } from './routine.js';
import { SecretBox } from './secrets/secret-box.js';
import { finishesWithin } from './bounds/waiting.js';

const BEAT_MS = 2000;
const WRITE_LIMIT_MS = 2000;
const WARN_EVERY_MS = 600_000;

const BEAT = statement<{ at: Date; others: string[] }>(
  'process_beat',
  `WITH gone AS (DELETE FROM processes WHERE id IN (SELECT id FROM processes WHERE id <> $id AND seen_at < now() - interval '1 hour' FOR UPDATE SKIP LOCKED))
   INSERT INTO processes (id, host, secret_marks, skew_ms, pools, concurrency, calls, seen_at)
   VALUES ($id, $host, $marks, $skewMs, $pools, $concurrency, $calls, now())
   ON CONFLICT (id) DO UPDATE SET skew_ms = excluded.skew_ms, pools = excluded.pools, concurrency = excluded.concurrency,
     calls = excluded.calls, seen_at = now()
   RETURNING clock_timestamp() AS at,
     ARRAY(SELECT DISTINCT array_to_string(secret_marks, ' ') FROM ${LIVE_PROCESSES_SQL} AND id <> $id) AS others`,
);

const LEAVE = statement('process_leaves', 'DELETE FROM processes WHERE id = $id');

interface Serving {
  pools: readonly Pool[];
  concurrency: number;
  calls: number;
}

/** A process's regular write to Postgres. From it the process learns that it can write, the time, and the others' secrets' marks. */
export class Pulse {
  readonly box: SecretBox;
  private readonly id = newId('process_');
  private readonly routine: Routine;
  private readonly stuckMs = new WeakMap<object, number>();
  private readonly stoppedLoops: string[] = [];
  private writing: Promise<void> | undefined;
  private warnFromMs = 0;
  private serving = (): Serving => ({ pools: [], concurrency: 0, calls: 0 });

  private constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.box = new SecretBox(settings);
    this.routine = new Routine('Writing to Postgres', log, () => this.beat());
  }

  static async start(database: Database, settings: Settings, { meter }: Metrics, log: Log): Promise<Pulse> {
    const pulse = new Pulse(database, settings, log);
    meter
      .createObservableGauge('sluice_clock_skew_seconds', {
        description: "How far this host's clock is ahead of Postgres's",
      })
      .addCallback((gauge) => gauge.observe(clockSkewMs() / 1000));
    // A process may start while Postgres takes no writes. It is then not ready.
    await pulse.canWrite();
    pulse.routine.every(BEAT_MS);
    return pulse;
  }

  /** From now on the process counts as a worker. */
  serve(pools: readonly Pool[], callsInFlight: () => number): void {
    this.serving = (): Serving => ({ pools, concurrency: this.settings.concurrency, calls: callsInFlight() });
    this.routine.trigger();
  }

  async canWrite(): Promise<boolean> {
    const hasWritten = await finishesWithin(WRITE_LIMIT_MS, this.write()).catch(() => false);
    return hasWritten && !this.database.watchdog.isDiskFull;
  }

  /** For a loop that is no `Routine`, and has ended when it should not have. */
  noteStopped(loop: string): void {
    this.stoppedLoops.push(loop);
  }

  /** The names of such loops, and of the vital routines that have stood still for too long while Postgres was answering. */
  stuckRoutines(): string[] {
    const stuck = vitalRuns().filter((run) => (this.stuckMs.get(run) ?? 0) > this.settings.stuckMs);
    return [...this.stoppedLoops, ...stuck.map(({ name }) => name)];
  }

  async stop(): Promise<void> {
    await this.routine.stop();
    await this.database.query(LEAVE, { id: this.id }).catch(() => undefined);
  }

  private async beat(): Promise<void> {
    const { watchdog } = this.database;
    await this.write();
    if (!watchdog.isSlow && !watchdog.isDiskFull)
      for (const run of vitalRuns()) this.stuckMs.set(run, (this.stuckMs.get(run) ?? -BEAT_MS) + BEAT_MS);
    if (performance.now() >= this.warnFromMs) this.warn();
  }

  /** Whoever asks during a write shares it, so that probes cannot use up the connections. */
  private write(): Promise<void> {
    const write = async (): Promise<void> => {
      const startMs = performance.now();
      const [row] = await this.database.query(BEAT, {
        id: this.id,
        host: hostname(),
        marks: this.box.marks,
        skewMs: clockSkewMs(),
        ...this.serving(),
      });
      if (!row) return;
      setClock(row.at, performance.now() - startMs);
      this.box.noteOthers(row.others.map((marks) => marks.split(' ').filter(Boolean)));
    };
    return (this.writing ??= write().finally(() => (this.writing = undefined)));
  }

  private warn(): void {
    const skewMs = clockSkewMs();
    const isSkewed = Math.abs(skewMs) > MAX_SKEW_MS;
    if (isSkewed) {
      this.log.warn("This host's clock differs from Postgres's. Sluice goes by Postgres's, but logs and spans do not", {
        skew_seconds: Math.round(skewMs / 1000),
      });
    }
    if (this.box.isStranger)
      this.log.warn('Another process has no SLUICE_SECRET in common with this one: give all the same value');
    if (isSkewed || this.box.isStranger) this.warnFromMs = performance.now() + WARN_EVERY_MS;
  }
}
