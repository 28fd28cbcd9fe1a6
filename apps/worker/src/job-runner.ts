import { Injectable } from '@nestjs/common';
import { cacheUseOf } from '@sluice/jobs/cache';
import { ApiError, fault, type InferenceRequest, type Nanos } from '@sluice/contracts';
import { isDatabaseOutage } from '@sluice/database';
import { Policies } from '@sluice/identity';
import { Claims, type QueuedJob, QueuedJobs, type Tenant } from '@sluice/jobs';
import { Documents, Prompts } from '@sluice/prompts';
import { type Ticket, ticketName } from '@sluice/runtime/queue';
import { type LanePlan, type Plan, Planner, type Routing } from '@sluice/routing';
import { yieldIfLarge } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { UpstreamKeys } from '@sluice/upstream';
import { OutputValidation, validatesOutput } from '@sluice/prompts/validation';
import { Attempts } from './attempts/attempts.js';
import { Breakers } from './attempts/breakers.js';
import { CallObserver } from './tracing/call-observer.js';
import type { Outgoing } from './calls/exchange.js';
import { EconomyAttempts } from './attempts/economy-attempts.js';
import { type Choice, ModelChooser } from './attempts/model-chooser.js';
import { Shadows } from './attempts/shadows.js';

const PLAN_AGAIN_MS = 2000;

interface Planned extends LanePlan {
  routing: Routing;
  /** Absent for an attempt at an economy price. */
  choice?: Choice;
  /** For a line of the upstream's batch service. */
  line?: Outgoing;
}

function areSame(models: Routing['chain'], others: Routing['chain']): boolean {
  return models.length === others.length && models.every((model, at) => model === others[at]);
}

/** Takes a ticket that has a slot to its end: plan, claim and hold, call, settle. */
@Injectable()
export class JobRunner {
  private readonly running = new Map<string, Promise<void>>();

  constructor(
    private readonly queued: QueuedJobs,
    private readonly claims: Claims,
    private readonly prompts: Prompts,
    private readonly documents: Documents,
    private readonly planner: Planner,
    private readonly breakers: Breakers,
    private readonly validation: OutputValidation,
    private readonly shadows: Shadows,
    private readonly chooser: ModelChooser,
    private readonly attempts: Attempts,
    private readonly economy: EconomyAttempts,
    private readonly policies: Policies,
    private readonly keys: UpstreamKeys,
    private readonly observer: CallObserver,
    private readonly log: Log,
  ) {}

  /** Never throws. Whatever is left undone is found again by the sweeper. */
  async run(ticket: Ticket, tenant: Tenant): Promise<void> {
    const name = ticketName(ticket);
    if (this.running.has(name)) return;
    const run = this.queued
      .withJob(ticket, tenant, (job, onClaimed) => this.runOnce(ticket, job, onClaimed))
      .catch((error: unknown) => {
        if (isDatabaseOutage(error)) this.log.outage('A job could not be run yet', error);
        else this.log.error('A job could not be run', error, { job_id: ticket.jobId });
      });
    this.running.set(name, run);
    await run;
    this.running.delete(name);
  }

  async idle(): Promise<void> {
    while (this.running.size > 0) await Promise.all(this.running.values());
    await this.shadows.idle();
  }

