// One line that the upstream's batch service refuses fails all the others, so whatever is in doubt runs directly.
import { asArray, asObject, parseHeaders, shapingHeaders } from '@sluice/contracts';
import { CAP_PARAMETERS, type Hold, type PricedModel } from '../pricing/index.js';
import type { Routing } from '../routing.js';

const REFUSED_FIELDS = ['stream', 'speed', 'preset', 'audio', 'web_search_options', 'context_management', 'transforms'];
const PLAIN_TIERS = ['auto', 'default', 'standard_only'];
const ROLES = ['system', 'developer', 'user', 'assistant', 'tool', 'function'];
const RANGES: [field: string, least: number, most: number][] = [
  ['temperature', 0, 2],
  ['top_p', 0, 1],
  ['frequency_penalty', -2, 2],
  ['presence_penalty', -2, 2],
  ['top_logprobs', 0, 20],
];
const MAX_REQUEST_LENGTH = 2 ** 20;

function isWellFormed({ request }: Routing): boolean {
  const isInRange = ([field, least, most]: (typeof RANGES)[number]): boolean => {
    const value = request[field];
    return value == null || (typeof value === 'number' && value >= least && value <= most);
  };
  const isMessage = (message: unknown): boolean => {
    const { role, content } = asObject(message);
    return (
      ROLES.includes(String(role)) && (role === 'assistant' || typeof content === 'string' || Array.isArray(content))
    );
  };
  return RANGES.every(isInRange) && request.prompt == null && asArray(request.messages).every(isMessage);
}

/** A batch carries no headers for its lines. */
function needsHeaders({ headers }: Routing): boolean {
  return (
    headers != null && Object.keys(parseHeaders(shapingHeaders(headers))).some((name) => name !== 'anthropic-version')
  );
}

/** `hold` is that of the direct call to `model`. */
export function isBatchable(routing: Routing, model: PricedModel, variant: PricedModel, hold: Hold): boolean {
  const { request, requestText, endpoint } = routing;
  const isDropped = (name: string): boolean =>
    request[name] != null && !CAP_PARAMETERS.includes(name) && variant.parameters?.includes(name) === false;
  const { contextTokens = Infinity, maxOutputTokens = Infinity } = variant;
  return (
    endpoint !== '/v1/rerank' &&
    model.id === model.listedId &&
    hold.load === 'text' &&
    requestText.length + (routing.documents?.addedBytes ?? 0) <= MAX_REQUEST_LENGTH &&
    hold.likelyTokens < contextTokens &&
    (hold.addedCap !== undefined || hold.capTokens <= maxOutputTokens) &&
    !REFUSED_FIELDS.some((name) => request[name]) &&
    !request.plugins?.length &&
    PLAIN_TIERS.includes(request.service_tier ?? 'default') &&
    asArray(request.modalities).every((modality) => modality === 'text') &&
    !model.parameters?.some(isDropped) &&
    !needsHeaders(routing) &&
    isWellFormed(routing)
  );
}
