import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { ApiError, codeOf, type Fault, fault, messageOf } from '@sluice/contracts';
import { isDatabaseOutage } from '@sluice/database';
import { errorBodyIn, messagesErrorBody } from '@sluice/endpoints';
import type { Log } from '@sluice/telemetry';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { dialectOf, isFromAnthropicClient } from '../paths.js';

const MAX_DRAINED_BYTES = 256 * 2 ** 20;

function scimErrorBody({ status, code, message }: Fault): object {
  const scimType = /^(uniqueness|invalid[A-Z]\w+)$/.test(code) ? code : status === 400 ? 'invalidValue' : undefined;
  return {
    schemas: ['urn:ietf:params:scim:api:messages:2.0:Error'],
    status: String(status),
    scimType,
    detail: message,
  };
}

/** In the shape that the request's client reads. */
export function errorBodyFor(request: FastifyRequest, failure: Fault): object {
  if (request.url.startsWith('/scim/')) return scimErrorBody(failure);
  const dialect = dialectOf(request);
  const isAnthropics =
    request.url.startsWith('/v1/messages') || (request.url.startsWith('/v1/files') && isFromAnthropicClient(request));
  return isAnthropics ? messagesErrorBody(dialect, failure) : errorBodyIn(dialect, failure);
}

/** What a caller is told of anything thrown. What is Sluice's own fault is logged. */
export function explainError(error: unknown, request: FastifyRequest, log: Log): ApiError {
  if (error instanceof ApiError) return error;
  const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;
  if (status !== undefined && status >= 400 && status < 500) {
    return new ApiError(fault(status, 'invalid_request', messageOf(error).slice(0, 300)));
  }
  if (request.raw.errored === error || codeOf(error) === 'ERR_STREAM_PREMATURE_CLOSE') {
    return new ApiError(fault(400, 'connection_closed', 'The connection closed before the request was complete.'));
  }
  if (isDatabaseOutage(error)) {
    log.outage('Postgres is unavailable; answering 503', error);
    const message = 'Sluice cannot reach its database. Try again shortly.';
    return new ApiError(fault(503, 'database_unavailable', message), { 'retry-after': '1' });
  }
  log.error('A request failed', error, { method: request.method, route: request.routeOptions.url });
  return new ApiError(fault(500, 'internal_error', 'Sluice failed to handle the request. Its log has the cause.'));
}

@Catch()
export class ErrorAnswers implements ExceptionFilter {
  constructor(
    private readonly log: Log,
    private readonly onError: (reply: FastifyReply, fault: Fault) => void,
  ) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(error, host.switchToHttp().getResponse<FastifyReply>());
  }

  send(error: unknown, reply: FastifyReply): void {
    const { request } = reply;
    const { fault, headers } = explainError(error, request, this.log);
    if (reply.raw.headersSent) {
      reply.raw.destroy();
      return;
    }
    this.onError(reply, fault);
    if (fault.retry_after_seconds !== undefined) void reply.header('retry-after', fault.retry_after_seconds);
    // Closing on a client that is still sending would hide the answer from it, so the rest of its body is read and dropped.
    const isDrained = Number(request.headers['content-length']) <= MAX_DRAINED_BYTES;
    if (isDrained) void reply.removeHeader('connection');
    void reply.removeHeader('content-disposition').removeHeader('content-range').headers(headers);
    // An error may ask for the close itself. That is needed only if reading has stopped halfway, or the body is too long.
    if (isDrained && !request.raw.readableDidRead) void reply.removeHeader('connection');
    // On the raw response, where it can still be read once the answer has gone.
    reply.raw.setHeader('x-sluice-error-code', fault.code);
    void reply
      .status(fault.status)
      .type(request.url.startsWith('/scim/') ? 'application/scim+json' : 'application/json')
      .send(errorBodyFor(request, fault));
  }
}
