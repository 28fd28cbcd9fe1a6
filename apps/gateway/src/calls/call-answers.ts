import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, asObject, type Endpoint, isText, type JsonObject, toLabel, withMembers } from '@sluice/contracts';
import { newId } from '@sluice/database';
import { ADAPTERS, type StreamFormat } from '@sluice/endpoints';
import type { SentRequest } from '@sluice/prompts';
import { echoOf } from '@sluice/responses';
import { Log } from '@sluice/telemetry';
import type { FastifyReply } from 'fastify';
import { errorBodyFor, explainError } from '../http/answers/error-answers.js';
import { UnreadAnswers } from '../http/answers/unread-answers.js';
import { dialectOf } from '../http/paths.js';
import { setHeaders } from './answer-headers.js';
import { deliver, type Delivery } from './delivery.js';
import { KeptAlive } from './keep-alive.js';
import { StreamRelay } from './stream-relay.js';
import type { SentCall } from './submissions.js';
import { type Answer, FailedCall, INTERRUPTED, SyncCalls } from './sync-calls.js';

/** Answers a call whose caller waits, as one body or as a stream, and keeps its connection alive until then. */
@Injectable()
export class CallAnswers {
  constructor(
    private readonly calls: SyncCalls,
    private readonly unread: UnreadAnswers,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {}

  /** With the upstream's own body, or its stream. */
  relay(reply: FastifyReply, endpoint: Endpoint, body: unknown): Promise<void> {
    const call = { endpoint, body, bodyText: reply.request.bodyText };
    const format = asObject(body).stream === true && ADAPTERS[endpoint].writing?.stream;
    const asked = endpoint === '/v1/responses' ? echoOf(asObject(body)) : {};
    const echo = Object.keys(asked).length > 0 ? asked : undefined;
    if (format) return this.stream(reply, call, format, echo);
    return this.whole(reply, call, ({ result }) => (echo ? withMembers(result, echo) : result));
  }

  async whole(
    reply: FastifyReply,
    call: SentCall,
    bodyOf: (answer: Answer) => string | Delivery,
    { jobId = newId('job_'), isJson = true } = {},
  ): Promise<void> {
    const { request, raw: response } = reply;
    const { keepAliveMs, keepsPlainCallsAlive } = this.settings;
    // OpenRouter's clients look for an error inside a 200. OpenAI's do not, so for them it is a choice.
    const isKeptAlive = isJson && (keepsPlainCallsAlive || dialectOf(request) === 'openrouter');
    const out = isKeptAlive ? new KeptAlive(response, 'application/json', keepAliveMs, () => '\n') : undefined;
    let body: string | Delivery;
    try {
      body = bodyOf(await this.calls.run(reply, call, jobId));
    } catch (error) {
      if (!response.headersSent) throw error;
      body = JSON.stringify(errorBodyFor(request, explainError(error, request, this.log).fault));
    } finally {
      out?.stop();
    }
    if (!isText(body)) await deliver(reply, body);
    else if (response.headersSent) reply.hijack().raw.end(body);
    else await reply.type('application/json').send(body);
  }

  private async stream(
    reply: FastifyReply,
    call: SentRequest,
    format: StreamFormat,
    echo: JsonObject | undefined,
  ): Promise<void> {
    const { request, raw: response } = reply;
    const origin = {
      jobId: newId('job_'),
      model: toLabel(asObject(call.body).model) ?? '',
      dialect: dialectOf(request),
      echo,
      isStored: asObject(call.body).store !== false,
    };
    const stream = new StreamRelay(reply, this.unread, format, origin, this.settings.keepAliveMs);
    try {
      const { result } = await this.calls.run(reply, call, origin.jobId, stream);
      if (stream.hasOutput && !stream.isComplete) throw new ApiError(INTERRUPTED);
      stream.succeed(result);
    } catch (thrown) {
      const error = explainError(thrown, request, this.log);
      setHeaders(response, { 'x-sluice-error-code': error.fault.code });
      if (!stream.fail(error.fault, error instanceof FailedCall ? error.lastEvents : undefined)) throw error;
    }
    reply.hijack();
  }
}
