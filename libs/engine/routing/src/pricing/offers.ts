import { asArray, asObject, isText, type JsonObject } from '@sluice/contracts';
import type { PriceLimit } from './max-price.js';
import type { Capacity, Offer } from './model.js';
import { readPrices } from './rates.js';
import { tierOf } from './service-tiers.js';

export function positiveCount(value: unknown): number | undefined {
  return Number.isSafeInteger(value) && (value as number) > 0 ? (value as number) : undefined;
}

export function readParameters(entry: JsonObject): Capacity['parameters'] {
  const parameters = asArray(entry.supported_parameters).filter(isText);
  return parameters.length > 0 ? parameters : undefined;
}

/** Reads the `endpoints` of a model. Those with no usable price are left out. */
export function readOffers(endpoints: unknown): Offer[] {
  return asArray(endpoints)
    .map(asObject)
    .flatMap((endpoint) => {
      const prices = readPrices(endpoint.pricing);
      if (!prices) return [];
      return {
        tag: slugOf(endpoint.tag),
        providerName: slugOf(endpoint.provider_name),
        serviceTier: 'service_tier' in endpoint ? slugOf(endpoint.service_tier) || 'default' : undefined,
        prices,
        contextTokens: positiveCount(endpoint.context_length),
        maxOutputTokens: positiveCount(endpoint.max_completion_tokens),
        parameters: readParameters(endpoint),
      };
    });
}

function slugOf(name: unknown): string {
  return isText(name) ? name.toLowerCase().replaceAll(' ', '-') : '';
}

/** A provider's name or slug covers all its regions. */
function isAmong(offer: Offer, slugs: string[]): boolean {
  const { tag, providerName } = offer;
  return slugs.some((slug) => hasTag(offer, slug) || providerName === slug || tag.startsWith(`${slug}/`));
}

/** The suffixes `fast` and `priority` name the same offer. */
function hasTag({ tag }: Offer, slug: string): boolean {
  const plain = (name: string): string => name.replace(/\/fast$/, '/priority');
  return plain(tag) === plain(slug);
}

/** What decides which providers may serve a request. */
export interface Preferences {
  provider: JsonObject;
  limits: PriceLimit[];
  tiers: string[];
}

const MAX_KNOWN_SUBSETS = 100;
/** Equal subsets of a model's offers are one list, by which the rates that were worked out for it are found again. */
const subsets = new WeakMap<Offer[], Map<string, Offer[]>>();

function subsetOf(offers: Offer[], isKept: (offer: Offer) => boolean): Offer[] {
  if (offers.every(isKept)) return offers;
  const known = subsets.get(offers) ?? new Map<string, Offer[]>();
  const name = offers.map((offer) => (isKept(offer) ? '+' : '-')).join('');
  const subset = known.get(name) ?? offers.filter(isKept);
  if (known.size < MAX_KNOWN_SUBSETS) subsets.set(offers, known.set(name, subset));
  return subset;
}

/**
 * Undefined if none is known. An offer stays in when in doubt, since `max_price` will keep out any that is dearer than
 * those which are left.
 */
export function reachableOffers(
  offers: Offer[] | undefined,
  { provider, limits, tiers }: Preferences,
): Offer[] | undefined {
  if (!offers) return undefined;
  const only = asArray(provider.only).map(slugOf);
  const order = asArray(provider.order).map(slugOf);
  const ignore = asArray(provider.ignore).map(slugOf);
  const isOrderBinding = order.length > 0 && provider.allow_fallbacks === false;
  const reachable = subsetOf(offers, (offer) => {
    const { prompt = 0n, completion = 0n } = offer.prices.base;
    const names = (slug: string): boolean => hasTag(offer, slug);
    const isNamed = only.some(names) || order.some(names);
    return (
      (only.length === 0 || isAmong(offer, only)) &&
      (!isOrderBinding || isAmong(offer, order)) &&
      (isNamed || (!isAmong(offer, ignore) && tiers.includes(tierOf(offer)))) &&
      limits.every((limit) => prompt <= (limit.prompt ?? prompt) && completion <= (limit.completion ?? completion))
    );
  });
  return reachable.length > 0 ? reachable : undefined;
}