  private async runOnce(ticket: Ticket, job: QueuedJob, onClaimed: () => void): Promise<void> {
    const planned = await this.plan(job).catch((error: unknown) => this.decline(ticket, error));
    if (!planned) return;
    const { routing, choice, plan, service, reason } = planned;
    if (!this.keys.canRead(plan.upstream, job.department))
      return this.queued.leaveForSecret(ticket, job, plan.upstream);
    // A medium is erased with its own job, so no other may name it.
    const cache = routing.media
      ? undefined
      : cacheUseOf(routing, job.cacheControl, this.policies.retentionOf(job.department));
    const lineSpan = this.observer.beginLineTrace(job);
    const { route, holdNanos, likelyTokens } = plan;
    const { upstream, model, access } = this.breakers.targetOf(routing, plan.models[0]);
    // By its hold. A claim can be decided more than once, and only Postgres knows which decision was committed.
    const smaller = new Map<Nanos, Plan>();
    const shrinkTo = (leftNanos: Nanos): Nanos | undefined => {
      const fitted = plan.fittedTo(leftNanos);
      if (fitted) smaller.set(fitted.holdNanos, fitted);
      return fitted?.holdNanos;
    };
    const claim = {
      ticket,
      payer: job,
      upstream,
      route,
      holdNanos,
      unbounded: plan.hold.unbounded,
      hasTerms: job.hasTerms,
      // Only a waiting caller sees the header that says so.
      shrinkTo: job.replyTo !== null && plan.addedCap ? shrinkTo : undefined,
      adviceFor: plan.adviceFor,
      likelyTokens,
      model,
      access,
      cache,
      outage: choice?.outage,
      traceparent: job.traceparent,
      service,
      directReason: reason,
      detachment: planned.line && this.economy.lineFor(job, routing, planned, planned.line, cache),
    };
    try {
      const claimed = await this.observer.claim(job, plan, () => this.claims.claim(claim));
      if (!claimed) return;
      const { attempt } = claimed;
      const granted = smaller.get(claimed.holdNanos) ?? plan;
      onClaimed();
      if (choice) await this.attempts.make({ job, attempt, claimed, kind: 'primary', routing, plan: granted, choice });
      else if (service === 'flex')
        await this.economy.callAtFlex({ job, attempt, claimed, kind: 'primary', routing, plan });
    } finally {
      lineSpan?.end();
    }
  }

  /** Routes, prices and outages may have changed since the job was accepted, unless that was in this process just now. */
  private async plan(job: QueuedJob): Promise<Planned> {
    const { preview } = job;
    const confirmed = preview && (await this.planner.confirm(preview.routing));
    const routing = confirmed ?? (await this.route(job));
    if (validatesOutput(routing)) await this.validation.assertUsable(routing);
    const cheaper = job.isEconomy ? await this.economy.plan(job, routing) : undefined;
    if (cheaper?.service === 'batch') return { ...cheaper, routing, line: await this.economy.textOf(routing, cheaper) };
    if (cheaper?.service) return { ...cheaper, routing };
    const choice = await this.chooser.choose(job, routing);
    const isPriced = confirmed && !routing.conversation?.pasts.size && areSame(choice.models, preview.plan.models);
    const plan = isPriced ? preview.plan : this.planner.plan(routing, choice.models);
    return { routing, choice, plan, reason: cheaper?.reason };
  }

  private async route(job: QueuedJob): Promise<Routing> {
    await yieldIfLarge(job.request);
    const stored = Object.assign(JSON.parse(job.request) as InferenceRequest, { model: job.model });
    await yieldIfLarge(job.request);
    const { endpoint, request, requestText } = await this.prompts.redacted({
      endpoint: job.endpoint,
      request: stored,
      requestText: job.request,
    });
    const { headers, validateOutput } = job;
    const documents = await this.documents.withInline(job.documents, { endpoint, request, requestText }, job);
    return this.planner.route({ endpoint, request, requestText, caller: job, headers, validateOutput, documents });
  }

  private async decline(ticket: Ticket, error: unknown): Promise<undefined> {
    if (error instanceof ApiError ? error.fault.status >= 500 : isDatabaseOutage(error)) {
      await this.queued.putOff(ticket, PLAN_AGAIN_MS);
    } else if (error instanceof ApiError) {
      await this.queued.refuse(ticket, error.fault);
    } else {
      this.log.error('A job could not be planned', error, { job_id: ticket.jobId });
      await this.queued.refuse(ticket, fault(500, 'internal_error', 'Sluice could not plan this job.'));
    }
    return undefined;
  }
}
