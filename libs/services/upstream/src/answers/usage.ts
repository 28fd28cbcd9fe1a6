import { asObject, isObject, type JsonObject, type Nanos, parseUsd, toLabel, type Usage } from '@sluice/contracts';
import type { Adapter, TokenCounts } from '@sluice/endpoints';
import type { CallFacts } from '../outcome.js';

/** Beyond these a figure is nonsense, and would overflow its column. */
const MAX_COST_NANOS = 1_000_000n * 10n ** 9n;
const MAX_TOKENS = 2 ** 31 - 1;

/** Notes what an answer, or one chunk of a stream, says about its call. */
export function noteFacts(facts: CallFacts, body: JsonObject, adapter: Adapter): void {
  facts.generationId ??= toLabel(body.id) ?? undefined;
  // Every chunk of a stream repeats these.
  if (body.model !== facts.model) facts.model = toLabel(body.model) ?? facts.model;
  if (body.provider !== facts.provider || body.error != null)
    facts.provider = toLabel(body.provider ?? asObject(asObject(body.error).metadata).provider_name) ?? facts.provider;
  const { usage } = body;
  if (!isObject(usage)) return;
  const costNanos = readCost(usage.cost, usage.is_byok, asObject(usage.cost_details).upstream_inference_cost);
  facts.usage = usageOf(adapter.tokensIn(usage), costNanos) ?? facts.usage;
}

/** Reads the `data` of a /generation answer, which has the same figures under other names. */
export function readGenerationUsage(generation: JsonObject): Usage | undefined {
  const tokens = {
    prompt: generation.native_tokens_prompt,
    completion: generation.native_tokens_completion,
    cached: generation.native_tokens_cached,
    reasoning: generation.native_tokens_reasoning,
  };
  return usageOf(tokens, readCost(generation.total_cost, generation.is_byok, generation.upstream_inference_cost));
}

/** What a key has spent. Days are in UTC. */
export interface KeyUsage {
  totalNanos: Nanos;
  todayNanos: Nanos;
  limitNanos: Nanos | undefined;
  leftNanos: Nanos | undefined;
}

/** Reads the `data` of a /key answer. The providers' own bills count too, as they do in the ledger. */
export function readKeyUsage(key: JsonObject): KeyUsage {
  const sumOf = (name: string): Nanos => {
    const nanos = parseUsd(key[name], 'nearest');
    if (nanos === undefined) throw new Error(`The answer has no amount in "${name}"`);
    return nanos + (parseUsd(key[`byok_${name}`], 'nearest') ?? 0n);
  };
  // The tightest of the key's own limit, its workspace's budgets and its guardrails.
  const { limit_usd: limit = key.limit, remaining_usd: left = key.limit_remaining } = asObject(key.effective_budget);
  return {
    totalNanos: sumOf('usage'),
    todayNanos: sumOf('usage_daily'),
    limitNanos: parseUsd(limit, 'nearest'),
    leftNanos: parseUsd(typeof left === 'number' ? Math.max(left, 0) : left, 'nearest'),
  };
}

function usageOf(tokens: TokenCounts, costNanos: Nanos | undefined): Usage | undefined {
  const promptTokens = readTokens(tokens.prompt);
  if (costNanos === undefined && promptTokens === undefined) return undefined;
  return {
    promptTokens: promptTokens ?? 0,
    completionTokens: readTokens(tokens.completion) ?? 0,
    cachedTokens: readTokens(tokens.cached) ?? 0,
    cacheWriteTokens: readTokens(tokens.cacheWrite) ?? 0,
    reasoningTokens: readTokens(tokens.reasoning) ?? 0,
    costNanos,
  };
}

/**
 * With the company's own provider key, `cost` is only OpenRouter's fee and the provider bills the rest.
 * Other answers state the provider's cost as well, but there it is part of `cost`.
 */
export function readCost(cost: unknown, isByok: unknown, providerCost: unknown): Nanos | undefined {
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
