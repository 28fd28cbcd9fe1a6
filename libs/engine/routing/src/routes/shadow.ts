import { ApiError } from '@sluice/contracts';
import { formatRefusalOf, priceModel } from '../chain.js';
import { isAllowed } from '../permission/permission.js';
import type { Circumstances, Routing } from '../routing.js';

/** The same request on its route's shadow model. Undefined if that has retired, or the caller's prompts may not go there. */
export function shadowRouting(
  routing: Routing,
  { catalogue, allowLists }: Pick<Circumstances, 'catalogue' | 'allowLists'>,
): Routing | undefined {
  const { route, request, changes } = routing;
  if (!route?.shadow) return undefined;
  const whole = { stream: undefined, stream_options: undefined };
  try {
    const model = priceModel(route.shadow.model, catalogue, route, 'shadow');
    if (!isAllowed(allowLists, model.id, route.id) || formatRefusalOf(model, routing.endpoint, 'shadow'))
      return undefined;
    return { ...routing, chain: [model], request: { ...request, ...whole }, changes: { ...changes, ...whole } };
  } catch (error) {
    if (error instanceof ApiError) return undefined;
    throw error;
  }
}
