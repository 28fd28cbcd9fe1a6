import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  type Caller,
  type ExplainInput,
  type Explanation,
  headersForUpstream,
  type HeaderValues,
  type InferenceRequest,
  type JobInput,
  type Lane,
  metadataIn,
  type Reach,
  splitMembers,
  type Tags,
  type TokenCount,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { Files } from '@sluice/files';
import {
  assertDeadlineAhead,
  digestOf,
  type HistoryOptions,
  Intake,
  JobQueries,
  type NewJob,
  Preparation,
  type Sender,
  type StoredJob,
  tagsOf,
} from '@sluice/jobs';
import { MediaInputs, type MediaOwner } from '@sluice/media';
import type { Prompt, SentRequest } from '@sluice/prompts';
import { Planner } from '@sluice/routing';
import { FairSemaphore, type Permit, yieldIfLarge } from '@sluice/runtime';
import { Receivers } from '@sluice/notify/webhooks';
import type { FastifyRequest } from 'fastify';
import {
  cacheControlIn,
  clientRequestIdIn,
  idempotencyOf,
  traceIdOf,
  traceparentIn,
  validateOutputIn,
} from '../http/requests/request-headers.js';
import { Payers } from './payers.js';

export type JobOptions = Pick<
  NewJob,
  | 'id'
  | 'pool'
  | 'budgetPolicy'
  | 'runAt'
  | 'timeoutMs'
  | 'finishBy'
  | 'maxCostNanos'
  | 'replyTo'
  | 'webhookUrl'
  | 'reference'
> & {
  metadata?: Tags;
  lane?: Lane;
  validateOutput?: boolean | null;
  isBackground?: boolean;
};

export interface SentCall extends SentRequest {
  /** The drafts that were made of a form's files. */
  mediaIds?: string[];
  /** In place of what the request's Idempotency-Key gives. */
  idempotency?: Pick<NewJob, 'idempotencyKey' | 'requestHash'>;
  /** The HTTP request's body is used after the call, and so keeps its room in memory. */
  keepsBody?: boolean;
}

type Reserve = HistoryOptions['reserve'];

/** With no `job`, the id is that of an earlier one with the same Idempotency-Key. */
interface Accepted {
  id: string;
  job?: NewJob;
}

/** Turns HTTP requests into jobs. What could never run is refused here, before it is accepted. */
@Injectable()
export class Submissions {
  /** A request that names stored responses is small, and what it brings into memory is not. */
  private readonly histories: FairSemaphore;

  constructor(
    private readonly planner: Planner,
    private readonly preparation: Preparation,
    private readonly intake: Intake,
    private readonly queries: JobQueries,
    private readonly receivers: Receivers,
    private readonly payers: Payers,
    private readonly media: MediaInputs,
    private readonly files: Files,
    { maxBufferedBytes }: Settings,
  ) {
    // A history is in memory several times over while it is put together.
    this.histories = new FairSemaphore(maxBufferedBytes / 8, 'stored responses to continue (SLUICE_MAX_BUFFERED_MB)');
  }

  /** Returns the job's id, which is an earlier job's if the Idempotency-Key is. */
  async submit(http: FastifyRequest, sent: SentCall, options: JobOptions): Promise<string> {
    return (await this.admit(http, sent, options)).id;
  }

  /** For a caller who is answered with the job itself. Only a new one comes with its request. */
  async submitAndRead(
    http: FastifyRequest,
    sent: SentCall,
    options: JobOptions,
  ): Promise<StoredJob & { request?: string }> {
    const { id, job } = await this.admit(http, sent, options);
    return job
      ? { ...(await this.queries.accepted(job, http.reach)), request: job.request }
      : this.queries.get(id, http.reach);
  }

  private async admit(http: FastifyRequest, sent: SentCall, options: JobOptions): Promise<Accepted> {
    if (!ADAPTERS[sent.endpoint].media) return this.accept(http, sent, options);
    const owner = { id: options.id, caller: http.caller, mediaIds: sent.mediaIds ?? [] };
    try {
      await this.files.assertRoomFor(http.caller);
      return await this.accept(http, sent, options, owner);
    } finally {
      await this.media.drop(owner);
    }
  }

  private async accept(
    http: FastifyRequest,
    sent: SentCall,
    options: JobOptions,
    owner?: MediaOwner,
  ): Promise<Accepted> {
    const { caller } = http;
    const idempotency = sent.idempotency ?? idempotencyOf(http);
    // First, so that a repeat gets its job even if its route or template has since been removed.
    const earlier =
      idempotency.idempotencyKey === undefined
        ? undefined
        : await this.intake.findEarlier({ user: caller.user, ...idempotency });
    if (earlier !== undefined) return { id: earlier };
    return this.withHistoryRoom(caller, async (reserve) => {
      const job = Object.assign(await this.jobOf(http, sent, options, reserve, owner), idempotency);
      const storedId = await this.intake.accept(job);
      return storedId === job.id ? { id: storedId, job } : { id: storedId };
    });
  }

