import { getQueueToken } from '@nestjs/bullmq';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { type Pool, POOLS } from '@sluice/contracts';
import { Log } from '@sluice/telemetry';
import type { Queue } from 'bullmq';

/** All that the queue holds of a job. The request and the result stay in Postgres. */
export interface Ticket {
  jobId: string;
  number: number;
}

export interface NewTicket extends Ticket {
  pool: Pool;
  /** Goes ahead of the others. */
  urgent?: boolean;
}

/** BullMQ serves entries without a priority before all others, so every entry gets one. */
const PRIORITY = { urgent: 1, ordinary: 2 };

/** One BullMQ queue for each pool. Adding a ticket that is already there changes nothing. */
@Injectable()
export class TicketQueues implements OnModuleInit {
  private readonly queues = new Map<Pool, Queue<Ticket>>();

  constructor(
    private readonly modules: ModuleRef,
    private readonly log: Log,
  ) {}

  async onModuleInit(): Promise<void> {
    for (const pool of POOLS) {
      await this.queueOf(pool)
        .on('error', (error) => this.log.outage('The queue is unavailable', error))
        .waitUntilReady();
    }
  }

  async add(tickets: NewTicket[]): Promise<void> {
    const byPool = Map.groupBy(tickets, ({ pool }) => pool);
    await Promise.all(
      Array.from(byPool, ([pool, group]) =>
        this.queueOf(pool).addBulk(
          group.map(({ jobId, number, urgent }) => ({
            name: 'job',
            data: { jobId, number },
            opts: {
              jobId: `${jobId}.${number}`,
              priority: urgent ? PRIORITY.urgent : PRIORITY.ordinary,
              removeOnComplete: true,
              removeOnFail: true,
            },
          })),
        ),
      ),
    );
  }

  /** For jobs that are already committed: if the queue is away, the sweeper adds their tickets later. */
  offer(tickets: NewTicket[]): void {
    this.add(tickets).catch((error: unknown) => this.log.outage('Jobs could not be queued yet', error));
  }

  /** The tickets that no worker has taken yet. */
  depth(pool: Pool): Promise<number> {
    return this.queueOf(pool).getJobCountByTypes('prioritized', 'wait');
  }

  private queueOf(pool: Pool): Queue<Ticket> {
    const queue = this.queues.get(pool) ?? this.modules.get<Queue<Ticket>>(getQueueToken(pool), { strict: false });
    this.queues.set(pool, queue);
    return queue;
  }
}
