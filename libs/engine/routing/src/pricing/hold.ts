import type { PricingSettings } from '@sluice/config';
import { type Fault, type Nanos, OPENROUTER } from '@sluice/contracts';
import type { CacheLives } from './cache-lives.js';
import { type HoldInput, sizeUp } from './size/call-size.js';
import { type WorstCase, worstCase } from './hold-terms.js';
import { likelyInputTokens } from './size/input-bound.js';
import { lowest } from './max-price.js';
import type { Load, Model } from './model.js';
import { presetOf, unboundedModel, unboundedPreset } from './model-fees.js';
import { type AddedCap, capToAdd, reasoningBudget } from './size/output-bound.js';
import { toNanos } from './rates.js';
import type { ToolLoop } from './server-tools.js';

export const LIKELY_OUTPUT_TOKENS = 400;

export interface Hold extends WorstCase {
  /** A guess for estimates: four bytes to a token, an answer of middling length, and the first model's own prices. */
  likelyNanos: Nanos;
  likelyTokens: number;
  /** The most that the first turn reads, whichever model answers. */
  promptTokens: number;
  textBytes: number;
  /** The output cap that is held for. Infinite if none is sent, and zero where no model writes. */
  capTokens: number;
  choices: number;
  reasoningTokens: number;
  /** The output cap to send, when the caller gave none. */
  addedCap: AddedCap | undefined;
  loop: ToolLoop | undefined;
  load: Load;
  cacheLives?: CacheLives;
  /** Set if the amount is no bound. The call is refused with this wherever a hard budget applies. */
  unbounded: Fault | undefined;
  /** The same call's hold under another output cap. */
  withCap: (tokens: number) => Hold;
}

/** The most that one call can cost. docs/reference/holds.md explains each term. */
export function holdFor(call: HoldInput, allowances: PricingSettings): Hold {
  const size = sizeUp(call, allowances);
  const { bounds, input, work, candidates } = size;
  const { output } = bounds;
  const promptTokens = Math.max(...candidates.map((candidate) => candidate.promptTokens));
  const reasoningTokens = output ? reasoningBudget(output, candidates) : 0;
  const addedCap =
    output?.capTokens === 0 ? capToAdd(candidates, promptTokens, reasoningTokens, call.capRules) : undefined;
  const load = work.loop || work.searches > 0 ? 'server_tools' : input.mediaTokens > 0 ? 'media' : 'text';
  const choices = output?.choices ?? 0;
  let unbounded = unboundedPreset(presetOf(call.request, call.models[0]?.upstream), allowances);
  for (const candidate of candidates) unbounded ??= unboundedModel(candidate, !bounds.searchUnits, allowances);

  const withCap = (capTokens: number): Hold => {
    const { amountNanos, terms, feesNanos, measuredTokens, maxRates } = worstCase(
      { call, size, capTokens, reasoningTokens, load },
      allowances,
    );
    const { prompt = 0n, completion = 0n } = call.models[0]?.prices.base ?? {};
    const likelyInput = likelyInputTokens(input);
    const likelyOutput = Math.min(capTokens, LIKELY_OUTPUT_TOKENS) * choices;
    const likelyNanos = toNanos(BigInt(likelyInput) * prompt + BigInt(likelyOutput) * completion, 'nearest');
    return {
      amountNanos,
      terms,
      measuredTokens,
      likelyNanos: lowest(likelyNanos, amountNanos),
      likelyTokens: likelyInput + likelyOutput,
      maxRates,
      promptTokens,
      textBytes: input.textTokens,
      capTokens,
      choices,
      reasoningTokens,
      addedCap: addedCap && { ...addedCap, tokens: capTokens },
      loop: work.loop,
      load,
      cacheLives: size.cacheLives,
      unbounded,
      feesNanos: lowest(feesNanos, amountNanos),
      withCap,
    };
  };
  // Only Anthropic is known to write nothing then, and only in its own format. Another upstream's name proves nothing.
  const isAnthropics = ({ upstream, id }: Model): boolean => upstream === OPENROUTER && /^~?anthropic\//.test(id);
  if (output?.isCapZero && call.endpoint === '/v1/messages' && call.models.every(isAnthropics)) return withCap(0);
  return withCap(output?.capTokens === 0 ? (addedCap?.tokens ?? Infinity) : (output?.capTokens ?? 0));
}
