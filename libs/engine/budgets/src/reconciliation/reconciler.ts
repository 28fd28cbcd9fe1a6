import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { OPENROUTER } from '@sluice/contracts';
import { Database, statement, takeDuty } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { type DaySums, differenceOf } from './difference.js';
import { KeyReadings } from './key-readings.js';
import { Warnings } from './warnings.js';

/** However often someone asks, the upstream is asked no more often than this. */
const LEAST_GAP_MS = 5000;
/** A charge can be corrected for a day after its call. */
const OPEN_DAYS = 3;

/** One statement, so that a call which ends meanwhile is either in flight or booked, and never neither. */
const SUM_DAYS = statement<DaySums & { day: string }>(
  'sum_upstream_days',
  `WITH unsure AS (
     SELECT charge, (started_at AT TIME ZONE 'UTC')::date AS day, sum(greatest(hold_nanos - cost_nanos, 0)) AS more, sum(cost_nanos) AS less
     FROM (
       SELECT 'held' AS charge, upstream, started_at, hold_nanos, 0 AS cost_nanos FROM open_attempts WHERE NOT is_detached
       UNION ALL SELECT charge, upstream, started_at, hold_nanos, cost_nanos FROM attempts WHERE charge = 'unconfirmed'
       UNION ALL SELECT 'held', $openrouter, created_at, hold_nanos, 0 FROM away_lines
     ) a
     WHERE upstream = $openrouter GROUP BY 1, 2
   ), billed AS (
     SELECT day, sum(usage_nanos)::bigint AS nanos FROM key_readings
     WHERE day >= least($today::date - ${OPEN_DAYS - 1}, (SELECT max(day) FROM key_readings WHERE day < $today)) GROUP BY day
   )
   SELECT billed.day, billed.nanos AS "upstreamNanos", coalesce(own.spent_nanos, 0) AS "ledgerNanos",
     coalesce(earlier.ledger_nanos, 0) AS "earlierLedgerNanos",
     (coalesce(eve.overnight_nanos, 0) + (
       SELECT coalesce(sum(more), 0) FROM unsure WHERE day = billed.day OR (day = billed.day - 1 AND charge = 'held')
     ))::bigint AS "unbookedNanos",
     (coalesce(own.overnight_nanos, 0) + (SELECT coalesce(sum(less), 0) FROM unsure WHERE day = billed.day))::bigint AS "doubtfulNanos"
   FROM billed
   LEFT JOIN upstream_days own ON own.upstream = $openrouter AND own.day = billed.day
   LEFT JOIN upstream_days eve ON eve.upstream = $openrouter AND eve.day = billed.day - 1
   LEFT JOIN reconciliations earlier ON earlier.upstream = $openrouter AND earlier.day = billed.day`,
);

const STORE_DAY = statement(
  'store_reconciliation',
  `INSERT INTO reconciliations (upstream, day, ledger_nanos, upstream_nanos, difference_nanos) VALUES ($upstream, $day, $ledgerNanos, $upstreamNanos, $differenceNanos)
   ON CONFLICT (upstream, day) DO UPDATE SET ledger_nanos = $ledgerNanos, upstream_nanos = $upstreamNanos, difference_nanos = $differenceNanos, compared_at = now()`,
);

/** Compares the ledger with what OpenRouter says that the company's keys have spent. */
@Injectable()
export class Reconciler implements OnModuleDestroy {
  private readonly routine: Routine;

  constructor(
    private readonly database: Database,
    private readonly readings: KeyReadings,
    private readonly warnings: Warnings,
    private readonly settings: Settings,
    log: Log,
  ) {
    this.routine = new Routine('Comparing the ledger with the bill', log, async () => {
      readings.noteKeys();
      if (await takeDuty(database, 'reconcile', settings.reconcileMs * 0.9)) await this.refresh();
    });
  }

  start(): void {
    if (this.hasBill) this.routine.every(this.settings.reconcileMs).trigger();
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  async refresh(): Promise<void> {
    const gapMs = Math.min(LEAST_GAP_MS, this.settings.reconcileMs * 0.9);
    if (!this.hasBill || !(await takeDuty(this.database, 'read_upstream_keys', gapMs))) return;
    const { day: today, isWhole } = await this.readings.take();
    for (const sums of await this.database.query(SUM_DAYS, { openrouter: OPENROUTER, today })) {
      // With a key unread, the bill is known to be short.
      const differenceNanos = differenceOf(isWhole ? sums : { ...sums, earlierLedgerNanos: 0n });
      await this.database.query(STORE_DAY, {
        upstream: OPENROUTER,
        day: sums.day,
        ledgerNanos: sums.ledgerNanos,
        upstreamNanos: sums.upstreamNanos,
        differenceNanos,
      });
    }
    await this.warnings.send(today);
  }

  /** The built-in simulator forgets its bill at each start. */
  private get hasBill(): boolean {
    return !this.settings.upstream.absent && !this.settings.upstream.simulated;
  }
}
