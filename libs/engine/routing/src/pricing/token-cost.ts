import { largest, type Nanos, type Usage } from '@sluice/contracts';
import { type CacheLives, LONG_CACHE_FACTOR } from './cache-lives.js';
import { type Prices, type Rates, scale, toNanos } from './rates.js';

/** Tokens × price, for an answer that states no cost. */
export function tokenCost(
  { promptTokens, completionTokens, cachedTokens, cacheWriteTokens }: Usage,
  { base, tiers }: Prices,
  lives?: CacheLives,
): Nanos {
  const rates = tiers
    .filter((tier) => !tier.conditional && promptTokens > tier.minPromptTokens)
    .reduce<Rates>((earlier, tier) => ({ ...earlier, ...tier.rates }), base);
  const { prompt = 0n, completion = 0n, request = 0n, input_cache_read: cacheRead = prompt } = rates;
  const cached = Math.min(cachedTokens, promptTokens);
  const written = Math.min(cacheWriteTokens, promptTokens - cached);
  const cacheWrite = largest(
    prompt,
    rates.input_cache_write ?? 0n,
    lives?.buysCacheHour ? (rates.input_cache_write_1h ?? 0n) : 0n,
    lives?.buysLongCache ? scale(prompt, LONG_CACHE_FACTOR) : 0n,
  );
  return toNanos(
    BigInt(promptTokens - cached - written) * prompt +
      BigInt(written) * cacheWrite +
      BigInt(cached) * cacheRead +
      BigInt(completionTokens) * completion +
      request,
    'nearest',
  );
}
