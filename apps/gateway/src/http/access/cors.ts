import { ApiError, fault, quote } from '@sluice/contracts';
import type { FastifyInstance } from 'fastify';

const PREFLIGHT_LIFE_SECONDS = 7200;

/**
 * Lets pages from these origins use the callers' API, with a key and never with cookies. The headers are set on the raw
 * response, since a stream does not pass through Fastify's reply, where its plugin would put them.
 */
export function allowBrowsers(fastify: FastifyInstance, origins: string[]): void {
  const allowsAny = origins.includes('*');
  fastify.addHook('onRequest', ({ url, method, headers }, reply, done) => {
    const { origin, 'access-control-request-headers': askedHeaders = '' } = headers;
    if (origin === undefined || !url.startsWith('/v1/')) {
      done();
      return;
    }
    const isAllowed = allowsAny || origins.includes(origin);
    reply.raw.setHeader('vary', 'origin');
    if (isAllowed) {
      reply.raw.setHeader('access-control-allow-origin', allowsAny ? '*' : origin);
      reply.raw.setHeader('access-control-expose-headers', '*');
    }
    if (method !== 'OPTIONS') done();
    else if (isAllowed) void reply.status(204).headers(preflightHeaders(askedHeaders)).send();
    else done(notAllowed(origin));
  });
}

function preflightHeaders(askedHeaders: string): Record<string, string | number> {
  return {
    'access-control-allow-methods': 'GET, POST, PUT, PATCH, DELETE',
    'access-control-allow-headers': askedHeaders,
    'access-control-max-age': PREFLIGHT_LIFE_SECONDS,
  };
}

function notAllowed(origin: string): ApiError {
  const message = `Pages from ${quote(origin)} may not call Sluice. An admin can add that origin to SLUICE_CORS_ORIGINS.`;
  return new ApiError(fault(403, 'origin_not_allowed', message));
}
