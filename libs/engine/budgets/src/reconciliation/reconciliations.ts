import { Injectable } from '@nestjs/common';
import {
  formatUsd,
  type List,
  type Nanos,
  type ReconciliationQuery,
  type ReconciliationView,
  toList,
} from '@sluice/contracts';
import { Database } from '@sluice/database';

const dayOf = (date: Date): string => date.toISOString().slice(0, 10);
const usdOf = (nanos: Nanos | null): string | null => (nanos === null ? null : formatUsd(nanos));

/** The results of comparing the ledger with the bill. */
@Injectable()
export class Reconciliations {
  constructor(private readonly database: Database) {}

  /** Newest first. */
  async list({ after, limit }: Pick<ReconciliationQuery, 'after' | 'limit'>): Promise<List<ReconciliationView>> {
    const { reconciliation, keyReading } = this.database.prisma;
    const rows = await reconciliation.findMany({
      where: { day: { lt: after === undefined ? undefined : new Date(after) } },
      orderBy: { day: 'desc' },
      take: limit + 1,
    });
    const readings = await keyReading.findMany({
      where: { day: { in: rows.map(({ day }) => day) } },
      orderBy: [{ usageNanos: 'desc' }, { keyHash: 'asc' }],
    });
    const byDay = Map.groupBy(readings, ({ day }) => dayOf(day));
    const views = rows.map((row): ReconciliationView => {
      const day = dayOf(row.day);
      return {
        id: day,
        object: 'reconciliation',
        upstream: row.upstream,
        day,
        ledger_usd: formatUsd(row.ledgerNanos),
        upstream_usd: formatUsd(row.upstreamNanos),
        difference_usd: formatUsd(row.differenceNanos),
        compared_at: row.comparedAt.toISOString(),
        keys: (byDay.get(day) ?? []).map(({ department, hint, usageNanos, limitNanos, leftNanos, readAt }) => ({
          department,
          hint,
          upstream_usd: formatUsd(usageNanos),
          limit_usd: usdOf(limitNanos),
          remaining_usd: usdOf(leftNanos),
          read_at: readAt.toISOString(),
        })),
      };
    });
    return toList(views, limit);
  }
}
