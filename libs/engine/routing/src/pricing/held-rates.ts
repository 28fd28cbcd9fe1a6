import type { PricingSettings } from '@sluice/config';
import { divideUp, largest } from '@sluice/contracts';
import { type CacheLives, LONG_CACHE_FACTOR } from './cache-lives.js';
import { lowest, type PriceLimit } from './max-price.js';
import type { Offer, PricedModel } from './model.js';
import { type Prices, type Rate, type RateName, type Rates, scale } from './rates.js';
import { tierOf } from './service-tiers.js';

/** What a request does that makes other prices apply. */
export interface PriceTraits extends CacheLives {
  isPriority: boolean;
  buysLongContext: boolean;
  hasImages: boolean;
  hasSound: boolean;
  speaks: boolean;
}

/** The dearest that a model could charge. The upstream must not use a provider that is dearer than the last three. */
export type HeldRates = Record<'input' | 'output' | 'image' | 'search' | keyof PriceLimit, Rate>;

/** A model, and those of its offers that a request may reach, if any are known. */
export interface Candidate {
  model: PricedModel;
  offers: Offer[] | undefined;
}

export interface Limits {
  caller?: PriceLimit;
  route?: PriceLimit;
}

interface Known {
  prices: Prices;
  allowances: PricingSettings;
  byVariant: Map<number | string, HeldRates>;
}

/** By a candidate's offers or else its model's own prices, either of which a refresh replaces. */
const known = new WeakMap<object, Known>();
const MAX_KNOWN_PER_MODEL = 100;
const LONG_CONTEXT_FACTOR = 2;

/** The highest of the named rates, in the base prices and in every tier that a prompt of this size can reach. */
function dearestRate({ base, tiers }: Prices, promptTokens: number, names: (RateName | false)[]): Rate {
  const reachable = [base, ...tiers.filter((tier) => promptTokens > tier.minPromptTokens).map((tier) => tier.rates)];
  return largest(...reachable.flatMap((rates) => names.map((name) => (name ? (rates[name] ?? 0n) : 0n))));
}

/** A provider's own prices, and for what it does not state, the catalogue's in proportion. */
function completed(own: Prices, listed: Prices, headroom: number): Prices {
  const inProportion = (rate: Rate, side: 'prompt' | 'completion'): Rate => {
    const listedRate = listed.base[side];
    return listedRate ? divideUp(rate * (own.base[side] ?? 0n), listedRate) : rate;
  };
  const convert = (name: string, rate: Rate): Rate => {
    if (/^(prompt|input_cache_)/.test(name)) return inProportion(rate, 'prompt');
    if (/^(completion|internal_reasoning)/.test(name)) return inProportion(rate, 'completion');
    if (/^(request|web_search)/.test(name)) return scale(rate, headroom);
    // No price limit binds the rates of media, so they are never taken to be lower.
    return largest(rate, inProportion(rate, name.endsWith('_output') ? 'completion' : 'prompt'));
  };
  const converted = (rates: Rates): Rates =>
    Object.fromEntries(Object.entries(rates).map(([name, rate]) => [name, convert(name, rate)]));
  return {
    base: { ...converted(listed.base), ...own.base },
    tiers: [...own.tiers, ...listed.tiers.map((tier) => ({ ...tier, rates: converted(tier.rates) }))],
  };
}

/** With no offers to go by, this stands for the dearest provider that will be let in. */
function assumedPrices({ base }: Prices, { caller, route }: Limits, headroom: number): Prices {
  const rateOf = (name: keyof PriceLimit): Rate =>
    lowest(caller?.[name] ?? scale(base[name] ?? 0n, headroom), route?.[name]);
  return {
    base: { prompt: rateOf('prompt'), completion: rateOf('completion'), request: rateOf('request') },
    tiers: [],
  };
}

/** An offer that states its tier is billed at its own prices, whatever was asked for. */
function mayHideTiers(offer: Offer | undefined): boolean {
  return !offer || (offer.serviceTier === undefined && tierOf(offer) === 'default');
}

function workOut(
  { model, offers }: Candidate,
  promptTokens: number,
  traits: PriceTraits,
  limits: Limits,
  { headroom, priority_tier_factor: priorityFactor }: PricingSettings,
): HeldRates {
  const providers = (offers ?? [undefined]).map((offer) => ({
    prices: completed(offer?.prices ?? assumedPrices(model.prices, limits, headroom), model.prices, headroom),
    factor:
      (traits.isPriority && mayHideTiers(offer) ? priorityFactor : 1) *
      (traits.buysLongContext ? LONG_CONTEXT_FACTOR : 1),
  }));
  const dearest = (...names: (RateName | false)[]): Rate =>
    largest(...providers.map(({ prices, factor }) => scale(dearestRate(prices, promptTokens, names), factor)));
  return {
    // Some providers write to their prompt cache unasked, but only a `ttl` buys the dearer hour.
    input: largest(
      traits.buysLongCache ? scale(dearest('prompt'), LONG_CACHE_FACTOR) : 0n,
      dearest(
        'prompt',
        'input_cache_read',
        'input_cache_write',
        traits.buysCacheHour && 'input_cache_write_1h',
        traits.hasImages && 'image_token',
        traits.hasSound && 'audio',
      ),
    ),
    output: dearest('completion', 'internal_reasoning', 'image_output', traits.speaks && 'audio_output'),
    image: dearest('image'),
    search: dearest('web_search'),
    prompt: dearest('prompt'),
    completion: dearest('completion'),
    request: dearest('request'),
  };
}

function tiersReached({ tiers }: Prices, promptTokens: number): number {
  let count = 0;
  for (const tier of tiers) if (promptTokens > tier.minPromptTokens) count++;
  return count;
}

/** Tells apart all that changes a candidate's rates. Every call needs it, so in the usual case it is only a number. */
function variantOf(
  { model, offers = [] }: Candidate,
  promptTokens: number,
  traits: PriceTraits,
  { caller, route }: Limits,
): number | string {
  let variant = tiersReached(model.prices, promptTokens);
  for (const { prices } of offers) variant += tiersReached(prices, promptTokens);
  for (const name in traits) variant = 2 * variant + Number(traits[name as keyof PriceTraits]);
  if (!caller && !route) return variant;
  return [variant, ...[caller, route].map((limit) => [limit?.prompt, limit?.completion, limit?.request])].join();
}

export function heldRates(
  candidate: Candidate,
  promptTokens: number,
  traits: PriceTraits,
  limits: Limits,
  allowances: PricingSettings,
): HeldRates {
  const { prices } = candidate.model;
  const owner = candidate.offers ?? prices;
  let earlier = known.get(owner);
  if (earlier?.prices !== prices || earlier.allowances !== allowances)
    known.set(owner, (earlier = { prices, allowances, byVariant: new Map() }));
  const variant = variantOf(candidate, promptTokens, traits, limits);
  let rates = earlier.byVariant.get(variant);
  if (!rates) {
    rates = workOut(candidate, promptTokens, traits, limits, allowances);
    if (earlier.byVariant.size < MAX_KNOWN_PER_MODEL) earlier.byVariant.set(variant, rates);
  }
  return rates;
}

export function dearestOf(all: HeldRates[]): HeldRates {
  return all.reduce((dearest, rates) => {
    const names = Object.keys(rates) as (keyof HeldRates)[];
    return Object.fromEntries(names.map((name) => [name, largest(dearest[name], rates[name])])) as HeldRates;
  });
}
