import { OnWorkerEvent, Processor, WorkerHost } from '@nestjs/bullmq';
import type { Type } from '@nestjs/common';
import type { Pool } from '@sluice/contracts';
import { Feeder } from '@sluice/jobs';
import { type Bundle, MAX_BUNDLE_TICKETS, TicketQueues } from '@sluice/queue';
import type { Runtime } from '@sluice/runtime';
import type { Job } from 'bullmq';
import { JobRunner } from './job-runner.js';
import { Slots } from './slots.js';

/** Enough to hide the round trip to the queue. The jobs in hand are counted by `Slots`. */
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
    private readonly slots = new Slots(settings.concurrency);

    constructor(
      private readonly queues: TicketQueues,
      private readonly runner: JobRunner,
      private readonly feeder: Feeder,
    ) {
      super();
    }

    async process(bundle: Job<Bundle>): Promise<void> {
      const { tickets = [] } = bundle.data;
      const rest = tickets.slice(this.slots.free);
      for (const ticket of tickets.slice(0, this.slots.free)) this.slots.fill(this.runner.run(ticket));
      this.feeder.ticketsTaken(pool);
      // Another worker may have room for them sooner.
      if (rest.length > 0) await this.queues.giveBack(pool, bundle, rest);
      await this.slots.vacancy();
    }

    @OnWorkerEvent('error')
    onError(error: Error): void {
      // A connection that was still being opened at a stop ends with the database.
      if (!this.worker.closing) log.outage('The queue reported a problem', error);
    }
  }
  return PoolProcessor;
}
