import { badRequest, type JsonObject } from '@sluice/contracts';
import { formatPerMillion, formatRate, parsePerMillion, parseRate, type Rate } from './rates.js';

/** The rates that OpenRouter's `provider.max_price` can bind. */
export type PriceLimit = Partial<Record<'prompt' | 'completion' | 'request', Rate>>;

export function readPriceLimit(given: JsonObject | null | undefined): PriceLimit {
  const read = (name: string, parse: (usd: unknown) => Rate | undefined): Rate | undefined =>
    given?.[name] == null ? undefined : (parse(given[name]) ?? refuse(`provider.max_price.${name}`));
  return {
    prompt: read('prompt', parsePerMillion),
    completion: read('completion', parsePerMillion),
    request: read('request', parseRate),
  };
}

function refuse(param: string): never {
  throw badRequest('invalid_request', `${param}: Expected an amount in dollars.`, param);
}

export function lowest(rate: Rate, ...limits: (Rate | undefined)[]): Rate {
  return limits.reduce<Rate>((low, limit) => (limit !== undefined && limit < low ? limit : low), rate);
}

const withNoLimits = new WeakMap<object, JsonObject>();

/** OpenRouter's `provider.max_price`: the rates held, or less where a route or the caller asks for less. */
export function maxPrice(held: Required<PriceLimit>, ...given: (JsonObject | null | undefined)[]): JsonObject {
  const limits = given.filter((limit) => limit != null);
  const known = limits.length === 0 && withNoLimits.get(held);
  if (known) return known;
  const rateOf = (name: keyof PriceLimit): Rate =>
    lowest(held[name], ...limits.map((limit) => readPriceLimit(limit)[name]));
  const price = {
    ...limits.reduce((all, limit) => ({ ...all, ...limit }), {}),
    prompt: formatPerMillion(rateOf('prompt')),
    completion: formatPerMillion(rateOf('completion')),
    request: formatRate(rateOf('request')),
  };
  if (limits.length === 0) withNoLimits.set(held, price);
  return price;
}
