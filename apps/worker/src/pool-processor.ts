import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { Type } from '@nestjs/common';
import type { Pool } from '@sluice/contracts';
import { BacklogGate } from '@sluice/jobs';
import { type Bundle, MAX_BUNDLE_TICKETS } from '@sluice/runtime/queue';
import type { Runtime } from '@sluice/runtime';
import type { Job } from 'bullmq';

/** Enough to hide the round trip to the queue. A bundle is done once its jobs have slots, or have been turned away. */
const MOST_BUNDLES_AT_ONCE = 3;

/** Makes the class that consumes one pool's queue. Its options are known only when the process starts. */
export function poolProcessor(pool: Pool, { settings, queueBackend, log }: Runtime): Type<WorkerHost> {
  @Processor(pool, {
    connection: queueBackend.consumerConnection,
    concurrency: Math.min(Math.ceil(settings.concurrency / MAX_BUNDLE_TICKETS), MOST_BUNDLES_AT_ONCE),
    // BullMQ's own lock covers only the taking of a bundle. After that, the sweeper and the lease rule.
    lockDuration: settings.leaseMs,
    stalledInterval: settings.leaseMs,
    maxStalledCount: 1_000_000,
    runRetryDelay: 500,
    drainDelay: 1,
    autorun: false,
  })
  class PoolProcessor extends WorkerHost {
    constructor(private readonly backlog: BacklogGate) {
      super();
    }

    /** A bundle that comes back may be what killed its worker. The sweeper brings its jobs back, under guard. */
    async process({ data: { tickets = [] }, stalledCounter }: Job<Bundle>): Promise<void> {
      if (!stalledCounter) await this.backlog.admit(pool, tickets);
    }

    @OnWorkerEvent('error')
    onError(error: Error): void {
      // A connection that was still being opened at a stop ends with the database.
      if (!this.worker.closing) log.outage('The queue reported a problem', error);
    }
  }
  return PoolProcessor;
}
