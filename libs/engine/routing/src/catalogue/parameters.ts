import {
  asArray,
  badRequest,
  type InferenceRequest,
  type JsonObject,
  type ProviderPreferences,
  type RouteDefinition,
} from '@sluice/contracts';

/** The fields that a route sets in a request. Its default for `max_tokens` is applied later, when the models are known. */
export function routeChanges(
  request: InferenceRequest,
  { defaults = {}, caps = {}, provider }: RouteDefinition,
): JsonObject {
  const changes: JsonObject = Object.fromEntries(
    Object.entries(defaults).filter(([name]) => name !== 'max_tokens' && request[name] == null),
  );
  const allCaps = {
    max_completion_tokens: caps.max_tokens,
    max_output_tokens: caps.max_tokens,
    best_of: caps.n,
    ...caps,
  };
  for (const [name, cap] of Object.entries(allCaps)) {
    const value = changes[name] ?? request[name];
    // An upstream may read "2" as a number and 0 as no limit, so whatever is not known to be within the cap gets the cap.
    const isUnlimited = value === 0 && name.endsWith('_tokens');
    if (cap !== undefined && value != null && (isUnlimited || !(typeof value === 'number' && value <= cap)))
      changes[name] = cap;
  }
  if (provider) changes.provider = narrow(provider, request.provider ?? {});
  return changes;
}

/** The route's preferences, made stricter by the caller's where the two can be combined. */
function narrow(route: ProviderPreferences, asked: JsonObject): JsonObject {
  const merged: JsonObject = { ...asked, ...route };
  if (route.ignore) merged.ignore = [...new Set([...route.ignore, ...asArray(asked.ignore)])];
  if (route.only && asArray(asked.only).length > 0) {
    const both = route.only.filter((name) => asArray(asked.only).includes(name));
    if (both.length === 0)
      throw badRequest('provider_not_allowed', `This route allows only ${route.only.join(', ')}.`, 'provider.only');
    merged.only = both;
  }
  if (asked.zdr === true) merged.zdr = true;
  if (asked.data_collection === 'deny') merged.data_collection = 'deny';
  if (asked.allow_fallbacks === false) merged.allow_fallbacks = false;
  return merged;
}
