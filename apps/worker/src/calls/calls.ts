import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type AttemptKind, type Caller, fault, type Nanos, OPENROUTER } from '@sluice/contracts';
import { type Claimed, Leases, type QueuedJob } from '@sluice/jobs';
import { MediaCalls } from '@sluice/media';
import { Documents } from '@sluice/prompts';
import { Calibration, type Plan, type Routing } from '@sluice/routing';
import { Roster } from '@sluice/runtime';
import { Feedback } from '@sluice/jobs/throttling';
import {
  AnswerRoom,
  type AnswerShare,
  blame,
  type CallFacts,
  type Failure,
  type Outcome,
  UpstreamClient,
} from '@sluice/upstream';
import { OutputValidation, validatesOutput } from '@sluice/prompts/validation';
import { blamedCall, Breakers } from '../attempts/breakers.js';
import { CallObserver } from '../tracing/call-observer.js';
import { costOf, stoppedStreamCost, writtenBytesIn } from './charge.js';
import { exchange, outgoing } from './exchange.js';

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
export const OUTRUN: Failure = {
  fault: fault(499, 'outrun', 'The call was cancelled, because the other attempt had answered first.'),
  retry: 'never',
};

/** A call for which a hold has been taken. */
export interface HeldCall {
  job: QueuedJob;
  attempt: number;
  /** The claim of the job, for a call that is made under one. */
  claimed?: Claimed;
  kind: AttemptKind;
  /** If it is not the job's caller. */
  payer?: Caller;
  isFlex?: boolean;
  routing: Routing;
  plan: Plan;
}

export interface EndedCall extends HeldCall {
  outcome: Outcome;
  facts: CallFacts;
  costNanos: Nanos | undefined;
  estimateNanos?: Nanos;
  rawOutput?: string;
  /** Sluice ended it, so its failure says nothing about the upstream. */
  wasStopped: boolean;
}

type OnChunks = (chunks: string[], headers: string | undefined) => void;

export interface RunningCall {
  ended: Promise<EndedCall>;
  hasAnswered: () => boolean;
  stop: (reason: Failure) => void;
  /** To be called once it is settled. Until then its lease is kept. */
  letGo: () => void;
}

/** Makes single calls to the upstream, of any kind, and works out what each gave and cost. */
@Injectable()
export class Calls {
  private readonly controllers = new Roster<AbortController>();
  private readonly room: AnswerRoom;
  private handingBack = false;

  constructor(
    private readonly upstream: UpstreamClient,
    private readonly media: MediaCalls,
    private readonly documents: Documents,
    private readonly leases: Leases,
    private readonly feedback: Feedback,
    private readonly breakers: Breakers,
    private readonly calibration: Calibration,
    private readonly validation: OutputValidation,
    private readonly observer: CallObserver,
    private readonly settings: Settings,
  ) {
    this.room = new AnswerRoom(settings.maxBufferedBytes);
  }

  get inFlight(): number {
    return this.controllers.size;
  }

  start(held: HeldCall, onChunks?: OnChunks): RunningCall {
    const controller = new AbortController();
    const facts: CallFacts = {};
    let stopping: NodeJS.Timeout | undefined;
    const stop = (reason: Failure): void => {
      // With its id, what a call cost can be looked up later.
      const isUrgent =
        (held.routing.request.stream === true && !held.routing.media) ||
        (reason === OUTRUN && facts.generationId !== undefined && held.plan.upstream === OPENROUTER);
      stopping ??= setTimeout(() => controller.abort(reason), isUrgent ? 0 : STOP_GRACE_MS);
    };
    const share = this.room.shareFor(held.job.department);
    const endLease = this.leases.keep({
      jobId: held.job.id,
      attempt: held.attempt,
      facts,
      onStopped: () => stop(ABANDONED),
    });
    const forget = this.controllers.add(controller);
    let hasAnswered = false;
    const finish = async (): Promise<EndedCall> => {
      try {
        const ended = await this.run(held, controller, facts, share, onChunks);
        // An attempt that has lost a race may be kept until its rival ends, which may need this room.
        if (ended.outcome.failure || held.routing.route?.hedge_after_ms) share.giveBack();
        hasAnswered = !ended.outcome.failure;
        return ended;
      } finally {
        clearTimeout(stopping);
        forget();
      }
    };
    const letGo = (): void => {
      endLease();
      share.giveBack();
    };
    return { ended: finish(), hasAnswered: () => hasAnswered, stop, letGo };
  }

