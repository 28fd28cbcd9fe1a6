import { Injectable } from '@nestjs/common';
import { ApiError, fault, type InferenceRequest } from '@sluice/contracts';
import { isDatabaseOutage } from '@sluice/database';
import { Claims, type QueuedJob } from '@sluice/jobs';
import type { Ticket } from '@sluice/queue';
import { type Plan, Planner } from '@sluice/routing';
import { Log } from '@sluice/telemetry';
import { Attempts } from './attempts.js';

const PLAN_AGAIN_MS = 2000;

/** Takes a ticket from the queue to its end: plan, claim and hold, call, settle. */
@Injectable()
export class JobRunner {
  private readonly running = new Set<Promise<void>>();

  constructor(
    private readonly claims: Claims,
    private readonly planner: Planner,
    private readonly attempts: Attempts,
    private readonly log: Log,
  ) {}

  /** Never throws. Whatever is left undone is found again by the sweeper. */
  async run(ticket: Ticket): Promise<void> {
    const run = this.runOnce(ticket).catch((error: unknown) => {
      this.log.error('A job could not be run', error, { job_id: ticket.jobId });
    });
    this.running.add(run);
    await run;
    this.running.delete(run);
  }

  async idle(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running);
  }

  private async runOnce(ticket: Ticket): Promise<void> {
    const job = await this.claims.load(ticket);
    if (!job) return;
    if (job.isHalted && job.batchId) return this.claims.haltWithBatch(ticket, job.batchId);
    const request = JSON.parse(job.request) as InferenceRequest;
    const plan = await this.plan(ticket, job, request);
    if (!plan) return;
    const { route, holdNanos, models } = plan;
    const attempt = await this.claims.claim({ ticket, model: models[0].id, route, holdNanos });
    if (attempt !== undefined) await this.attempts.make({ job, attempt, request, plan });
  }

  /** Routes and prices may have changed since the job was accepted. */
  private async plan(ticket: Ticket, job: QueuedJob, request: InferenceRequest): Promise<Plan | undefined> {
    try {
      return await this.planner.plan({ endpoint: job.endpoint, request, requestText: job.request });
    } catch (error) {
      if (error instanceof ApiError ? error.fault.status >= 500 : isDatabaseOutage(error)) {
        await this.claims.postpone(ticket, PLAN_AGAIN_MS);
      } else if (error instanceof ApiError) {
        await this.claims.refuse(ticket, error.fault);
      } else {
        this.log.error('A job could not be planned', error, { job_id: job.id });
        await this.claims.refuse(ticket, fault(500, 'internal_error', 'Sluice could not plan this job.'));
      }
      return undefined;
    }
  }
}
