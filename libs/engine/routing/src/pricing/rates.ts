import {
  asArray,
  asObject,
  divideNearest,
  divideUp,
  formatDecimal,
  type JsonObject,
  type Nanos,
  parseDecimal,
} from '@sluice/contracts';

/** A price for one token, image or request, in 10^-24 dollars. Catalogue prices have up to 22 decimals. */
export type Rate = bigint;

const RATE_DIGITS = 24;
const PER_MILLION_DIGITS = RATE_DIGITS - 6;
const RATE_PER_NANO = 10n ** 15n;

const RATE_NAMES = [
  'prompt',
  'completion',
  'request',
  'image',
  'image_token',
  'image_output',
  'audio',
  'audio_output',
  'web_search',
  'internal_reasoning',
  'input_cache_read',
  'input_cache_write',
  'input_cache_write_1h',
] as const;
export type RateName = (typeof RATE_NAMES)[number];
export type Rates = Partial<Record<RateName, Rate>>;

/** Rates that replace the base ones under a condition. */
export interface Tier {
  /** Applies above this many prompt tokens. */
  minPromptTokens: number;
  /** Also depends on something else, such as the time of day. */
  conditional: boolean;
  rates: Rates;
}

export interface Prices {
  base: Rates;
  tiers: Tier[];
}

/** Reads a catalogue's `pricing`. Undefined if it is of no use, as with the "-1" of a router. */
export function readPrices(pricing: unknown): Prices | undefined {
  const base = readRates(asObject(pricing));
  if (base.prompt === undefined || base.completion === undefined) return undefined;
  const tiers = asArray(asObject(pricing).overrides)
    .map(asObject)
    .map((override) => ({
      minPromptTokens: typeof override.min_prompt_tokens === 'number' ? override.min_prompt_tokens : -1,
      conditional: Object.keys(override).some((name) => name.startsWith('utc_')),
      rates: readRates(override),
    }));
  return { base, tiers };
}

function readRates(pricing: JsonObject): Rates {
  const rates: Rates = {};
  for (const name of RATE_NAMES) {
    const rate = parseDecimal(pricing[name], RATE_DIGITS, 'up');
    if (rate !== undefined) rates[name] = rate;
  }
  return rates;
}

export function parsePerMillion(usd: unknown): Rate | undefined {
  return parseDecimal(usd, PER_MILLION_DIGITS, 'up');
}

/** Prices in dollars for a million tokens, as a catalogue's `pricing` has them. */
export function perTokenPricing(perMillion: JsonObject): Record<string, string> {
  return Object.fromEntries(
    Object.entries(perMillion).flatMap(([name, usd]) => {
      const rate = parsePerMillion(usd);
      return rate === undefined ? [] : [[name, formatRate(rate)]];
    }),
  );
}

export function formatPerMillion(rate: Rate): string {
  return formatDecimal(rate, PER_MILLION_DIGITS);
}

export function parseRate(usd: unknown): Rate | undefined {
  return parseDecimal(usd, RATE_DIGITS, 'up');
}

export function formatRate(rate: Rate): string {
  return formatDecimal(rate, RATE_DIGITS);
}

export function scale(rate: Rate, factor: number): Rate {
  return divideUp(rate * BigInt(Math.round(factor * 10_000)), 10_000n);
}

export function nanosToRate(nanos: Nanos): Rate {
  return nanos * RATE_PER_NANO;
}

export function toNanos(amount: Rate, rounding: 'up' | 'nearest'): Nanos {
  return rounding === 'up' ? divideUp(amount, RATE_PER_NANO) : divideNearest(amount, RATE_PER_NANO);
}
