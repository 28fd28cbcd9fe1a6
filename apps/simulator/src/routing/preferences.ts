import type { Offer, ServiceTier } from '../catalogue/model.js';
import { Refusal } from '../faults.js';
import type { SimulatedRequest } from '../requests/request.js';
import type { Rates } from './rates.js';

/** The suffixes `fast` and `priority` name the same offer. */
function hasTag({ tag }: Offer, name: string): boolean {
  const plain = (slug: string): string => slug.replace(/\/fast$/, '/priority');
  return plain(tag) === plain(name.toLowerCase().replaceAll(' ', '-'));
}

/** A provider's name or slug covers all its regions. */
function isNamed(offer: Offer, name: string): boolean {
  const slug = name.toLowerCase().replaceAll(' ', '-');
  return hasTag(offer, name) || offer.tag.startsWith(`${slug}/`) || offer.provider.toLowerCase() === name.toLowerCase();
}

/** The tiers that are tried before the standard one, in order. */
function tiersAskedFor({ body = {} }: SimulatedRequest): ServiceTier[] {
  if (body.service_tier === 'ultrafast') return ['ultrafast', 'priority'];
  if (body.service_tier === 'flex') return ['flex'];
  return body.speed === 'fast' || ['priority', 'fast'].includes(String(body.service_tier)) ? ['priority'] : [];
}

function isEligible(offer: Offer, request: SimulatedRequest): boolean {
  const { body = {}, models, preferences } = request;
  const { only, order } = preferences;
  if ([...(only ?? []), ...(order ?? [])].some((name) => hasTag(offer, name))) return true;
  if (offer.tier === null) return !offer.isOptIn;
  if (tiersAskedFor(request).includes(offer.tier)) return true;
  if (body.service_tier === 'default') return false;
  const isNitro = !order?.length && models.includes(`${offer.model.id}:nitro`);
  return !offer.isOptIn || (isNitro && offer.tier === 'priority');
}

/** The offers that a request may reach, the most wanted first. There is at least one, or else a 404 says why not. */
export function allowedOffers(all: Offer[], request: SimulatedRequest, ratesOf: (offer: Offer) => Rates): Offer[] {
  const { preferences, parameters, writing } = request;
  const { only, ignore, order, max_price: limit, sort } = preferences;
  let offers = all;
  const keep = (isKept: (offer: Offer) => boolean, message: string): void => {
    offers = offers.filter(isKept);
    if (offers.length === 0) throw new Refusal({ status: 404, message });
  };
  const isIn = (offer: Offer, names?: string[] | null): boolean => !!names?.some((name) => isNamed(offer, name));

  const noProviders = 'No allowed providers are available for the selected model.';
  // Where no provider has a flex tier, the standard rates apply without a word.
  const isFlex = (offer: Offer): boolean => request.body?.service_tier === 'flex' && offer.tier === 'flex';
  if (offers.some(isFlex)) keep(isFlex, noProviders);
  keep((offer) => isEligible(offer, request), noProviders);
  if (only?.length) keep((offer) => isIn(offer, only), noProviders);
  if (order?.length && preferences.allow_fallbacks === false) keep((offer) => isIn(offer, order), noProviders);
  if (ignore) keep((offer) => !isIn(offer, ignore), 'All providers have been ignored.');
  if (preferences.zdr)
    keep((offer) => !offer.retainsPrompts, 'No endpoints found matching your data policy (Zero data retention).');
  if (writing?.tools.length)
    keep((offer) => offer.parameters.includes('tools'), 'No endpoints found that support tool use.');
  if (preferences.require_parameters) {
    const needed = [...parameters.map((name) => [name]), ...(writing?.cap ? [writing.cap.parameters] : [])];
    keep(
      (offer) => needed.every((spellings) => spellings.some((name) => offer.parameters.includes(name))),
      'No endpoints found that can handle the requested parameters.',
    );
  }
  if (limit) {
    // The limits for tokens are in dollars a million.
    const fits = (nanos: number, most = Infinity, unitNanos = 1000): boolean => nanos <= most * unitNanos + 1e-6;
    keep((offer) => {
      const { promptNanos, completionNanos, requestNanos } = ratesOf(offer);
      return (
        fits(promptNanos, limit.prompt) &&
        fits(completionNanos, limit.completion) &&
        fits(requestNanos, limit.request, 1e9)
      );
    }, 'No endpoints found that satisfy the max price for this request');
  }

  if ((typeof sort === 'string' ? sort : sort?.by) === 'price') {
    const priceOf = (offer: Offer): number => ratesOf(offer).promptNanos + ratesOf(offer).completionNanos;
    offers.sort((a, b) => priceOf(a) - priceOf(b));
  }
  if (order) offers = [...order.flatMap((name) => offers.filter((offer) => isNamed(offer, name))), ...offers];
  return [...tiersAskedFor(request).flatMap((asked) => offers.filter(({ tier }) => tier === asked)), ...offers];
}