  /** Ends the calls in flight. Their jobs are queued again, with no attempt used. */
  handBack(): void {
    this.handingBack = true;
    for (const controller of this.controllers.all) controller.abort(HANDED_BACK);
  }

  private async run(
    held: HeldCall,
    controller: AbortController,
    facts: CallFacts,
    share: AnswerShare,
    onChunks: OnChunks | undefined,
  ): Promise<EndedCall> {
    if (this.handingBack)
      return { ...held, facts, outcome: { billing: 'nothing', failure: HANDED_BACK }, costNanos: 0n, wasStopped: true };
    const { job, routing, plan } = held;
    const observed = this.observer.call(held);
    const report = this.feedback.callStarted(
      held.payer ?? job,
      this.breakers.targetOf(routing, plan.models[0]),
      plan.likelyTokens,
    );
    // Another upstream cannot be asked later what a stream cost, so its output is counted as it comes.
    const isCounted = plan.upstream !== OPENROUTER && routing.request.stream === true;
    let writtenBytes = 0;
    const relay = (chunks: string[]): void => {
      if (isCounted) for (const chunk of chunks) writtenBytes += writtenBytesIn(chunk);
      observed.output();
      onChunks?.(chunks, facts.headers);
    };
    const { endpoint, request, headers } = routing;
    const answered = await (routing.media
      ? this.media.call({
          job,
          endpoint,
          request,
          headers,
          body: outgoing(routing, plan, this.settings).body,
          controller,
          facts,
        })
      : exchange(this.upstream, this.settings, {
          routing,
          plan,
          controller,
          facts,
          share,
          documents: this.documents,
          onChunks: request.stream ? relay : undefined,
        }));
    // Other upstreams know their models by names of their own.
    if (plan.upstream !== OPENROUTER) facts.model = plan.models[0].id;
    // The flex tier is often full while the model itself is not.
    const { slowsPace = false } =
      answered.failure && !held.isFlex ? blame(answered.failure, blamedCall(routing, plan.models[0])) : {};
    report({ usage: facts.usage, wasLimited: answered.failure?.fault.status === 429, slowsPace });
    const costNanos = costOf(answered.billing, facts, plan);
    const reason = answered.failure && [HANDED_BACK, ABANDONED, OUTRUN].find((own) => own === controller.signal.reason);
    const { outcome, rawOutput } = reason
      ? { outcome: { billing: answered.billing, failure: reason }, rawOutput: undefined }
      : await this.validate(routing, answered);
    observed.end(outcome, facts, costNanos);
    const marginTokens = this.settings.pricing.stopped_stream_tokens;
    const feesNanos = answered.billing === 'fees' ? plan.hold.feesNanos : undefined;
    const ended = {
      job,
      attempt: held.attempt,
      claimed: held.claimed,
      kind: held.kind,
      routing,
      plan,
      outcome,
      facts,
      costNanos,
      estimateNanos: reason && isCounted ? stoppedStreamCost(plan, writtenBytes, marginTokens) : feesNanos,
      rawOutput,
      wasStopped: reason !== undefined,
    };
    await this.calibration.learnFrom(ended);
    return ended;
  }

  private async validate(routing: Routing, outcome: Outcome): Promise<Pick<EndedCall, 'outcome' | 'rawOutput'>> {
    if (outcome.failure || !validatesOutput(routing)) return { outcome };
    const { result, fault: invalid, rawText: rawOutput } = await this.validation.validate(routing, outcome.result);
    return {
      outcome: invalid
        ? { billing: 'tokens', failure: { fault: invalid, retry: 'never' } }
        : { billing: 'tokens', result },
      rawOutput,
    };
  }
}
