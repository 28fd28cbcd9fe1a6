import { Injectable } from '@nestjs/common';
import { isFinal } from '@sluice/contracts';
import { Inbox, isFinalEvent, JobQueries, type StoredJob } from '@sluice/jobs';
import type { FastifyReply } from 'fastify';
import { LongPolls } from '../http/answers/long-polls.js';

@Injectable()
export class JobWaits {
  constructor(
    private readonly inbox: Inbox,
    private readonly queries: JobQueries,
    private readonly polls: LongPolls,
  ) {}

  /** The job once it has ended, or as it is when the wait is cut short. */
  get(id: string, waitMs: number, reply: FastifyReply): Promise<StoredJob> {
    return this.polls.wait(reply, waitMs, {
      read: () => this.queries.get(id, reply.request.reach),
      isOver: ({ summary }) => isFinal(summary.status),
      listen: (wake) =>
        this.inbox.watch(id, (event) => {
          if (isFinalEvent(event)) wake();
        }),
      // The inbox looks for all awaited jobs in one statement.
      isReliable: true,
    });
  }
}
