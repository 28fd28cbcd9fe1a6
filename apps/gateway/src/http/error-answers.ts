import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';

import { ApiError, codeOf, errorBody, fault, messageOf } from '@sluice/contracts';
import { isDatabaseOutage } from '@sluice/database';
import { messagesErrorBody } from '@sluice/endpoints';
import type { Log } from '@sluice/telemetry';
import type { FastifyReply } from 'fastify';

const MAX_DRAINED_BYTES = 256 * 2 ** 20;

/** Answers every error in OpenAI's format, or for Anthropic's clients in theirs. */
@Catch()
export class ErrorAnswers implements ExceptionFilter {
  constructor(private readonly log: Log) {}

  catch(error: unknown, host: ArgumentsHost): void {
    this.send(error, host.switchToHttp().getResponse<FastifyReply>());
  }

  send(error: unknown, reply: FastifyReply): void {
    const { fault, headers } = this.explain(error, reply);
    if (reply.raw.headersSent) {
      reply.raw.destroy();
      return;
    }
    if (fault.retry_after_seconds !== undefined) void reply.header('retry-after', fault.retry_after_seconds);
    // Closing on a client that is still sending would hide the answer from it, so the rest of its body is read and dropped.
    if (Number(reply.request.headers['content-length']) <= MAX_DRAINED_BYTES) void reply.removeHeader('connection');
    const body = reply.request.url.startsWith('/v1/messages') ? messagesErrorBody(fault) : errorBody(fault);
    void reply.status(fault.status).headers(headers).type('application/json').send(body);
  }

  private explain(error: unknown, reply: FastifyReply): ApiError {
    if (error instanceof ApiError) return error;
    const status = error instanceof HttpException ? error.getStatus() : (error as { statusCode?: number }).statusCode;

    if (status !== undefined && status >= 400 && status < 500) {
      return new ApiError(fault(status, 'invalid_request', messageOf(error).slice(0, 300)));
    }
    if (reply.request.raw.errored === error || codeOf(error) === 'ERR_STREAM_PREMATURE_CLOSE') {
      return new ApiError(fault(400, 'connection_closed', 'The connection closed before the request was complete.'));
    }
    if (isDatabaseOutage(error)) {
      this.log.outage('Postgres is unavailable; answering 503', error);
      const message = 'Sluice cannot reach its database. Try again shortly.';
      return new ApiError(fault(503, 'database_unavailable', message), { 'retry-after': '1' });
    }
    this.log.error('A request failed', error, { method: reply.request.method, route: reply.request.routeOptions.url });
    return new ApiError(fault(500, 'internal_error', 'Sluice failed to handle the request. Its log has the cause.'));
  }
}
