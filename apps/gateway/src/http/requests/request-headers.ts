import { asObject, badRequest, canonicalJson, couldBeRequestId, withMembers } from '@sluice/contracts';
import type { FastifyRequest } from 'fastify';
import { hash } from 'node:crypto';

export function idempotencyKeyIn({ headers }: FastifyRequest): string | undefined {
  const key = headers['idempotency-key'];
  if (key === undefined || (typeof key === 'string' && key.length >= 1 && key.length <= 255)) return key;
  throw badRequest('invalid_request', 'Idempotency-Key must have 1 to 255 characters.');
}

export function idempotencyOf(http: FastifyRequest): { idempotencyKey?: string; requestHash?: string } {
  const key = idempotencyKeyIn(http);
  if (key === undefined) return {};
  // A deadline is usually worked out from the clock, and so differs in a repeat.
  const text =
    'finish_by' in asObject(http.body) ? withMembers(http.bodyText, { finish_by: undefined }) : http.bodyText;
  const request = `${http.routeOptions.url ?? ''} ${canonicalJson(text)}`;
  return { idempotencyKey: key, requestHash: hash('sha256', request) };
}

export function cacheControlIn({ headers }: FastifyRequest): string | undefined {
  const directives =
    headers['cache-control']
      ?.toLowerCase()
      .split(',')
      .map((directive) => directive.trim()) ?? [];
  return ['no-store', 'no-cache'].find((directive) => directives.includes(directive));
}

/** Cookies are parsed only where they are needed, which keeps them off the callers' path. */
export function cookieIn({ server, headers }: FastifyRequest, name: string): string | undefined {
  return server.parseCookie(headers.cookie ?? '')[name];
}

export function traceparentIn({ headers: { traceparent } }: FastifyRequest): string | null {
  return typeof traceparent === 'string' && /^[\da-f-]{55}$/.test(traceparent) ? traceparent : null;
}

export function traceIdOf(traceparent: string | null): string | undefined {
  return traceparent?.slice(3, 35);
}

/** The first comes from the program itself, and a proxy may add the others. One of another shape is ignored, and stops no call. */
export function clientRequestIdIn({ headers }: FastifyRequest): string | undefined {
  const id =
    headers['x-client-request-id'] ?? headers['x-request-id'] ?? headers['request-id'] ?? headers['x-correlation-id'];
  return typeof id === 'string' && couldBeRequestId(id) ? id : undefined;
}

export function validateOutputIn({ headers }: FastifyRequest): boolean {
  const given = headers['x-sluice-validate-output'];
  if (given === undefined || /^(false|0)$/i.test(String(given))) return false;
  if (/^(true|1|)$/i.test(String(given))) return true;
  throw badRequest('invalid_request', 'x-sluice-validate-output must be true or false.');
}
