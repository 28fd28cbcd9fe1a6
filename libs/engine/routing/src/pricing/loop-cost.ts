import type { PricingSettings } from '@sluice/config';
import { isText, largest, sum } from '@sluice/contracts';
import { heldRates } from './held-rates.js';
import { lowest } from './max-price.js';
import type { Market } from './model.js';
import { contextOf, mostOutput } from './size/output-bound.js';
import { nanosToRate, type Rate } from './rates.js';
import type { ToolLoop, ToolUse } from './server-tools.js';

const PLAIN = {
  isPriority: false,
  buysLongContext: false,
  buysCacheHour: false,
  buysLongCache: false,
  hasImages: false,
  hasSound: false,
  speaks: false,
};

/** One model's part in a loop. */
export interface Turns {
  /** The cost of a turn whose prompt has grown by this much. */
  costOf: (grownTokens: number) => Rate;
  outputTokens: number;
  /** Known if the upstream obeys the stop conditions. It bounds what a sum of money can have bought. */
  cheapestOutput: Rate | undefined;
  searchFee: Rate;
  longestPromptTokens: number;
}

/** The most that an advisor's answer, or any other tool's, adds to the prompt. */
export function tokensPerUse({ tools }: ToolLoop, market: Market, allowances: PricingSettings): number {
  return tools.reduce(
    (most, { tokens, advisor }) => Math.max(most, advisor ? adviceTokens(advisor, market, allowances) : tokens),
    0,
  );
}

export function feePerUse({ tools }: ToolLoop, turns: Turns, market: Market, allowances: PricingSettings): Rate {
  return tools.reduce((most, tool) => largest(most, feeOf(tool, turns, market, allowances)), 0n);
}

/** What a loop adds to the cost of the first turn: the lesser of what its steps allow, and what its spending limit does. */
export function loopCost(loop: ToolLoop, turns: Turns, market: Market, allowances: PricingSettings): Rate {
  const { steps, uses } = loop;
  const { costOf, outputTokens, cheapestOutput } = turns;
  const useTokens = tokensPerUse(loop, market, allowances);
  const fee = feePerUse(loop, turns, market, allowances);
  const resultTokens = (afterSteps: number): number => (afterSteps + uses - steps) * useTokens;
  const laterTurns = Array.from({ length: steps }, (_, index) =>
    costOf(resultTokens(index + 1) + (index + 1) * outputTokens),
  );
  const bySteps = sum(laterTurns) + BigInt(uses) * fee;
  if (cheapestOutput === undefined) return bySteps;

  // The limit is passed in one turn, whose tools still run, and then one more turn is made.
  const spend = nanosToRate(loop.spendNanos);
  const written = Math.min((steps - 1) * outputTokens, cheapestOutput > 0n ? Number(spend / cheapestOutput) : Infinity);
  const lastTwo = costOf(resultTokens(steps - 1) + written) + costOf(resultTokens(steps) + written + outputTokens);
  return lowest(bySteps, spend + lastTwo - costOf(0) + BigInt(Math.min(uses, uses - steps + 2)) * fee);
}

type Advisor = NonNullable<ToolUse['advisor']>;

function adviceTokens({ model: name, maxOutputTokens }: Advisor, market: Market, allowances: PricingSettings): number {
  const model = isText(name) ? market.find(name) : undefined;
  if (maxOutputTokens !== undefined || !model?.prices) return maxOutputTokens ?? allowances.default_max_tokens;
  const candidate = { model: { ...model, prices: model.prices }, offers: market.offersOf(model.listedId) };
  return mostOutput(candidate, allowances.default_max_tokens);
}

function feeOf({ searches, advisor }: ToolUse, turns: Turns, market: Market, allowances: PricingSettings): Rate {
  if (!advisor) return BigInt(searches) * turns.searchFee;
  const model = isText(advisor.model) ? market.find(advisor.model) : undefined;
  if (!model?.prices) return nanosToRate(allowances.advisor_fee_usd);
  const candidate = { model: { ...model, prices: model.prices }, offers: market.offersOf(model.listedId) };
  const promptTokens = Math.min(turns.longestPromptTokens, contextOf(candidate));
  const rates = heldRates(candidate, promptTokens, PLAIN, {}, allowances);
  return BigInt(promptTokens) * rates.input + BigInt(adviceTokens(advisor, market, allowances)) * rates.output;
}
