import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { Type } from '@nestjs/common';
import type { Pool } from '@sluice/contracts';
import { Feeder } from '@sluice/jobs';
import type { Ticket } from '@sluice/queue';
import type { Runtime } from '@sluice/runtime';
import type { Job } from 'bullmq';
import { JobRunner } from './job-runner.js';

/** Makes the class that consumes one pool's queue. Its options are known only when the process starts. */
export function poolProcessor(pool: Pool, { settings, queueBackend, log }: Runtime): Type<WorkerHost> {
  @Processor(pool, {
    connection: queueBackend.consumerConnection,
    concurrency: settings.concurrency,
    // BullMQ's own lock only returns a ticket whose worker died before claiming it. After that, the lease rules.
    lockDuration: settings.leaseMs,
    stalledInterval: settings.leaseMs,
    maxStalledCount: 1_000_000,
    runRetryDelay: 500,
    drainDelay: 1,
    autorun: false,
  })
  class PoolProcessor extends WorkerHost {
    constructor(
      private readonly runner: JobRunner,
      private readonly feeder: Feeder,
    ) {
      super();
    }

    process({ data }: Job<Ticket>): Promise<void> {
      this.feeder.ticketTaken(pool);
      return this.runner.run(data);
    }

    @OnWorkerEvent('error')
    onError(error: Error): void {
      // A connection that was still being opened at a stop ends with the database.
      if (!this.worker.closing) log.outage('The queue reported a problem', error);
    }
  }
  return PoolProcessor;
}
