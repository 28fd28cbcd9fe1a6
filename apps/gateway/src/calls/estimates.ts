import { Injectable } from '@nestjs/common';
import { BatchEstimates, type BatchOrigin } from '@sluice/batches';
import {
  type EstimateInput,
  type EstimateView,
  headersForUpstream,
  mergeTags,
  sessionInHeaders,
  tagsInHeaders,
} from '@sluice/contracts';
import { DeliveredContent } from '@sluice/retention';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { JobWaits } from './job-waits.js';

const SAMPLE_WAIT_MS = 240_000;

/** What a request's headers say about all of a batch's lines. */
export function originIn({ headers }: FastifyRequest): Pick<BatchOrigin, 'headers' | 'tags'> {
  return { headers: headersForUpstream(headers), tags: mergeTags(sessionInHeaders(headers), tagsInHeaders(headers)) };
}

/** Holds a request for an estimate while its sample runs. */
@Injectable()
export class Estimates {
  constructor(
    private readonly estimates: BatchEstimates,
    private readonly waits: JobWaits,
    private readonly delivered: DeliveredContent,
  ) {}

  of(input: EstimateInput, reply: FastifyReply): Promise<EstimateView> {
    const { caller, reach } = reply.request;
    const waitFor = async (ids: string[]): Promise<void> => {
      const lastMs = performance.now() + SAMPLE_WAIT_MS;
      // Nobody will fetch their answers, and the department may keep nothing.
      this.delivered.allJobs(ids, caller.department, reply.raw);
      for (const id of ids) await this.waits.get(id, Math.max(lastMs - performance.now(), 0), reply);
    };
    return this.estimates.of(input, { caller, reach, ...originIn(reply.request), waitFor });
  }
}
