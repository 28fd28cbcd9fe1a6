import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  asObject,
  type AttemptKind,
  clockSkewMs,
  formatUsd,
  type Nanos,
  nowMs,
  parseTags,
  SESSION_TAG,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import type { Claimed, QueuedJob } from '@sluice/jobs';
import type { Plan, Routing } from '@sluice/routing';
import {
  type Attributes,
  endSpan,
  Log,
  Metrics,
  type Span,
  SpanKind,
  startSpan,
  traceparentOf,
} from '@sluice/telemetry';
import type { CallFacts, Outcome } from '@sluice/upstream';
import { inputMessages, outputMessages, systemInstructions } from './span-messages.js';

interface Call {
  job: QueuedJob;
  attempt: number;
  kind: AttemptKind;
  routing: Routing;
  plan: Plan;
}

export interface ObservedCall {
  output: () => void;
  end: (outcome: Outcome, facts: CallFacts, costNanos: Nanos | undefined) => void;
}

function numberIn(value: unknown): number | undefined {
  return typeof value === 'number' ? value : undefined;
}

/** Reports a job's steps as spans, metrics and log lines. */
@Injectable()
export class CallObserver {
  private readonly seenModels = new Set<string>();
  constructor(
    private readonly metrics: Metrics,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** One trace for half a million lines could not be opened, so each line starts its own, linked to the batch's. */
  beginLineTrace(job: QueuedJob): Span | undefined {
    if (job.groupId === null || job.traceparent !== null) return undefined;
    const attributes = { 'sluice.job.id': job.id, 'sluice.batch.id': job.groupId };
    const span = startSpan('batch line', SpanKind.CONSUMER, null, attributes, {
      startTime: new Date(job.runAt.getTime() + clockSkewMs()),
      link: job.groupTraceparent,
    });
    job.traceparent = traceparentOf(span);
    return span;
  }

  async claim(
    { id, pool, runAt, traceparent }: QueuedJob,
    plan: Plan,
    claim: () => Promise<Claimed | undefined>,
  ): Promise<Claimed | undefined> {
    const takenAt = new Date();
    const waitedMs = Math.max(nowMs() - runAt.getTime(), 0);
    const span = startSpan('budget hold', SpanKind.INTERNAL, traceparent, { 'sluice.job.id': id });
    const claimed = await claim();
    const attempt = claimed?.attempt;
    if (span.isRecording())
      span.setAttributes({
        'sluice.attempt': attempt,
        'sluice.hold.taken': attempt !== undefined,
        'sluice.hold.usd': formatUsd(plan.holdNanos),
      });
    span.end();
    if (attempt === undefined) return undefined;
    // Spans go by this host's clock.
    const startTime = new Date(takenAt.getTime() - waitedMs);
    startSpan(
      'queue wait',
      SpanKind.CONSUMER,
      traceparent,
      { 'sluice.pool': pool, 'sluice.attempt': attempt },
      { startTime },
    ).end(takenAt);
    this.metrics.queueWait.record(waitedMs / 1000, { pool });
    return claimed;
  }

  call(call: Call): ObservedCall {
    const { job, attempt, plan } = call;
    const model = plan.models[0].id;
    const { operation } = ADAPTERS[job.endpoint];
    const span = startSpan(`${operation} ${model}`, SpanKind.CLIENT, job.traceparent, {
      'gen_ai.operation.name': operation,
      'gen_ai.provider.name': plan.upstream,
      'gen_ai.request.model': model,
    });
    const startMs = performance.now();
    const seconds = (): number => (performance.now() - startMs) / 1000;
    let hasOutput = false;
    return {
      output: () => {
        if (hasOutput) return;
        hasOutput = true;
        this.metrics.firstToken.record(seconds(), { model });
        span.setAttribute('gen_ai.response.time_to_first_chunk', seconds());
      },
      end: ({ failure, result }, facts, costNanos) => {
        const { code, status } = failure?.fault ?? {};
        this.metrics.upstreamDuration.record(seconds(), { model, outcome: failure ? 'failure' : 'success' });
        // A series that first appears at 1 shows no increase.
        if (status === 429 || !this.seenModels.has(model))
          this.metrics.rateLimited.add(Number(status === 429), { model });
        this.seenModels.add(model);
        this.metrics.tokens.add(facts.usage?.promptTokens ?? 0, { model, type: 'input' });
        this.metrics.tokens.add(facts.usage?.completionTokens ?? 0, { model, type: 'output' });
        if (span.isRecording())
          span.setAttributes({
            ...this.requestAttributes(call),
            ...this.answerAttributes(job, result, facts),
            'gen_ai.usage.cost': Number(formatUsd(costNanos ?? plan.holdNanos)),
            'sluice.cost.usd': formatUsd(costNanos ?? plan.holdNanos),
          });
        endSpan(span, code);
        const fields = { job_id: job.id, trace_id: job.traceparent?.split('-')[1], attempt, model, code };
        if (failure && status !== 429 && code !== 'outrun') this.log.info('An attempt failed', fields);
        else this.log.debug('An attempt ended', fields);
      },
    };
  }

  private requestAttributes({ job, attempt, kind, routing: { request }, plan }: Call): Attributes {
    const adapter = ADAPTERS[job.endpoint];
    const { messages, output } = adapter.bounds(request);
    const { hostname, port } = new URL(
      this.settings.otherUpstreams.get(plan.upstream)?.base_url ?? this.settings.upstream.baseUrl,
    );
    return {
      'server.address': hostname,
      'server.port': port === '' ? undefined : Number(port),
      'gen_ai.request.max_tokens': plan.addedCap?.tokens ?? output?.capTokens,
      'gen_ai.request.temperature': numberIn(request.temperature),
      'gen_ai.request.top_p': numberIn(request.top_p),
      'gen_ai.request.stream': request.stream === true,
      'gen_ai.input.messages': this.settings.tracesContent ? inputMessages(messages) : undefined,
      'gen_ai.system_instructions': this.settings.tracesContent ? systemInstructions(request) : undefined,
      'user.id': job.user,
      'session.id': parseTags(job.tags)[SESSION_TAG],
      'sluice.job.id': job.id,
      'sluice.attempt': attempt,
      'sluice.attempt.kind': kind,
      'sluice.department': job.department,
      'sluice.route': plan.route ?? undefined,
    };
  }

  private answerAttributes(
    { endpoint }: QueuedJob,
    result: string | undefined,
    { generationId, model, provider, usage }: CallFacts,
  ): Attributes {
    const answer = asObject(JSON.parse(result ?? '{}'));
    const writing = result === undefined ? undefined : ADAPTERS[endpoint].writing;
    return {
      'gen_ai.response.id': generationId,
      'gen_ai.response.model': model,
      'gen_ai.response.finish_reasons': writing?.finishReasons(answer).map(String),
      'gen_ai.usage.input_tokens': usage?.promptTokens,
      'gen_ai.usage.output_tokens': usage?.completionTokens,
      'gen_ai.usage.cache_read.input_tokens': usage?.cachedTokens,
      'gen_ai.usage.reasoning.output_tokens': usage?.reasoningTokens,
      'gen_ai.output.messages':
        this.settings.tracesContent && writing ? outputMessages(answer, writing.finishReasons(answer)) : undefined,
      'sluice.provider': provider,
    };
  }
}
