import { Settings } from '@sluice/config';
import { ApiError, fault, quote } from '@sluice/contracts';
import type { Dialect } from '@sluice/endpoints';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { IncomingMessage, Server } from 'node:http';

const PLAIN_CALLERS_PATH = /^\/v1(?!\/v1|\/api)(\/[^/?]+)+(\?|$)/;
const NOT_CALLERS_PATH = /^\/(admin|scim|console|docs|healthz|readyz|metrics|openapi\.json|[^/%]*%[^/]*)?(\/|$)/;

/** OpenAI's endpoints that OpenRouter has nothing for, and what to use instead. */
const NOT_OFFERED: Record<string, string> = {
  '/v1/responses/compact': 'Ask a model for a summary with POST /v1/responses, and begin again with that as input.',
  '/v1/conversations': 'Continue a stored response with previous_response_id in POST /v1/responses.',
  '/v1/completions': 'Use POST /v1/chat/completions.',
  '/v1/moderations': 'Ask a guard model, such as meta-llama/llama-guard-4-12b, with POST /v1/chat/completions.',
  '/v1/audio/translations': 'Use POST /v1/audio/transcriptions, and have a model translate the text.',
  '/v1/images/variations': 'Use POST /v1/images/edits with a prompt.',
};

interface KnownPath {
  method: string;
  path: string;
}

/** Clients differ in whether a base URL has `/v1`, or ends in a slash. Every such spelling of a caller's path works. */
export function usualUrl(url: string): string {
  if (PLAIN_CALLERS_PATH.test(url) || !url.startsWith('/')) return url;
  const [sent = '', query = ''] = url.split(/(\?.*)/s);
  const path = sent.replace(/\/{2,}/g, '/');
  return NOT_CALLERS_PATH.test(path) ? url : `/v1${path.replace(/^(\/(api|v1)(?=\/|$))+|\/$/g, '')}${query}`;
}

/** For a proxy that serves Sluice under a path, and passes that path on. One that is also Sluice's own must be taken off there. */
export function dropPublicPath(server: Server, publicPath: string): void {
  if (/^(\/(api|v1|admin|scim|console|docs))*$/.test(publicPath)) return;
  server.prependListener('request', (request: IncomingMessage) => {
    const rest = request.url?.startsWith(publicPath) ? request.url.slice(publicPath.length) : undefined;
    if (rest !== undefined && /^($|[/?])/.test(rest)) request.url = rest.replace(/^\/?/, '/');
  });
}

export function dialectOf({ originalUrl }: FastifyRequest): Dialect {
  return /^\/+api\//.test(originalUrl) ? 'openrouter' : 'openai';
}

/** Refuses a request that no endpoint matches, and names the one that was probably meant. */
export function refuseUnknownPaths(fastify: FastifyInstance): void {
  const known: KnownPath[] = [];
  fastify.addHook('onRoute', ({ method, url: path }) => {
    if (path.startsWith('/v1/') && !/[:*]/.test(path) && method !== 'HEAD')
      known.push({ method: String(method), path });
  });
  fastify.addHook('onRequest', (request, _reply, done) => {
    done(request.routeOptions.url === undefined ? refusalOf(request, known) : undefined);
  });
}

function refusalOf({ originalUrl, method, headers }: FastifyRequest, known: KnownPath[]): ApiError {
  // On this status Codex gives up its WebSocket at once, and calls by HTTP.
  if (headers.upgrade?.toLowerCase() === 'websocket')
    return new ApiError(fault(426, 'websocket_not_supported', 'Sluice has no WebSockets. Use POST.'));
  const [sent = ''] = originalUrl.split('?');
  const [usual = ''] = usualUrl(originalUrl).split('?');
  const absent = Object.entries(NOT_OFFERED).find(([path]) => usual === path || usual.startsWith(`${path}/`));
  if (absent) return new ApiError(fault(404, 'not_offered', `Sluice does not offer ${absent[0]}. ${absent[1]}`));
  const near = known.filter(({ path }) => sent.replace(/\/$/, '').endsWith(path.slice('/v1'.length)));
  const meant = near.find((endpoint) => endpoint.method === method) ?? near[0];
  const hint = meant
    ? `Did you mean ${meant.method} ${meant.path}? A client's base URL is Sluice's address followed by /v1.`
    : 'Calls go to paths such as /v1/chat/completions, and /docs lists them all.';
  return new ApiError(fault(404, 'unknown_url', `There is no ${method} ${quote(sent)}. ${hint}`));
}

/** Where people reach Sluice, with no slash at its end. */
export function baseUrlOf({ protocol, host }: FastifyRequest, { publicUrl, publicPath }: Settings): string {
  return new URL(publicUrl ?? `${protocol}://${host}`).origin + publicPath;
}

/** Where Anthropic's API and OpenAI's have the same path, this header tells their clients apart. */
export function isFromAnthropicClient({ headers }: FastifyRequest): boolean {
  return headers['anthropic-version'] !== undefined;
}
