import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { AnswerCache } from '../cache/index.js';
import { Settings } from '@sluice/config';
import { fault } from '@sluice/contracts';
import { Database, statement, takeDutyWithGrace } from '@sluice/database';
import { type NewTicket, ticketName, TicketQueues } from '@sluice/runtime/queue';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Outages } from '../throttling/index.js';
import type { Failure } from '@sluice/upstream';
import { JobControl } from '../manage/job-control.js';
import { Settlements } from '../run/settlements.js';
import type { AttemptId } from '../state/attempt-rows.js';
import { countLostAttempts, forgetOldCrashes, watchForCrashes } from '../state/crash-counts.js';
import { openJobSql } from '../wait/waiting-jobs.js';

const SWEEP_MS = 500;
const CLEAN_EVERY_MS = 5000;
const PAGE_ROWS = 1000;
/** With no call under way and no ticket out, only every second sweep is made. */
const REST_MS = 1.5 * SWEEP_MS;

/** `number` is an attempt's or a ticket's. A `leased` row only says that some call is under way. */
const FIND_DOUBTFUL = statement<NewTicket & { kind: 'leased' | 'lost' | 'overdue' | 'ticketed' }>(
  'find_doubtful_jobs',
  `(SELECT CASE WHEN expires_at < now() THEN 'overdue' ELSE 'ticketed' END AS kind, id AS "jobId", ticket AS number, pool, flow
    FROM open_jobs WHERE status = 'queued' AND gate IS NULL ORDER BY run_at LIMIT ${10 * PAGE_ROWS})
   UNION ALL (SELECT 'overdue', id, ticket, pool, flow FROM open_jobs
    WHERE gate IS NOT NULL AND expires_at < now() ORDER BY expires_at LIMIT ${PAGE_ROWS})
   UNION ALL (SELECT 'overdue', job_id, number, '', '' FROM open_attempts a CROSS JOIN ${openJobSql('a.job_id', 'expires_at')} o
    WHERE NOT is_detached AND group_id IS NULL AND expires_at < now() ORDER BY started_at LIMIT ${PAGE_ROWS})
   UNION ALL (SELECT 'lost', job_id, number, '', '' FROM open_attempts
    WHERE NOT is_detached AND lease_expires_at < least(now(), $gracedUntil::timestamptz + $leaseMs * interval '1 ms')
    ORDER BY started_at LIMIT ${PAGE_ROWS})
   UNION ALL (SELECT 'leased', job_id, number, '', '' FROM open_attempts WHERE NOT is_detached ORDER BY started_at LIMIT 1)`,
);

const WORKER_LOST: Failure = {
  fault: fault(502, 'worker_lost', 'The worker that was making this call stopped responding.'),
  retry: 'counted',
};

/** Mends what crashes leave behind. Every worker has one, and they take turns. */
@Injectable()
export class Sweeper implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly cleaning: Routine;
  private ticketedBefore = new Set<string>();
  private wasCutOff = false;

  constructor(
    private readonly database: Database,
    private readonly settlements: Settlements,
    private readonly control: JobControl,
    private readonly queues: TicketQueues,
    cache: AnswerCache,
    outages: Outages,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.routine = new Routine('Sweeping', log, () => this.sweep()).vital();
    this.cleaning = new Routine('Removing what has expired', log, () =>
      Promise.all([cache.removeExpired(), outages.endUnprobed(), forgetOldCrashes(database)]),
    );
  }

  start(): void {
    this.routine.every(SWEEP_MS).trigger();
    this.cleaning.every(CLEAN_EVERY_MS);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.routine.stop(), this.cleaning.stop()]);
  }

  private async sweep(): Promise<void> {
    const gracedUntil = await this.takeDuty();
    if (!gracedUntil) return;
    const found = await this.database.query(FIND_DOUBTFUL, { gracedUntil, leaseMs: this.settings.leaseMs });
    if (found.length === 0) this.routine.rest(REST_MS);
    const { lost = [], overdue = [], ticketed = [] } = Object.groupBy(found, ({ kind }) => kind);
    await this.reapLeases(lost.map(({ jobId, number }) => ({ jobId, attempt: number })));
    await this.control.expireOverdue(overdue.map(({ jobId }) => jobId));
    await this.restoreTickets(ticketed.map(({ jobId, number, pool, flow }) => ({ jobId, number, pool, flow })));
  }

  /**
   * Nobody can renew a lease while Postgres is away, so afterwards all get the time to do so. A gap in the sweeps shows
   * such an outage, even to a worker that has started since. A lease gets that only once, or a worker that keeps crashing
   * would never take any back.
   */
  private async takeDuty(): Promise<Date | undefined> {
    const maxLateMs = this.wasCutOff ? 0 : Math.max(this.settings.leaseMs / 3, 3 * SWEEP_MS);
    this.wasCutOff = true;
    const gracedUntil = await takeDutyWithGrace(this.database, 'sweep', {
      intervalMs: SWEEP_MS * 0.9,
      maxLateMs,
      graceMs: this.settings.leaseMs,
    });
    this.wasCutOff = false;
    return gracedUntil;
  }

  private async reapLeases(expired: AttemptId[]): Promise<void> {
    if (expired.length === 0) return;
    this.log.warn('Taking back attempts whose worker has stopped responding', { attempts: expired.length });
    await countLostAttempts(this.database, expired, this.settings.leaseMs);
    await this.settlements.settleAll(
      expired.map((id) => ({
        ...id,
        facts: {},
        costNanos: undefined,
        verdict: { kind: 'lost', failure: WORKER_LOST },
      })),
    );
  }

  /** The queue is kept short, so it can be read whole when a ticket has sat for two sweeps. */
  private async restoreTickets(ticketed: NewTicket[]): Promise<void> {
    const idle = ticketed.filter((ticket) => this.ticketedBefore.delete(ticketName(ticket)));
    const restored = new Set(idle);
    this.ticketedBefore = new Set(ticketed.filter((ticket) => !restored.has(ticket)).map(ticketName));
    for (const [pool, tickets] of Map.groupBy(idle, (ticket) => ticket.pool)) {
      const waiting = await this.queues.waiting(pool);
      const missing = tickets.filter((ticket) => !waiting.has(ticketName(ticket)));
      await watchForCrashes(
        this.database,
        missing.map(({ jobId }) => jobId),
      );
      await this.queues.add(missing);
    }
  }
}
