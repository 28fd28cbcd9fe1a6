import { Injectable } from '@nestjs/common';
import { isFinal } from '@sluice/contracts';
import { Inbox, isFinalEvent, JobQueries, type StoredJob } from '@sluice/jobs';
import { finishesWithin, Health } from '@sluice/runtime';
import type { FastifyReply } from 'fastify';
import { OpenCalls } from '../http/requests/capacity.js';

@Injectable()
export class JobWaits {
  private readonly waits = new Set<() => void>();

  constructor(
    private readonly inbox: Inbox,
    private readonly queries: JobQueries,
    private readonly openCalls: OpenCalls,
    private readonly health: Health,
  ) {
    health.draining.addEventListener('abort', () => this.waits.forEach((end) => end()));
  }

  /** The job once it has ended, or as it is when the time is up, the caller has gone or the gateway begins to stop. */
  async get(id: string, waitMs: number, { request, raw: response }: FastifyReply): Promise<StoredJob> {
    const { caller, reach } = request;
    const job = await this.queries.get(id, reach);
    if (waitMs === 0 || isFinal(job.summary.status) || this.health.draining.aborted) return job;
    this.openCalls.take(caller.department, 1);
    const { promise: ended, resolve } = Promise.withResolvers<undefined>();
    const end = (): void => resolve(undefined);
    const unwatch = this.inbox.watch(id, (event) => {
      if (isFinalEvent(event)) end();
    });
    this.waits.add(end);
    response.once('close', end);
    try {
      // It may have ended just before the watching began.
      const again = await this.queries.get(id, reach);
      if (isFinal(again.summary.status)) return again;
      await finishesWithin(waitMs, ended);
      return await this.queries.get(id, reach);
    } finally {
      unwatch();
      this.waits.delete(end);
      this.openCalls.giveBack(caller.department, 1);
    }
  }
}
