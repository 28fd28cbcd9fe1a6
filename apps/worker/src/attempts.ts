import { Injectable } from '@nestjs/common';
import { fault, type InferenceRequest, OPENROUTER, withMembers } from '@sluice/contracts';
import { Leases, Notices, type QueuedJob, Settlements } from '@sluice/jobs';
import type { Plan } from '@sluice/routing';
import { SpanKind, startSpan } from '@sluice/telemetry';
import { Feedback } from '@sluice/throttling';
import { type CallFacts, type Failure, type Outcome, UpstreamClient } from '@sluice/upstream';
import { hash } from 'node:crypto';
import { CallObserver } from './call-observer.js';
import { costOf } from './charge.js';
import { type Choice, Fallbacks } from './fallbacks.js';

/** The upstream bills a whole answer that is not streamed, even if we hang up. Waiting a little gets the exact charge. */
const STOP_GRACE_MS = 3000;

const HANDED_BACK: Failure = {
  fault: fault(503, 'worker_stopped', 'The worker was stopped before the upstream had answered.'),
  retry: 'free',
};
const ABANDONED: Failure = {
  fault: fault(499, 'abandoned', 'The call was abandoned, because its job had ended.'),
  retry: 'never',
};

export interface ClaimedAttempt {
  job: QueuedJob;
  attempt: number;
  request: InferenceRequest;
  plan: Plan;
  choice: Choice;
}

/** Makes the call that a claim has paid a hold for, and settles it. */
@Injectable()
export class Attempts {
  private readonly calls = new Set<AbortController>();
  private handingBack = false;

  constructor(
    private readonly upstream: UpstreamClient,
    private readonly leases: Leases,
    private readonly settlements: Settlements,
    private readonly notices: Notices,
    private readonly fallbacks: Fallbacks,
    private readonly feedback: Feedback,
    private readonly observer: CallObserver,
  ) {}

  get inFlight(): number {
    return this.calls.size;
  }

  async make(claimed: ClaimedAttempt): Promise<void> {
    const { job, attempt, request, plan, choice } = claimed;
    const controller = new AbortController();
    const facts: CallFacts = {};
    let stopping: NodeJS.Timeout | undefined;
    const onStopped = (): void => {
      stopping ??= setTimeout(() => controller.abort(ABANDONED), request.stream ? 0 : STOP_GRACE_MS);
    };
    const letGo = this.leases.keep({ jobId: job.id, attempt, facts, onStopped });
    const observed = this.observer.call(claimed);
    this.calls.add(controller);
    try {
      const report = this.feedback.callStarted(
        { ...job, upstream: plan.upstream, model: plan.models[0].id },
        plan.likelyTokens,
      );
      const { outcome, wasRelayed } = await this.call(claimed, controller, facts, observed.firstToken);
      // Other upstreams know their models by names of their own.
      if (plan.upstream !== OPENROUTER) facts.model = plan.models[0].id;
      report(outcome.failure?.fault.status === 429, facts.usage);
      const costNanos = costOf(outcome.billing, facts, plan);
      observed.end(outcome, facts, costNanos);
      const ownReason = [HANDED_BACK, ABANDONED].find((candidate) => candidate === controller.signal.reason);
      const failure =
        outcome.failure && ownReason ? ownReason : await this.fallbacks.judge(job, choice, outcome, facts.model);
      const span = startSpan('settle', SpanKind.INTERNAL, job.traceparent, { 'sluice.attempt': attempt });
      await this.settlements.settle({
        ...{ jobId: job.id, attempt, facts, result: outcome.result },
        costNanos,
        // What a caller has already read cannot be taken back, so there is no second try.
        failure: failure && wasRelayed ? { fault: failure.fault, retry: 'never' } : failure,
      });
      span.end();
    } finally {
      clearTimeout(stopping);
      this.calls.delete(controller);
      letGo();
    }
  }

  /** Ends the calls in flight. Their jobs are queued again, with no attempt used. */
  handBack(): void {
    this.handingBack = true;
    for (const controller of this.calls) controller.abort(HANDED_BACK);
  }

  private async call(
    claimed: ClaimedAttempt,
    controller: AbortController,
    facts: CallFacts,
    onFirstToken: () => void,
  ): Promise<{ outcome: Outcome; wasRelayed?: boolean }> {
    if (this.handingBack) {
      controller.abort(HANDED_BACK);
      return { outcome: { billing: 'nothing', failure: HANDED_BACK } };
    }
    const { job, attempt, request, plan } = claimed;
    // Without `user`, a provider's block on one abuser can hit the company's whole account.
    const user = request.user == null ? { user: hash('sha256', job.user).slice(0, 32) } : {};
    const call = {
      upstream: plan.upstream,
      department: job.department,
      endpoint: job.endpoint,
      body: withMembers(job.request, { ...plan.changes, ...user }),
      controller,
      facts,
    };
    if (!request.stream) return { outcome: await this.upstream.call(call) };

    let sequence = 0;
    const onChunks = (chunks: string[]): void => {
      if (sequence === 0) onFirstToken();
      if (job.replyTo) this.notices.reply(job.replyTo, job.id, { type: 'chunks', attempt, sequence, chunks });
      sequence++;
    };
    const outcome = await this.upstream.call({ ...call, onChunks });
    if (!outcome.failure) onChunks([]);
    return { outcome, wasRelayed: sequence > 0 && job.replyTo !== null };
  }
}
