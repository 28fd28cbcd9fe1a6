import { Injectable } from '@nestjs/common';
import type { StatusView } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { LIVE_WORKERS_SQL } from '@sluice/runtime';

const LIST_WORKERS = statement<StatusView['workers'][number]>(
  'list_workers',
  `SELECT id, host, pools, concurrency, calls FROM ${LIVE_WORKERS_SQL} ORDER BY id`,
);

const countOf = (rows: string): string => `(SELECT count(*)::int FROM (SELECT FROM ${rows} LIMIT 10000) counted)`;

type Troubles = Pick<StatusView, 'dead_letters' | 'unconfirmed_charges' | 'recent_overruns' | 'failing_deliveries'>;

const COUNT_TROUBLES = statement<Troubles>(
  'count_troubles',
  `SELECT ${countOf(`ended_jobs WHERE status = 'dead_lettered' AND NOT discarded`)} AS dead_letters,
     ${countOf(`attempts WHERE charge = 'unconfirmed'`)} AS unconfirmed_charges,
     ${countOf(`attempts WHERE cost_nanos > hold_nanos AND started_at > now() - interval '7 days'`)} AS recent_overruns,
     ${countOf('webhook_deliveries WHERE next_at IS NOT NULL AND tries > 1')} AS failing_deliveries`,
);

/** Which workers are alive, and what has gone wrong, for people to look at. */
@Injectable()
export class Fleet {
  constructor(private readonly database: Database) {}

  workers(): Promise<StatusView['workers']> {
    return this.database.query(LIST_WORKERS);
  }

  async status(): Promise<Troubles & Pick<StatusView, 'workers'>> {
    const [workers, troubles] = await Promise.all([this.workers(), this.database.query(COUNT_TROUBLES)]);
    return { workers, ...(troubles as [Troubles])[0] };
  }
}
