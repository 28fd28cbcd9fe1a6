import type { PricingSettings } from '@sluice/config';
import {
  type Caller,
  type Endpoint,
  type InferenceRequest,
  type JsonObject,
  type MessagesRequest,
  type RequestDocuments,
  type RouteView,
  withMembers,
} from '@sluice/contracts';
import type { MediaFacts, Past } from './pricing/index.js';
import { cacheMarkerChanges } from './cache-marker.js';
import { routeChanges } from './catalogue/parameters.js';
import { type Chain, chainFor, type Choices } from './chain.js';
import { matches, traitsOf } from './routes/rules.js';
import { modelBySplit } from './routes/split.js';

export interface RoutedRequest {
  endpoint: Endpoint;
  request: InferenceRequest;
  requestText: string;
  caller: Caller;
  /** For the upstream, as JSON text. */
  headers?: string | null;
  /** Its caller wants a usable answer or an error, whatever the route says. */
  validateOutput?: boolean | null;
  /** For an estimate: the request is taken to have this much more text. */
  paddingBytes?: number;
  documents?: RequestDocuments;
}

/** What is known of a long request from its user's earlier calls. */
export interface Conversation {
  /** Of the whole request, under which its own count is kept. */
  digest: string;
  /** By the listed id of the model that counted it. */
  pasts: Map<string, Past>;
}

/** A request as its route has made it, and the models that may answer it. */
export interface Routing extends RoutedRequest {
  route: RouteView | undefined;
  rule: string | null;
  chain: Chain;
  /** What the route has set in the caller's request. */
  changes: JsonObject;
  conversation?: Conversation;
  media?: MediaFacts;
}

export interface Circumstances extends Choices {
  budgetPercent: number;
  allowances: PricingSettings;
}

/** Throws an error for the caller if the request can have no model. */
export function applyRoute(routed: RoutedRequest, route: RouteView | undefined, now: Circumstances): Routing {
  const changes = changesTo(routed, route);
  const isChanged = Object.keys(changes).length > 0;
  const request = isChanged ? { ...routed.request, ...changes } : routed.request;
  const { rule, models } = route ? modelsFor(routed, route, now) : { rule: null, models: [] };
  return {
    endpoint: routed.endpoint,
    caller: routed.caller,
    headers: routed.headers,
    validateOutput: routed.validateOutput,
    paddingBytes: routed.paddingBytes,
    documents: routed.documents,
    request,
    requestText: isChanged ? withMembers(routed.requestText, changes) : routed.requestText,
    route,
    rule,
    chain: chainFor(routed.endpoint, request, route, models, now),
    changes,
  };
}

function changesTo(routed: RoutedRequest, route: RouteView | undefined): JsonObject {
  const changes = route ? routeChanges(routed.request, route) : {};
  if (route?.prompt_cache) Object.assign(changes, cacheMarkerChanges(routed, route.prompt_cache.min_tokens));
  // Anthropic's name for the same list. As `models`, it is priced, allowed and held like any other fallbacks.
  const { fallbacks } = routed.request as MessagesRequest;
  if (routed.endpoint === '/v1/messages' && fallbacks) {
    Object.assign(changes, { models: fallbacks.map(({ model }) => model), fallbacks: undefined });
  }
  return changes;
}

function modelsFor(
  routed: RoutedRequest,
  route: RouteView,
  now: Circumstances,
): { rule: string | null; models: string[] } {
  const { caller, request } = routed;
  if (route.rules?.length) {
    const traits = { ...caller, ...traitsOf(routed, now.allowances), budgetPercent: now.budgetPercent };
    const index = route.rules.findIndex(({ when }) => matches(when, traits));
    const rule = route.rules[index];
    if (rule) return { rule: rule.name ?? String(index + 1), models: rule.models };
  }
  const first = route.split && modelBySplit(route.split, [route.id, caller.user, request.user]);
  return first === undefined
    ? { rule: null, models: route.models }
    : { rule: 'split', models: [first, ...route.models] };
}
