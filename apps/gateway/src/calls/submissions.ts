import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  badRequest,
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
import { Intake, JobQueries, type NewJob, type StoredJob } from '@sluice/jobs';
import { MediaInputs, type MediaOwner } from '@sluice/media';
import { type Prompt, Prompts, type SentRequest } from '@sluice/prompts';
import { type Continuation, ResponseHistory } from '@sluice/responses';
import { LanePlanner, Planner } from '@sluice/routing';
import { FairSemaphore, type Permit, yieldIfLarge } from '@sluice/runtime';
import { Receivers } from '@sluice/notify/webhooks';
import type { FastifyRequest } from 'fastify';
import { cacheControlIn, idempotencyOf } from '../http/requests/request-headers.js';
import { Payers } from './payers.js';

export type JobOptions = Pick<
  NewJob,
  'id' | 'pool' | 'budgetPolicy' | 'runAt' | 'timeoutMs' | 'replyTo' | 'webhookUrl'
> & {
  metadata?: Tags;
  lane?: Lane;
  isBackground?: boolean;
};

/** A request, and the drafts that were made of a form's files. */
export type SentCall = SentRequest & { mediaIds?: string[] };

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
    private readonly prompts: Prompts,
    private readonly planner: Planner,
    private readonly lanes: LanePlanner,
    private readonly intake: Intake,
    private readonly queries: JobQueries,
    private readonly receivers: Receivers,
    private readonly payers: Payers,
    private readonly history: ResponseHistory,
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
    sent: SentRequest,
    options: JobOptions,
    owner?: MediaOwner,
  ): Promise<Accepted> {
    const { caller, reach } = http;
    const idempotency = idempotencyOf(http);
    // First, so that a repeat gets its job even if its route or template has since been removed.
    const earlier =
      idempotency.idempotencyKey === undefined
        ? undefined
        : await this.intake.findEarlier({ user: caller.user, ...idempotency });
    if (earlier !== undefined) return { id: earlier };
    return this.unfolded(sent, caller, reach, options.isBackground, (continuation) =>
      this.store(http, continuation, idempotency, options, owner),
    );
  }

  /** The request's history has its room for as long as `use` runs. */
  private async unfolded<Result>(
    sent: SentRequest,
    caller: Caller,
    reach: Reach,
    isBackground: boolean | undefined,
    use: (continuation: Continuation) => Promise<Result>,
  ): Promise<Result> {
    let room = undefined as Permit | undefined;
    const reserve = async (amount: number): Promise<void> => {
      room = await this.histories.acquire(caller, { amount });
    };
    try {
      return await use(
        await this.history.unfold(await this.prompts.prepare(sent), caller, reach, { isBackground, reserve }),
      );
    } finally {
      room?.release();
    }
  }

  private async store(
    http: FastifyRequest,
    { prompt, state }: Continuation,
    { idempotencyKey, requestHash }: ReturnType<typeof idempotencyOf>,
    options: JobOptions,
    owner: MediaOwner | undefined,
  ): Promise<Accepted> {
    const { caller } = http;
    const { department, user, keyId } = caller;
    const { endpoint, request, requestText, template } = owner ? await this.detached(prompt, owner) : prompt;
    const isAwaited = options.replyTo !== undefined;
    if (request.stream && !isAwaited && !options.isBackground) {
      throw badRequest('invalid_request', `body.stream: A job cannot stream. POST ${endpoint} can.`, 'body.stream');
    }
    const headers = headersForUpstream(http.headers);
    const inBody = metadataIn(endpoint, request);
    const metadata = isAwaited || options.isBackground ? inBody : options.metadata;
    const { tags } = this.payers.of(caller, http.headers, request, { ...inBody, ...metadata });
    const { routing } = await this.planner.preview({ endpoint, request, requestText, caller, headers });
    const { id, pool, budgetPolicy, runAt, timeoutMs, replyTo, webhookUrl } = options;
    // Whoever waits for an answer, or asks for haste, is given no default that takes hours.
    const lane = options.lane ?? (pool === 'realtime' ? 'direct' : this.lanes.defaultLane(routing));
    const job: NewJob = {
      id,
      department,
      user,
      keyId,
      idempotencyKey,
      requestHash,
      pool,
      budgetPolicy,
      runAt,
      timeoutMs,
      replyTo,
      webhookUrl,
      endpoint,
      template,
      headers,
      lane: lane === 'economy' ? lane : undefined,
      model: request.model,
      request: requestText,
      metadata: metadata && JSON.stringify(metadata),
      tags,
      traceparent: http.traceparent,
      cacheControl: cacheControlIn(http),
      mediaIds: owner?.mediaIds,
      responseState: state && JSON.stringify(state),
    };
    const storedId = await this.intake.accept(job);
    return storedId === id ? { id, job } : { id: storedId };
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
        webhookUrl: input.webhook_url ?? undefined,
        metadata: input.metadata ?? undefined,
        lane: input.lane ?? undefined,
      },
    );
  }

  async countTokens(sent: SentRequest, caller: Caller): Promise<TokenCount> {
    return { input_tokens: await this.planner.countInputTokens({ ...(await this.prompts.prepare(sent)), caller }) };
  }

  explain(
    { body, endpoint = '/v1/chat/completions' }: ExplainInput,
    caller: Caller,
    reach: Reach,
    headers: HeaderValues = {},
  ): Promise<Explanation> {
    const sent = { endpoint, body, bodyText: JSON.stringify(body), within: 'body' };
    return this.unfolded(sent, caller, reach, false, ({ prompt }) => {
      const payer = this.payers.of(caller, headers, prompt.request, metadataIn(endpoint, prompt.request));
      return this.planner.explain({ ...prompt, caller: payer, headers: headersForUpstream(headers) });
    });
  }
}
