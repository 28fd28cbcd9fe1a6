import {
  ApiError,
  badRequest,
  type Endpoint,
  fault,
  type InferenceRequest,
  type JsonObject,
  OPENROUTER,
  quote,
  type RouteDefinition,
  type RouteView,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { suggestModel } from './catalogue/suggestion.js';
import { parsePerMillion, type PricedModel, type Prices } from './pricing/index.js';
import { BATCH_SUFFIX, type ModelList } from './catalogue/model-list.js';
import { Permission } from './permission/permission.js';
import { modelsIn } from './routes/route-models.js';

export type Chain = [PricedModel, ...PricedModel[]];

/** What a caller can choose from. */
export interface Choices {
  catalogue: ModelList;
  allowLists: string[][];
  allRoutes: () => RouteView[];
}

export function priceModel(
  name: string,
  catalogue: ModelList,
  route: RouteDefinition | undefined,
  param: string,
  suggest = (): string | undefined => suggestModel(name, catalogue, [], []),
): PricedModel {
  const model = catalogue.find(name);
  if (!model && BATCH_SUFFIX.test(name)) {
    const message = `${quote(name)} names the prices of OpenRouter's batch service, which takes no calls. Use ${quote(name.replace(BATCH_SUFFIX, ''))}. A job or a batch gets those prices with lane "economy".`;
    throw badRequest('model_batch_only', message, param);
  }
  const like = catalogue.unpriced.get(name);
  if (!model && like !== undefined) {
    const message = `${quote(name)} is priced like ${quote(like)}, which has no price in OpenRouter's catalogue. An admin can correct its price_like.`;
    throw badRequest('model_not_priced', message, param);
  }
  if (!model) {
    const meant = suggest();
    const hint = meant === undefined ? 'GET /v1/models lists both.' : `Did you mean ${quote(meant)}?`;
    const message = `${quote(name)} is neither a route nor a model in the upstream's catalogue. ${hint}`;
    throw new ApiError(fault(param === 'model' ? 404 : 400, 'model_not_found', message, param));
  }
  const prices = model.prices ?? pricesFromLimit(route?.max_price);
  if (!prices) {
    const message = `${quote(name)} has no price in the catalogue, so it can be used only through a route that sets max_price.`;
    throw badRequest('model_not_priced', message, param);
  }
  return { ...model, prices };
}

export function formatRefusalOf(
  { id, endpoints }: PricedModel,
  endpoint: Endpoint,
  param: string,
): ApiError | undefined {
  // Media have a refusal of their own.
  if (!endpoints || endpoints.includes(endpoint) || ADAPTERS[endpoint].media) return undefined;
  const message = `${quote(id)} is not served at ${endpoint}, and Sluice does not translate between formats. Call it at ${endpoints.join(' or ')}.`;
  return badRequest('format_not_served', message, param);
}

/**
 * The models that may answer, in order: the route's, or the one asked for, and then the caller's own fallbacks.
 * A route's model that has retired, is not allowed or does not serve the endpoint is skipped. One that the caller named is refused.
 */
export function chainFor(
  endpoint: Endpoint,
  request: InferenceRequest,
  route: RouteView | undefined,
  routeModels: string[],
  { catalogue, allowLists, allRoutes }: Choices,
): Chain {
  const permission = new Permission(request, allowLists, catalogue);
  const named = (name: string, param: string): PricedModel => {
    // A fallback cannot be a route.
    const suggest = (): string | undefined =>
      suggestModel(name, catalogue, param === 'model' ? allRoutes() : [], allowLists);
    const model = priceModel(name, catalogue, route, param, suggest);
    const refusal = permission.refusalOf(model.id, param) ?? formatRefusalOf(model, endpoint, param);
    if (refusal) throw refusal;
    return model;
  };
  // A video is continued by the model that made it, which its history has put in `models`.
  const [maker] = endpoint === '/v1/videos' && (request as JsonObject).previous_job_id ? (request.models ?? []) : [];
  if (maker !== undefined) {
    const isRoutes = route && modelsIn(route).some((name) => catalogue.find(name)?.id === maker);
    const isAllowed = isRoutes && !permission.refusalOf(maker, 'model', route.id);
    return [isAllowed ? priceModel(maker, catalogue, route, 'model') : named(maker, 'model')];
  }
  const listed = routeModels.filter(catalogue.find).map((name) => priceModel(name, catalogue, route, 'model'));
  if (route && listed.length === 0) {
    throw new ApiError(
      fault(
        404,
        'model_not_found',
        `No upstream offers any model of the route ${quote(route.id)}. Each has left the catalogue, or needs OPENROUTER_API_KEY.`,
        'model',
      ),
    );
  }
  const refusals = listed.map(
    (model) => permission.refusalOf(model.id, 'model', route?.id) ?? formatRefusalOf(model, endpoint, 'model'),
  );
  const own = route ? listed.filter((_, index) => !refusals[index]) : [named(request.model, 'model')];
  if (own.length === 0 && refusals[0]) throw refusals[0];
  permission.assertHelpersAllowed();
  const fallbacks = (request.models ?? []).map((name) => named(name, 'models'));
  // Provider preferences bind only OpenRouter, so another upstream would be a way round them.
  const outsider = route?.provider && fallbacks.find(({ upstream }) => upstream !== OPENROUTER);
  if (outsider)
    throw badRequest('provider_not_allowed', `This route's providers do not include ${outsider.upstream}.`, 'models');
  return [...new Map([...own, ...fallbacks].map((model) => [model.id, model])).values()] as Chain;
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
