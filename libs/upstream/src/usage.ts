import { asObject, isObject, type JsonObject, type Nanos, parseUsd, toLabel, type Usage } from '@sluice/contracts';
import type { CallFacts } from './outcome.js';

/** Beyond these a figure is nonsense, and would overflow its column. */
const MAX_COST_NANOS = 1_000_000n * 10n ** 9n;
const MAX_TOKENS = 2 ** 31 - 1;

/** Notes what an answer, or one chunk of a stream, says about its call. */
export function noteFacts(facts: CallFacts, body: JsonObject): void {
  facts.generationId ??= toLabel(body.id) ?? undefined;
  facts.model = toLabel(body.model) ?? facts.model;
  facts.provider = toLabel(body.provider ?? asObject(asObject(body.error).metadata).provider_name) ?? facts.provider;
  facts.usage = readUsage(body.usage) ?? facts.usage;
}

export function readUsage(usage: unknown): Usage | undefined {
  if (!isObject(usage)) return undefined;
  const costNanos = readCost(usage.cost, usage.is_byok, asObject(usage.cost_details).upstream_inference_cost);
  const promptTokens = readTokens(usage.prompt_tokens);
  if (costNanos === undefined && promptTokens === undefined) return undefined;
  return {
    promptTokens: promptTokens ?? 0,
    completionTokens: readTokens(usage.completion_tokens) ?? 0,
    cachedTokens: readTokens(asObject(usage.prompt_tokens_details).cached_tokens) ?? 0,
    reasoningTokens: readTokens(asObject(usage.completion_tokens_details).reasoning_tokens) ?? 0,
    costNanos,
  };
}

/** Reads the `data` of a /generation answer, which has the same figures under other names. */
export function readGenerationUsage(generation: JsonObject): Usage | undefined {
  return readUsage({
    cost: generation.total_cost,
    is_byok: generation.is_byok,
    cost_details: generation,
    prompt_tokens: generation.native_tokens_prompt,
    completion_tokens: generation.native_tokens_completion,
    prompt_tokens_details: { cached_tokens: generation.native_tokens_cached },
    completion_tokens_details: { reasoning_tokens: generation.native_tokens_reasoning },
  });
}

/**
 * With the company's own provider key, `cost` is only OpenRouter's fee and the provider bills the rest.
 * Other answers state the provider's cost as well, but there it is part of `cost`.
 */
function readCost(cost: unknown, isByok: unknown, providerCost: unknown): Nanos | undefined {
  if (isByok !== true) return readAmount(cost);
  const providerNanos = readAmount(providerCost);
  return providerNanos === undefined ? undefined : providerNanos + (readAmount(cost) ?? 0n);
}

function readAmount(usd: unknown): Nanos | undefined {
  const nanos = parseUsd(usd, 'nearest');
  return nanos !== undefined && nanos <= MAX_COST_NANOS ? nanos : undefined;
}

function readTokens(value: unknown): number | undefined {
  return typeof value === 'number' && value >= 0 && value <= MAX_TOKENS ? Math.ceil(value) : undefined;
}
