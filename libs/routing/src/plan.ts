import type { PricingSettings } from '@sluice/config';
import {
  ApiError,
  badRequest,
  type Endpoint,
  fault,
  formatUsd,
  type InferenceRequest,
  type JsonObject,
  MAX_MODELS_PER_CALL,
  type Nanos,
  quote,
  type RouteDefinition,
  type RouteView,
} from '@sluice/contracts';
import { holdFor, maxPrice, parsePerMillion, type PricedModel, type Prices } from '@sluice/pricing';
import type { ModelList } from './model-list.js';

const MAX_HOLD_NANOS = 1_000_000n * 10n ** 9n;

export interface RoutedRequest {
  endpoint: Endpoint;
  request: InferenceRequest;
  requestText: string;
}

/** How one attempt is to be made. */
export interface Plan {
  route: string | null;
  models: [PricedModel, ...PricedModel[]];
  holdNanos: Nanos;
  likelyNanos: Nanos;
  hasFees: boolean;
  /** The top-level fields to set in the caller's request. All others are sent as they came. */
  changes: JsonObject;
}

export function modelNamesOf(request: InferenceRequest, route: RouteView | undefined): string[] {
  return [...(route?.models ?? [request.model]), ...(request.models ?? [])];
}

/** Throws an error for the caller if the request's cost cannot be bounded. */
export function planCall(
  routed: RoutedRequest,
  route: RouteView | undefined,
  catalogue: ModelList,
  allowances: PricingSettings,
): Plan {
  const { request } = routed;
  const models = resolveModels(modelNamesOf(request, route), catalogue, route, 'model');
  const [primary, ...fallbacks] = models.map(({ id }) => id);
  if (fallbacks.length > MAX_MODELS_PER_CALL) {
    throw badRequest(
      'too_many_models',
      `With its route's, this request has more than ${MAX_MODELS_PER_CALL} fallback models.`,
      'models',
    );
  }
  const defaultMaxTokens = route?.default_max_tokens ?? allowances.default_max_tokens;
  const hold = holdFor({ ...routed, models, defaultMaxTokens, findModel: catalogue.find }, allowances);
  if (hold.amountNanos > MAX_HOLD_NANOS) {
    throw badRequest('unbounded_cost', `This request could cost more than $${formatUsd(MAX_HOLD_NANOS)}.`);
  }
  const provider = request.provider ?? {};
  const changes: JsonObject = {
    model: primary,
    provider: { ...provider, max_price: maxPrice(hold.maxRates, route?.max_price ?? {}, provider.max_price ?? {}) },
  };
  if (route && fallbacks.length > 0)
    changes.models = fallbacks.length < MAX_MODELS_PER_CALL ? [primary, ...fallbacks] : fallbacks;
  else if (request.models) changes.models = request.models.map((name) => catalogue.find(name)?.id);
  if (hold.addedMaxTokens !== undefined)
    Object.assign(changes, { max_tokens: hold.addedMaxTokens, max_completion_tokens: undefined });
  const { amountNanos: holdNanos, likelyNanos, hasFees } = hold;
  return { route: route?.id ?? null, models, holdNanos, likelyNanos, hasFees, changes };
}

export function resolveModels(
  names: string[],
  catalogue: ModelList,
  route: RouteDefinition | undefined,
  param: string,
): Plan['models'] {
  const models = names.map((name) => {
    const model = catalogue.find(name);
    if (!model) {
      const message = `${quote(name)} is neither a route nor a model in the upstream's catalogue. GET /v1/models lists both.`;
      throw new ApiError(fault(param === 'model' ? 404 : 400, 'model_not_found', message, param));
    }
    const prices = model.prices ?? pricesFromLimit(route?.max_price);
    if (!prices) {
      const message = `${quote(name)} has no price in the catalogue, so it can be used only through a route that sets max_price.`;
      throw badRequest('model_not_priced', message, param);
    }
    return { ...model, prices };
  });
  return [...new Map(models.map((model) => [model.id, model])).values()] as Plan['models'];
}

/** A route's limit stands in for the price of a model that has none. Cache writes cost up to 1.25× and 2× the prompt. */
function pricesFromLimit(limit: RouteDefinition['max_price']): Prices | undefined {
  const prompt = parsePerMillion(limit?.prompt);
  const completion = parsePerMillion(limit?.completion);
  if (prompt === undefined || completion === undefined) return undefined;
  return {
    base: { prompt, completion, input_cache_write: (prompt * 5n) / 4n, input_cache_write_1h: prompt * 2n },
    tiers: [],
  };
}
