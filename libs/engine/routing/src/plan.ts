import type { OtherUpstream, Settings } from '@sluice/config';
import { asObject, type JsonObject, MAX_MODELS_PER_CALL, type Nanos, OPENROUTER } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import {
  type AddedCap,
  adviceFor,
  fitHold,
  type Hold,
  holdFor,
  type Market,
  maxPrice,
  type PricedModel,
  stopConditions,
} from './pricing/index.js';
import { callersCapField, capChanges, capFieldsFor } from './cap-fields.js';
import type { Chain } from './chain.js';
import type { Routing } from './routing.js';

/** How one attempt is to be made. */
export interface Plan {
  route: string | null;
  upstream: string;
  models: Chain;
  hold: Hold;
  holdNanos: Nanos;
  likelyNanos: Nanos;
  likelyTokens: number;
  hasFees: boolean;
  /** Set if the caller gave no output cap. */
  addedCap: (AddedCap & { fields: string[] }) | undefined;
  /** The top-level fields to set in the caller's request. All others are sent as they came. */
  changes: JsonObject;
  /** The same call with a lower cap of Sluice's own, if only that lets the money cover it. */
  fittedTo: (leftNanos: Nanos) => Plan | undefined;
  /** For a refusal: the hold's largest term, and what would fit. */
  adviceFor: (leftNanos: Nanos) => string;
}

/** The models at the head of a chain that one call can name. Only OpenRouter falls back by itself, and only where a model writes. */
export function firstGroup([first, ...rest]: Chain, { route, endpoint }: Routing): Chain {
  if (!ADAPTERS[endpoint].writing) return [first];
  const end = rest.findIndex(({ upstream }) => upstream !== OPENROUTER);
  const fallbacks: PricedModel[] = first.upstream === OPENROUTER ? rest.slice(0, end === -1 ? undefined : end) : [];
  // A route's `models` repeats its primary, and a caller's own list need not.
  return [first, ...fallbacks.slice(0, MAX_MODELS_PER_CALL - (route ? 1 : 0))];
}

/** Throws an error for the caller if the request's cost cannot be bounded. */
export function planCall(routing: Routing, models: Chain, market: Market, { pricing, otherUpstreams }: Settings): Plan {
  const { route, endpoint, request, requestText, paddingBytes, headers, conversation, documents } = routing;
  const [{ upstream }] = models;
  const other = otherUpstreams.get(upstream);
  const capFields = capFieldsFor(routing, models, market, other);
  const capRules = {
    defaultTokens: route?.defaults?.max_tokens ?? pricing.default_max_tokens,
    mostTokens: route?.caps?.max_tokens ?? Infinity,
    requiresParameters: request.provider?.require_parameters === true,
    mayBeSent: capFields.areTaken,
  };
  const planWith = (hold: Hold): Plan => ({
    route: route?.id ?? null,
    upstream,
    models,
    hold,
    holdNanos: hold.amountNanos,
    likelyNanos: hold.likelyNanos,
    likelyTokens: hold.likelyTokens,
    hasFees: hold.feesNanos > 0n,
    addedCap: hold.addedCap && Object.assign({ fields: capFields.names }, hold.addedCap),
    changes: Object.assign(
      {},
      routing.changes,
      other ? forOther(routing, models[0], other) : forOpenRouter(routing, models, hold, market),
      capChanges(routing, hold, capFields),
    ),
    fittedTo(leftNanos) {
      const fitted = fitHold(hold, leftNanos);
      return fitted && planWith(fitted);
    },
    adviceFor: (leftNanos) => adviceFor(hold, leftNanos, callersCapField(routing)),
  });
  const [routeMaxPrice, pasts] = [route?.max_price, conversation?.pasts];
  const hold = holdFor(
    {
      endpoint,
      request,
      requestText,
      paddingBytes,
      headers,
      models,
      routeMaxPrice,
      capRules,
      market,
      pasts,
      documents,
    },
    pricing,
  );
  return planWith(hold);
}

function forOpenRouter(
  { request, route }: Routing,
  models: Chain,
  { maxRates, loop, unbounded }: Hold,
  market: Market,
): JsonObject {
  const ids = models.map(({ id }) => id);
  const provider = request.provider ?? {};
  const callersOwn = request.models?.flatMap((name) => market.find(name)?.id ?? []).filter((id) => ids.includes(id));
  const fallbacks = route ? ids : callersOwn;
  return {
    model: ids[0],
    models: ids.length > 1 ? fallbacks : undefined,
    // A limit of Sluice's own would bound nothing, and would replace a preset's preferences.
    ...((!unbounded || route?.max_price) && {
      provider: { ...provider, max_price: maxPrice(maxRates, route?.max_price, provider.max_price) },
    }),
    ...(loop && { stop_server_tools_when: stopConditions(request, loop) }),
  };
}

/** Plain OpenAI servers may refuse OpenRouter's fields, know only one name for the cap, and count a stream only if asked. */
function forOther({ request, endpoint }: Routing, { id, upstream }: PricedModel, other: OtherUpstream): JsonObject {
  const plain = { model: id.slice(upstream.length + 1), models: undefined, provider: undefined, plugins: undefined };
  if (endpoint !== '/v1/chat/completions') return plain;
  return {
    ...plain,
    max_tokens: undefined,
    max_completion_tokens: undefined,
    [other.max_tokens_field]: request.max_completion_tokens ?? request.max_tokens ?? undefined,
    ...(request.stream && { stream_options: { ...asObject(request.stream_options), include_usage: true } }),
  };
}
