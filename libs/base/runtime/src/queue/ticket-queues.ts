import { getQueueToken } from '@nestjs/bullmq';
import { Injectable, type OnModuleInit } from '@nestjs/common';
import { ModuleRef } from '@nestjs/core';
import { type Pool, POOLS } from '@sluice/contracts';
import { Log } from '@sluice/telemetry';
import type { Queue } from 'bullmq';

/** The right to claim a job. The job itself is in Postgres. */
export interface Ticket {
  jobId: string;
  number: number;
  /** Whose turn it takes. Absent in a ticket that release 0.1.0 left behind. */
  flow?: string;
  /** It comes from a gate, and so goes ahead of newcomers. */
  hasWaited?: boolean;
  /** A copy of a small job whose caller is waiting, which saves the worker a read. */
  copy?: unknown;
}

export interface NewTicket extends Ticket {
  pool: Pool;
  flow: string;
}

/** One entry in a queue. BullMQ's cost is for each entry, so tickets that arrive together travel together. */
export interface Bundle {
  /** Absent in an entry that an earlier version left behind, whose job the sweeper brings back. */
  tickets?: Ticket[];
}

export const MAX_BUNDLE_TICKETS = 64;

/** BullMQ serves entries without a priority before all others, so every entry gets one. */
const PRIORITY = { waited: 1, ordinary: 2 ** 20 };

export function ticketName({ jobId, number }: Ticket): string {
  return `${jobId}.${number}`;
}

/** One BullMQ queue for each pool. A ticket that is added twice does no harm, since only one claim can use it. */
@Injectable()
export class TicketQueues implements OnModuleInit {
  private readonly queues = new Map<Pool, Queue<Bundle>>();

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
    const adding: Promise<unknown>[] = [];
    for (const [pool, ofPool] of Map.groupBy(tickets, (ticket) => ticket.pool)) {
      for (const [priority, group] of Map.groupBy(ofPool, ({ hasWaited }) =>
        hasWaited ? PRIORITY.waited : PRIORITY.ordinary,
      )) {
        for (let start = 0; start < group.length; start += MAX_BUNDLE_TICKETS) {
          adding.push(this.addBundle(pool, group.slice(start, start + MAX_BUNDLE_TICKETS), priority));
        }
      }
    }
    await Promise.all(adding);
  }

  /** For jobs that are already committed: if the queue is away, the sweeper adds their tickets later. */
  offer(tickets: NewTicket[]): void {
    this.add(tickets).catch((error: unknown) => this.log.outage('Jobs could not be queued yet', error));
  }

  /** The names of the tickets that no worker has taken yet. */
  async waiting(pool: Pool): Promise<Set<string>> {
    const entries: ({ data: Bundle } | undefined)[] = await this.queueOf(pool).getJobs(['prioritized', 'wait']);
    return new Set(entries.flatMap((entry) => entry?.data.tickets?.map(ticketName) ?? []));
  }

  private addBundle(pool: Pool, group: Ticket[], priority: number): Promise<unknown> {
    const tickets = group.map(({ jobId, number, flow, hasWaited, copy }) => ({ jobId, number, flow, hasWaited, copy }));
    return this.queueOf(pool).add('jobs', { tickets }, { priority, removeOnComplete: true, removeOnFail: true });
  }

  private queueOf(pool: Pool): Queue<Bundle> {
    const queue = this.queues.get(pool) ?? this.modules.get<Queue<Bundle>>(getQueueToken(pool), { strict: false });
    this.queues.set(pool, queue);
    return queue;
  }
}
