import { Injectable, type OnModuleInit } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type Fault, type List, nowMs, type OutageView, toLabel, toList } from '@sluice/contracts';
import { Database, type Rows, statement } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { Health, type Snapshot, Snapshots } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';

const PROBE_GAP_MS = { least: 250, most: 15_000 };

const FORGET_UNPROBED_MS = 5 * 60_000;

/** A process says when it sees a failure, so that a success in any other can end the run of them. */
const CHANNELS = { failed: 'failed', recovered: 'recovered' };

const BEGIN = statement<object>(
  'begin_outage',
  `INSERT INTO outages (id, code, message, probe_at) VALUES ($id, $code, $message, now() + $firstGapMs * interval '1 ms') ON CONFLICT DO NOTHING RETURNING id`,
);

const TAKE_PROBE = statement<object>(
  'take_probe',
  `UPDATE outages SET probes = probes + 1, probe_at = now() + least($firstGapMs * 2 ^ least(probes, 20), ${PROBE_GAP_MS.most}) * interval '1 ms'
   WHERE id = $id AND probe_at <= now() RETURNING id`,
);

const ALL_OUTAGES = statement('', 'SELECT * FROM outages');

/** Circuit breakers, shared by the fleet: for an upstream, for an account at one, and for each model at an account. */
@Injectable()
export class Outages implements OnModuleInit {
  private readonly current: Snapshot<Map<string, Rows.Outage>>;
  /** The jobs that have failed since the last success, as this process has seen them. */
  private readonly streaks = new Map<string, Set<string>>();
  private readonly firstGapMs: number;

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly log: Log,
    snapshots: Snapshots,
    settings: Settings,
    health: Health,
  ) {
    this.firstGapMs = Math.min(Math.max(settings.retryBaseMs, PROBE_GAP_MS.least), PROBE_GAP_MS.most);
    this.current = snapshots.of('outages', new Map<string, Rows.Outage>(), ALL_OUTAGES, async () => {
      return new Map((await database.prisma.outage.findMany({ orderBy: { id: 'asc' } })).map((row) => [row.id, row]));
    });
    // Health needs no key, so it does not say whose account it is.
    health.listOutages = () =>
      this.all().map(({ id, code }) => `${id.replace(/^(account\/[^/]+)\/.*|;.*/, '$1')}: ${code}`);
  }

  async onModuleInit(): Promise<void> {
    await this.bus.subscribe(CHANNELS.failed, (id) => this.streaks.set(id, this.streaks.get(id) ?? new Set()));
    await this.bus.subscribe(CHANNELS.recovered, (id) => this.streaks.delete(id));
  }

  all(): Rows.Outage[] {
    return [...this.current.value.values()];
  }

  get areNone(): boolean {
    return this.current.value.size === 0;
  }

  get hasStreaks(): boolean {
    return this.streaks.size > 0;
  }

  has(id: string): boolean {
    return this.current.value.has(id);
  }

  get(id: string): Rows.Outage | undefined {
    return this.current.value.get(id);
  }

  isProbeDue(id: string): boolean {
    return (this.current.value.get(id)?.probeAt.getTime() ?? 0) <= nowMs();
  }

  /** True for the one caller in the fleet that may try it now. */
  async takeProbe(id: string): Promise<boolean> {
    const outage = this.current.value.get(id);
    if (!outage || !this.isProbeDue(id)) return !outage;
    outage.probeAt = new Date(nowMs() + this.firstGapMs);
    const isTaken = (await this.database.query(TAKE_PROBE, { id, firstGapMs: this.firstGapMs })).length > 0;
    await this.current.changed();
    return isTaken;
  }

  /** Counts different jobs, so that one bad request cannot start an outage by being retried. True if there is one. */
  async noteFailure(
    id: string,
    jobId: string,
    { code, message }: Pick<Fault, 'code' | 'message'>,
    jobsNeeded: number,
  ): Promise<boolean> {
    if (this.has(id)) return true;
    const streak = this.streaks.get(id) ?? new Set();
    this.streaks.set(id, streak.add(jobId));
    if (streak.size === 1) this.bus.publish(CHANNELS.failed, id);
    if (streak.size < jobsNeeded) return false;
    if (
      (await this.database.query(BEGIN, { id, code, message: toLabel(message) ?? '', firstGapMs: this.firstGapMs }))
        .length > 0
    ) {
      this.log.warn('An outage has begun, and its work is paused', { outage: id, code });
    }
    await this.current.changed();
    this.endStreak(id);
    return true;
  }

  /** In every process, or failures from before a success or an outage would count towards the next outage. */
  endStreak(id: string): void {
    if (this.streaks.delete(id)) this.bus.publish(CHANNELS.recovered, id);
  }

  async end(ids: string[]): Promise<void> {
    const known = ids.filter((id) => this.has(id));
    if (known.length === 0) return;
    const { count } = await this.database.prisma.outage.deleteMany({ where: { id: { in: known } } });
    if (count > 0) this.log.info('An outage is over', { outage: known.join(', ') });
    await this.current.changed();
  }

  /** Only a job can probe, so an outage of something that nobody asks for would otherwise last for ever. */
  endUnprobed(): Promise<void> {
    return this.end(
      this.all()
        .filter(({ probeAt }) => probeAt.getTime() < nowMs() - FORGET_UNPROBED_MS)
        .map(({ id }) => id),
    );
  }

  async list(): Promise<List<OutageView>> {
    await this.current.reload();
    return toList(
      this.all().map(({ id, code, message, since, probeAt }) => {
        return {
          id,
          object: 'outage',
          code,
          message,
          since: since.toISOString(),
          next_probe_at: probeAt.toISOString(),
        };
      }),
    );
  }
}
