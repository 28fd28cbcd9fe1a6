import type { PricingSettings } from '@sluice/config';
import { asArray, type HoldTermName, largest, type Nanos, OPENROUTER, sum } from '@sluice/contracts';
import type { CallSize, HoldInput, SizedCandidate } from './size/call-size.js';
import { compacts } from './size/conversation.js';
import { dearestOf, type HeldRates, heldRates } from './held-rates.js';
import { feePerUse, loopCost, tokensPerUse } from './loop-cost.js';
import { lowest, type PriceLimit } from './max-price.js';
import type { Load } from './model.js';
import { allowanceFor, presetOf } from './model-fees.js';
import { choiceTokens } from './size/output-bound.js';
import { nanosToRate, type Rate, toNanos } from './rates.js';

const LONG_CONTEXT_DEARER_ABOVE_TOKENS = 200_000;

export interface HoldTerm {
  name: HoldTermName;
  nanos: Nanos;
  tokens?: number;
}

/** The cost of a call at the model that would cost most. */
export interface WorstCase {
  /** The sum of the terms. */
  amountNanos: Nanos;
  terms: HoldTerm[];
  /** What the call can cost even when it fails. */
  feesNanos: Nanos;
  measuredTokens: number;
  maxRates: Required<PriceLimit>;
}

interface Pricing {
  call: HoldInput;
  size: CallSize;
  capTokens: number;
  reasoningTokens: number;
  load: Load;
}

/** A candidate with the most that it can write in one turn, and read in its last. */
interface Reading {
  candidate: SizedCandidate;
  outputTokens: number;
  longestPromptTokens: number;
}

export function worstCase(pricing: Pricing, allowances: PricingSettings): WorstCase {
  const { call, size, capTokens, reasoningTokens } = pricing;
  const { bounds, input, work, limits } = size;
  const { output } = bounds;
  const { loop } = work;
  const { buysCacheHour, buysLongCache } = size.cacheLives;
  const beside = { reasoningTokens, predictedTokens: output?.predictedTokens ?? 0 };
  const priced = size.candidates.map((candidate) => {
    const { promptTokens, contextTokens, isPriority, isLengthened } = candidate;
    const outputTokens = output
      ? output.choices * choiceTokens(candidate, capTokens, beside, call.capRules, allowances)
      : 0;
    const grownTokens = loop ? loop.uses * tokensPerUse(loop, call.market, allowances) + loop.steps * outputTokens : 0;
    const longestPromptTokens = Math.max(promptTokens, Math.min(promptTokens + grownTokens, contextTokens));
    const traits = {
      isPriority,
      buysLongContext: isLengthened && longestPromptTokens > LONG_CONTEXT_DEARER_ABOVE_TOKENS,
      buysCacheHour,
      buysLongCache,
      hasImages: input.media.image > 0,
      hasSound: input.media.audio + input.media.video > 0,
      speaks: asArray(call.request.modalities).includes('audio'),
    };
    const rates = heldRates(candidate, longestPromptTokens, traits, limits, allowances);
    return { reading: { candidate, outputTokens, longestPromptTokens }, rates };
  });
  const maxRates = dearestOf(priced.map(({ rates }) => rates));
  // All models share one price limit, so one whose offers are unknown may be served at the dearest's rates.
  const holds = priced.map(({ reading, rates }) => {
    const { terms, feesNanos } = termsOf(reading, reading.candidate.offers ? rates : maxRates, pricing, allowances);
    return {
      terms,
      feesNanos,
      measuredTokens: reading.candidate.measuredTokens,
      maxRates,
      amountNanos: sum(terms.map(({ nanos }) => nanos)),
    };
  });
  return holds.reduce((dearest, hold) => (hold.amountNanos > dearest.amountNanos ? hold : dearest));
}

function termsOf(
  reading: Reading,
  rates: HeldRates,
  pricing: Pricing,
  allowances: PricingSettings,
): Pick<WorstCase, 'terms' | 'feesNanos'> {
  const { candidate, outputTokens, longestPromptTokens } = reading;
  const { model, offers, promptTokens } = candidate;
  const { request, market } = pricing.call;
  const { bounds, input, work } = pricing.size;
  const isOpenRouter = model.upstream === OPENROUTER;
  const inputCost = (grownTokens: number): Rate =>
    BigInt(Math.min(promptTokens + grownTokens, longestPromptTokens)) * rates.input +
    BigInt(input.media.image) * rates.image +
    rates.request;
  const outputCost = BigInt(outputTokens) * rates.output;
  const costOf = (grownTokens: number): Rate => inputCost(grownTokens) + outputCost;
  const searchFee = largest(rates.search, nanosToRate(allowances.search_fee_usd));
  const cheapestOutput =
    isOpenRouter && work.loop
      ? lowest(rates.output, ...(offers?.map(({ prices }) => prices.base.completion) ?? [0n]))
      : undefined;
  const turns = { costOf, outputTokens, cheapestOutput, searchFee, longestPromptTokens };
  const up = (cost: Rate): Nanos => (cost === 0n ? 0n : toNanos(cost, 'up'));
  const fees =
    BigInt(input.media.file) * allowances.file_fee_usd +
    BigInt(input.pages) * allowances.page_fee_usd +
    up(BigInt(work.searches) * searchFee) +
    work.feeNanos;
  const toolFees = work.loop ? BigInt(work.loop.uses) * feePerUse(work.loop, turns, market, allowances) : 0n;
  const allowed =
    (allowanceFor(model.listedId, allowances) ?? 0n) +
    (allowanceFor(presetOf(request, model.upstream), allowances) ?? 0n);
  const terms: HoldTerm[] = [
    { name: 'input', nanos: up(inputCost(0)), tokens: promptTokens },
    { name: 'output', nanos: up(outputCost), tokens: outputTokens },
    { name: 'server_tools', nanos: work.loop ? up(loopCost(work.loop, turns, market, allowances)) : 0n },
    { name: 'compaction', nanos: compacts(request) ? up(costOf(0)) : 0n },
    { name: 'fees', nanos: fees + BigInt(bounds.searchUnits ?? 0) * allowances.rerank_unit_fee_usd },
    { name: 'allowance', nanos: allowed },
    { name: 'overrun', nanos: market.overrunOf(model.listedId, pricing.load) },
  ];
  return { terms: terms.filter(({ nanos }) => nanos > 0n), feesNanos: fees + up(toolFees) };
}
