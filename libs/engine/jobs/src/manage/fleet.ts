import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import type { Pool, StatusView } from '@sluice/contracts';
import { Database, newId, statement } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { hostname } from 'node:os';
import { LIVE_WORKERS_SQL, WORKER_BEAT_MS } from '../state/workers.js';

const BEAT = statement(
  'worker_beat',
  `WITH gone AS (DELETE FROM workers WHERE id IN (SELECT id FROM workers WHERE id <> $id AND seen_at < now() - interval '1 hour' FOR UPDATE SKIP LOCKED))
   INSERT INTO workers (id, host, pools, concurrency, calls, seen_at, reads_pieces) VALUES ($id, $host, $pools, $concurrency, $calls, now(), true)
   ON CONFLICT (id) DO UPDATE SET calls = excluded.calls, seen_at = now()`,
);

const LIST_WORKERS = statement<StatusView['workers'][number]>(
  'list_workers',
  `SELECT id, host, pools, concurrency, calls FROM ${LIVE_WORKERS_SQL} ORDER BY id`,
);

const countOf = (rows: string): string => `(SELECT count(*)::int FROM (SELECT FROM ${rows} LIMIT 10000) counted)`;

type Troubles = Pick<StatusView, 'dead_letters' | 'unconfirmed_charges' | 'recent_overruns' | 'failing_deliveries'>;

const COUNT_TROUBLES = statement<Troubles>(
  'count_troubles',
  `SELECT ${countOf(`jobs WHERE status = 'dead_lettered' AND NOT discarded`)} AS dead_letters,
     ${countOf(`attempts WHERE charge = 'unconfirmed'`)} AS unconfirmed_charges,
     ${countOf(`attempts WHERE cost_nanos > hold_nanos AND started_at > now() - interval '7 days'`)} AS recent_overruns,
     ${countOf('webhook_deliveries WHERE next_at IS NOT NULL AND tries > 1')} AS failing_deliveries`,
);

/** Which workers are alive, and what has gone wrong, for people to look at. */
@Injectable()
export class Fleet implements OnModuleDestroy {
  private readonly id = newId('worker_');
  private routine: Routine | undefined;

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  join(pools: readonly Pool[], callsInFlight: () => number): void {
    const beat = (): Promise<unknown> =>
      this.database.query(BEAT, {
        id: this.id,
        host: hostname(),
        pools,
        concurrency: this.settings.concurrency,
        calls: callsInFlight(),
      });
    this.routine = new Routine('Reporting as alive', this.log, beat).every(WORKER_BEAT_MS);
    this.routine.trigger();
  }

  async status(): Promise<Troubles & Pick<StatusView, 'workers'>> {
    const [workers, troubles] = await Promise.all([
      this.database.query(LIST_WORKERS),
      this.database.query(COUNT_TROUBLES),
    ]);
    return { workers, ...(troubles as [Troubles])[0] };
  }

  async onModuleDestroy(): Promise<void> {
    if (!this.routine) return;
    await this.routine.stop();
    await this.database.prisma.worker.deleteMany({ where: { id: this.id } }).catch(() => undefined);
  }
}
