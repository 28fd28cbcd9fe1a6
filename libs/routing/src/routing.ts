import type { PricingSettings } from '@sluice/config';
import {
  type Caller,
  type Endpoint,
  type InferenceRequest,
  type JsonObject,
  type RouteView,
  withMembers,
} from '@sluice/contracts';
import { type Chain, chainFor } from './chain.js';
import type { ModelList } from './model-list.js';
import { routeChanges } from './parameters.js';
import { matches, traitsOf } from './rules.js';

export interface RoutedRequest {
  endpoint: Endpoint;
  request: InferenceRequest;
  requestText: string;
  caller: Caller;
}

/** A request as its route has made it, and the models that may answer it. */
export interface Routing extends RoutedRequest {
  route: RouteView | undefined;
  rule: string | null;
  chain: Chain;
  /** What the route has set in the caller's request. */
  changes: JsonObject;
}

export interface Circumstances {
  catalogue: ModelList;
  allowLists: string[][];
  budgetPercent: number;
  allowances: PricingSettings;
}

/** Throws an error for the caller if the request can have no model. */
export function applyRoute(routed: RoutedRequest, route: RouteView | undefined, now: Circumstances): Routing {
  const { request, requestText, caller } = routed;
  const rules = route?.rules ?? [];
  const traits = rules.length > 0 && {
    ...caller,
    ...traitsOf(request, requestText, now.allowances),
    budgetPercent: now.budgetPercent,
  };
  const index = traits ? rules.findIndex(({ when }) => matches(when, traits)) : -1;
  const rule = rules[index];
  const changes = route ? routeChanges(request, route) : {};
  const changed = Object.keys(changes).length > 0 && {
    request: { ...request, ...changes },
    requestText: withMembers(requestText, changes),
  };
  return {
    ...routed,
    ...changed,
    route,
    rule: rule ? (rule.name ?? String(index + 1)) : null,
    chain: chainFor(request, route, rule?.models ?? route?.models ?? [], now.catalogue, now.allowLists),
    changes,
  };
}
