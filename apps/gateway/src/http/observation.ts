import { endSpan, type Metrics, SpanKind, startSpan, traceparentOf } from '@sluice/telemetry';
import type { FastifyInstance } from 'fastify';
import { traceparentIn } from './requests/request-headers.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** What the work that this request starts is traced under. */
    traceparent: string | null;
  }
}

/** Counts callers' requests, and gives a span to those that can start work. Polling would only fill the traces. */
export function observeRequests(fastify: FastifyInstance, metrics: Metrics): void {
  fastify.decorateRequest('traceparent', null);
  fastify.addHook('onResponse', ({ url }, { statusCode }, done) => {
    if (url.startsWith('/v1/')) metrics.requests.add(1, { status: statusCode });
    done();
  });
  fastify.addHook('onRequest', (request, reply, done) => {
    const route = request.routeOptions.url ?? '';
    if (request.method === 'POST' && route.startsWith('/v1/')) {
      const given = traceparentIn(request);
      const attributes = {
        'http.request.method': 'POST',
        'http.route': route,
        'sluice.department': request.caller.department,
      };
      const span = startSpan(`POST ${route}`, SpanKind.SERVER, given, attributes);
      request.traceparent = traceparentOf(span) ?? given;
      if (span.isRecording()) {
        reply.raw.once('close', () => {
          const { statusCode } = reply;
          span.setAttributes({
            'http.response.status_code': statusCode,
            'sluice.job.id': reply.getHeader('x-sluice-job-id'),
          });
          endSpan(span, statusCode >= 500 ? String(statusCode) : undefined);
        });
      }
    }
    done();
  });
}
