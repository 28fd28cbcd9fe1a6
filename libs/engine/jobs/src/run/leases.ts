import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { byKeySql, Database, RowSet, statement } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { Roster, Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import type { CallFacts } from '@sluice/upstream';
import type { AttemptId } from '../state/attempt-rows.js';
import { CHANNELS } from '../state/notices.js';

/** Renewing also stores the generation id, which is what lets a dead worker's charge be corrected. */
const MAX_RENEWAL_GAP_MS = 2000;

const HELD = new RowSet<Lease>({
  job_id: ['text', 'jobId'],
  number: ['int', 'attempt'],
  generation_id: ['text', ({ facts }) => facts.generationId],
});

/** Never waits for a lock: a locked attempt is being settled. Returns the attempts whose jobs have ended. */
const RENEW_LEASES = statement<{ jobId: string }>(
  'renew_leases',
  `WITH free AS (
     SELECT held.* FROM ${HELD.as('held')}
     JOIN open_attempts a ON ${byKeySql('a.job_id', 'held.job_id')} AND a.number = held.number FOR UPDATE OF a SKIP LOCKED
   ), renewed AS (
     UPDATE open_attempts a SET lease_expires_at = now() + $leaseMs * interval '1 ms', generation_id = free.generation_id
     FROM free WHERE ${byKeySql('a.job_id', 'free.job_id')} AND a.number = free.number
   )
   SELECT id AS "jobId" FROM ended_jobs WHERE id = ANY(${HELD.array('job_id')}) AND status || '' IN ('cancelled', 'expired')`,
);

export interface Lease extends AttemptId {
  facts: CallFacts;
  /** Called, perhaps more than once, when the job has been cancelled or has expired. */
  onStopped: () => void;
}

/** Shows that this worker's attempts are alive. */
@Injectable()
export class Leases implements OnModuleInit, OnApplicationShutdown {
  private readonly held = new Roster<Lease>();
  private readonly routine: Routine;

  constructor(
    private readonly database: Database,
    private readonly bus: Bus,
    private readonly settings: Settings,
    log: Log,
  ) {
    this.routine = new Routine('Renewing leases', log, () => this.renew()).vital();
  }

  async onModuleInit(): Promise<void> {
    await this.bus.subscribe(CHANNELS.stopped, (ids) => this.stop(ids.split(' ')));
    this.routine.every(Math.min(this.settings.leaseMs / 3, MAX_RENEWAL_GAP_MS));
  }

  onApplicationShutdown(): Promise<void> {
    return this.routine.stop();
  }

  /** Returns the function that lets go. */
  keep(lease: Lease): () => void {
    return this.held.add(lease);
  }

  private async renew(): Promise<void> {
    if (this.held.size === 0) return;
    const values = { ...HELD.values(this.held.all), leaseMs: this.settings.leaseMs };
    this.stop((await this.database.query(RENEW_LEASES, values)).map(({ jobId }) => jobId));
  }

  private stop(jobIds: string[]): void {
    const stopped = new Set(jobIds);
    for (const lease of this.held.all) if (stopped.has(lease.jobId)) lease.onStopped();
  }
}