  /** What `use` reserves for a request's history is kept for as long as it runs. */
  private async withHistoryRoom<Result>(caller: Caller, use: (reserve: Reserve) => Promise<Result>): Promise<Result> {
    let room = undefined as Permit | undefined;
    try {
      return await use(async (amount) => {
        room = await this.histories.acquire(caller, { amount });
      });
    } finally {
      room?.release();
    }
  }

  private async jobOf(
    http: FastifyRequest,
    sent: SentRequest,
    options: JobOptions,
    reserve: Reserve,
    owner: MediaOwner | undefined,
  ): Promise<NewJob> {
    const { caller, reach } = http;
    const { id, pool, budgetPolicy, runAt, timeoutMs, replyTo, webhookUrl, isBackground } = options;
    const { finishBy, maxCostNanos } = options;
    assertDeadlineAhead(finishBy, runAt);
    const isCall = replyTo !== undefined || isBackground;
    const headers = headersForUpstream(http.headers);
    // Whoever waits for an answer, or asks for haste, is given no default that takes hours.
    const lane = options.lane ?? (pool === 'realtime' ? 'direct' : undefined);
    const { defaultTags, tags } = this.payers.tagsOf(caller, http.headers, options.metadata);
    const validateOutput = (options.validateOutput ?? validateOutputIn(http)) || undefined;
    const { job, prompt, state, routing, plan } = await this.preparation.prepare(
      sent,
      { caller, reach, headers, lane, validateOutput, defaultTags, tags },
      {
        isBackground,
        reserve,
        mayStream: isCall,
        detachMedia: owner && ((whole): Promise<Prompt> => this.detached(whole, owner)),
      },
    );
    const metadata = isCall ? metadataIn(prompt.endpoint, prompt.request) : options.metadata;
    // One literal, since V8 gives a slow form to an object to which this many fields are added.
    return {
      id,
      endpoint: job.endpoint,
      model: job.model,
      request: job.request,
      template: job.template,
      tags: job.tags,
      lane: job.lane,
      validateOutput,
      // An ordinary call is spared the work.
      digest: validateOutput || !isCall ? digestOf(job, caller, headers) : undefined,
      department: caller.department,
      user: caller.user,
      keyId: caller.keyId,
      pool,
      budgetPolicy,
      runAt,
      timeoutMs,
      finishBy,
      maxCostNanos,
      replyTo,
      webhookUrl: webhookUrl && (await this.receivers.sealFor(caller.user, webhookUrl)),
      reference: options.reference,
      headers,
      metadata: metadata && JSON.stringify(metadata),
      traceparent: http.traceparent,
      clientRequestId: clientRequestIdIn(http),
      clientTraceId: traceIdOf(traceparentIn(http)),
      cacheControl: cacheControlIn(http),
      mediaIds: owner?.mediaIds,
      responseState: state && JSON.stringify(state),
      preview: replyTo === undefined || owner ? undefined : { routing, plan },
    };
  }

  private async detached(prompt: Prompt, owner: MediaOwner): Promise<Prompt> {
    const requestText = await this.media.detach(owner, prompt.requestText);
    await yieldIfLarge(requestText);
    const request = JSON.parse(requestText) as InferenceRequest;
    await yieldIfLarge(requestText);
    return { ...prompt, requestText, request };
  }

  async submitJob(http: FastifyRequest, input: JobInput, id: string): Promise<StoredJob> {
    if (input.webhook_url) await this.receivers.prepareFor(http.caller.user, input.webhook_url);
    const bodyText = splitMembers(http.bodyText).get('body') ?? '';
    return this.submitAndRead(
      http,
      { endpoint: input.endpoint ?? '/v1/chat/completions', body: input.body, bodyText, within: 'body' },
      {
        id,
        pool: input.priority ?? 'standard',
        budgetPolicy: input.on_budget_exhausted ?? 'fail',
        runAt: input.run_at ?? undefined,
        finishBy: input.finish_by ?? undefined,
        maxCostNanos: input.max_cost_usd ?? undefined,
        webhookUrl: input.webhook_url ?? undefined,
        reference: input.reference ?? undefined,
        metadata: input.metadata ?? undefined,
        lane: input.lane ?? undefined,
        validateOutput: input.validate_output,
      },
    );
  }

  countTokens(sent: SentRequest, { caller, reach }: FastifyRequest): Promise<TokenCount> {
    return this.withHistoryRoom(caller, async (reserve) => {
      const { prompt } = await this.preparation.fillIn(sent, { caller, reach }, { reserve });
      return { input_tokens: await this.planner.countInputTokens({ ...prompt, caller }) };
    });
  }

  explain(
    { body, endpoint = '/v1/chat/completions' }: ExplainInput,
    caller: Caller,
    reach: Reach,
    headers: HeaderValues = {},
  ): Promise<Explanation> {
    const sent = { endpoint, body, bodyText: JSON.stringify(body), within: 'body' };
    const sender: Sender = { caller, reach, ...this.payers.tagsOf(caller, headers) };
    return this.withHistoryRoom(caller, async (reserve) => {
      const { prompt } = await this.preparation.fillIn(sent, sender, { reserve });
      const payer = { ...caller, tags: tagsOf(prompt, sender) };
      return this.planner.explain({ ...prompt, caller: payer, headers: headersForUpstream(headers) });
    });
  }
}
