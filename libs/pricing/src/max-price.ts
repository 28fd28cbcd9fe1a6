import type { JsonObject } from '@sluice/contracts';
import type { Hold } from './hold.js';
import { formatPerMillion, formatRate, parsePerMillion, parseRate, type Rate } from './rates.js';

/** OpenRouter's `provider.max_price`: the rates held, or less where a route or the caller asks for less. */
export function maxPrice({ prompt, completion, request }: Hold['maxRates'], ...limits: JsonObject[]): JsonObject {
  const lowest = (held: Rate, asked: (Rate | undefined)[]): Rate =>
    asked.reduce<Rate>((low, rate) => (rate !== undefined && rate < low ? rate : low), held);
  return {
    ...limits.reduce((all, limit) => ({ ...all, ...limit }), {}),
    prompt: formatPerMillion(
      lowest(
        prompt,
        limits.map((limit) => parsePerMillion(limit.prompt)),
      ),
    ),
    completion: formatPerMillion(
      lowest(
        completion,
        limits.map((limit) => parsePerMillion(limit.completion)),
      ),
    ),
    request: formatRate(
      lowest(
        request,
        limits.map((limit) => parseRate(limit.request)),
      ),
    ),
  };
}
