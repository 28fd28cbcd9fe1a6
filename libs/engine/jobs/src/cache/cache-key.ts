import {
  canonicalJson,
  type Endpoint,
  type RequestDocuments,
  type Retention,
  type RouteView,
  shapingHeaders,
  withMembers,
} from '@sluice/contracts';
import { hash } from 'node:crypto';

export interface CacheUse {
  key: string;
  ttlSeconds: number;
  /** False for `no-cache`, which makes a fresh call and stores its answer. */
  mayRead: boolean;
}

interface EffectiveRequest {
  endpoint: Endpoint;
  /** With the route's defaults, caps and provider preferences applied. */
  requestText: string;
  caller: { department: string; user: string };
  documents?: RequestDocuments;
  route: RouteView | undefined;
  chain: { id: string }[];
  headers?: string | null;
  validateOutput?: boolean | null;
}

/** Undefined if the request must neither read the cache nor write to it. */
export function cacheUseOf(
  { endpoint, requestText, caller, route, chain, headers, validateOutput, documents }: EffectiveRequest,
  cacheControl: string | null,
  retention: Retention,
): CacheUse | undefined {
  const ttlSeconds = Math.floor(Math.min(route?.cache_ttl_seconds ?? 0, (retention.cache_days ?? Infinity) * 86_400));
  if (!route || ttlSeconds === 0 || retention.erase_on_delivery || cacheControl === 'no-store') return undefined;
  // Streaming changes how an answer travels, not what it says.
  const request = canonicalJson(withMembers(requestText, { stream: undefined, stream_options: undefined }), {
    keepInnerOrder: true,
  });
  const setting = [
    caller.department,
    endpoint,
    chain.map(({ id }) => id),
    route.defaults?.max_tokens,
    route.caps?.max_tokens,
    route.max_price,
    ...(route.validate_output ? ['validated'] : []),
    ...(validateOutput ? ['usable'] : []),
    // An id says nothing of what is in a file, so a colleague who knows it must not get the answer.
    ...(documents?.files.size ? [caller.user] : []),
  ];
  return {
    key: hash('sha256', JSON.stringify(setting) + request + (shapingHeaders(headers) ?? '')),
    ttlSeconds,
    mayRead: cacheControl !== 'no-cache',
  };
}
