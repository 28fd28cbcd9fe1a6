import { asArray, type DirectReason, type JsonObject, OPENROUTER } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { type Hold, type Market, type PricedModel, type Prices, reachableOffers, tierOf } from '../pricing/index.js';
import type { Routing } from '../routing.js';
import { isBatchable } from './batchable.js';

/** How a request can get a lower price, and that as a share of the direct one. Or else why it cannot. */
export type Discount =
  | { service: 'batch'; priceShare: number; variant: PricedModel; provider: JsonObject | undefined }
  | { service: 'flex'; priceShare: number }
  | { service?: undefined; reason: DirectReason };

export interface Terms {
  variant: PricedModel | undefined;
  offersOf: Market['offersOf'];
  /** The department keeps no content, so the upstream may not either. */
  keepsNoContent: boolean;
}

/** One or more, unless no kind of token is dearer and some kind is cheaper. */
function priceShareOf({ base: offered }: Prices, { base: direct }: Prices): number {
  const shares = (['prompt', 'completion'] as const)
    .map((name) => Number(offered[name] ?? 0n) / Number(direct[name] ?? 0n))
    .filter((share) => !Number.isNaN(share));
  return shares.length === 0 ? 1 : Math.max(...shares);
}

/** The batch service takes only a list of providers, and no fallbacks. Other preferences must be ones that this meets anyway. */
function isExpressible(provider: JsonObject): boolean {
  return Object.entries(provider).every(
    ([name, value]) =>
      !value ||
      (Array.isArray(value) && value.length === 0) ||
      ['only', 'ignore', 'allow_fallbacks', 'max_price'].includes(name) ||
      (name === 'order' && provider.allow_fallbacks === false) ||
      (name === 'sort' && value === 'price') ||
      (name === 'data_collection' && value === 'allow'),
  );
}

function flexFor({ endpoint, request }: Routing, model: PricedModel, { offersOf }: Terms): Discount | undefined {
  if (
    !ADAPTERS[endpoint].writing ||
    request.speed != null ||
    ![undefined, null, 'auto', 'flex'].includes(request.service_tier)
  )
    return undefined;
  const offers = offersOf(model.listedId)?.filter((offer) => tierOf(offer) === 'flex') ?? [];
  const priceShare = Math.max(...offers.map(({ prices }) => priceShareOf(prices, model.prices)));
  return offers.length > 0 && priceShare < 1 ? { service: 'flex', priceShare } : undefined;
}

/** `hold` is that of the direct call to `model`. */
export function discountFor(routing: Routing, model: PricedModel, hold: Hold, terms: Terms): Discount {
  const { variant } = terms;
  if (model.upstream !== OPENROUTER || routing.media) return { reason: 'no_variant' };
  if (hold.unbounded) return { reason: 'unsupported_request' };
  if (!variant || priceShareOf(variant.prices, model.prices) >= 1)
    return flexFor(routing, model, terms) ?? { reason: variant ? 'not_cheaper' : 'no_variant' };
  const wanted = routing.request.provider ?? {};
  if (terms.keepsNoContent || wanted.zdr === true || wanted.data_collection === 'deny')
    return { reason: 'zero_retention' };
  if (!isBatchable(routing, model, variant, hold)) return { reason: 'unsupported_request' };

  // No price limit can be sent, so the batch is tied to the cheapest provider that the request allows.
  const offers = reachableOffers(terms.offersOf(variant.listedId), {
    provider: wanted,
    limits: [],
    tiers: ['default', 'flex'],
  });
  const shareOf = ({ prices }: { prices: Prices }): number => priceShareOf(prices, model.prices);
  const takesProvider = routing.endpoint !== '/v1/embeddings';
  const cheapest = takesProvider ? offers?.toSorted((a, b) => shareOf(a) - shareOf(b))[0] : undefined;
  const namesProviders = [wanted.only, wanted.ignore, wanted.order].some((names) => asArray(names).length > 0);
  if (!isExpressible(wanted) || (namesProviders && !cheapest?.tag)) return { reason: 'provider_rules' };
  const priceShare = shareOf(cheapest ?? variant);
  if (priceShare >= 1) return { reason: 'not_cheaper' };
  const provider = { only: cheapest?.tag ? [cheapest.tag] : undefined, allow_fallbacks: false };
  return { service: 'batch', priceShare, variant, provider: takesProvider ? provider : undefined };
}
