import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type Nanos, type Period, PERIODS } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Clock } from '@sluice/runtime';
import { calendarAt } from '../periods.js';

const SUM_SINCE = statement<{ period: Period; spentNanos: Nanos }>(
  'sum_key_spend',
  `SELECT period, (
     SELECT coalesce(sum(spent_nanos), 0)::bigint FROM balances WHERE scope = 'key' AND subject = $keyId AND day >= first_day
   ) AS "spentNanos" FROM unnest($periods::text[], $firstDays::date[]) AS span(period, first_day)`,
);

/** What a key has spent in each period, whether or not it has a budget. */
@Injectable()
export class KeySpend {
  constructor(
    private readonly database: Database,
    private readonly clock: Clock,
    private readonly settings: Settings,
  ) {}

  async of(keyId: string): Promise<Record<Period, Nanos>> {
    const { periods } = calendarAt(this.clock.now(), this.settings.timeZone);
    const rows = await this.database.query(SUM_SINCE, {
      keyId,
      periods: PERIODS,
      firstDays: PERIODS.map((period) => periods[period].firstDay),
    });
    return Object.fromEntries(rows.map(({ period, spentNanos }) => [period, spentNanos])) as Record<Period, Nanos>;
  }
}
