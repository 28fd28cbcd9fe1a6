import type { PricingSettings } from '@sluice/config';
import type { OutputBounds } from '@sluice/endpoints';
import type { Candidate } from '../held-rates.js';
import type { Capacity } from '../model.js';

export const CAP_PARAMETERS = ['max_tokens', 'max_completion_tokens'];

const LEAST_ANTHROPIC_REASONING_TOKENS = 1024;
/** A cap that leaves less than this beside a reasoning budget is raised by that budget. */
export const ROOM_FOR_ANSWER_TOKENS = 4096;

/** For a request with no output cap. */
export interface CapRules {
  defaultTokens: number;
  /** A route's limit, which holds even where it makes the request fail. */
  mostTokens: number;
  /** The upstream passes over a provider that lacks one of the request's parameters. */
  requiresParameters: boolean;
  /** False if the upstream would refuse the request for having a cap. */
  mayBeSent: boolean;
}

export interface AddedCap {
  tokens: number;
  /** It must stay above this. */
  reasoningTokens: number;
  /** The prompt's tokens are known only by a bound, so it may be too large for what is left of the context. */
  mayNotFit: boolean;
}

export function reasoningBudget({ reasoningTokens: asked }: OutputBounds, candidates: Candidate[]): number {
  const isRaised = asked > 0 && candidates.some(({ model }) => /^~?anthropic\//.test(model.id));
  return isRaised ? Math.max(asked, LEAST_ANTHROPIC_REASONING_TOKENS) : asked;
}

/** The most that any provider within reach has of something. Infinite if one does not say. */
function mostOf({ model, offers }: Candidate, amountOf: (capacity: Capacity) => number | undefined): number {
  return Math.max(...(offers ?? [model]).map((capacity) => amountOf(capacity) ?? Infinity));
}

export function contextOf(candidate: Candidate): number {
  return mostOf(candidate, ({ contextTokens = candidate.model.contextTokens }) => contextTokens);
}

/** With no cap at all. */
export function mostOutput(candidate: Candidate, defaultTokens: number): number {
  const tokens = mostOf(candidate, ({ maxOutputTokens = contextOf(candidate) }) => maxOutputTokens);
  return tokens < Infinity ? tokens : defaultTokens;
}

/** Undefined where any cap would make the request fail. The hold is then for all that the model can write. */
export function capToAdd(
  candidates: Candidate[],
  promptTokens: number,
  reasoningTokens: number,
  rules: CapRules,
): AddedCap | undefined {
  const contexts = candidates.map(contextOf);
  // The prompt's bound is several times its likely size, so a quarter of the context is always offered.
  const rooms = contexts.map((tokens) => Math.max(tokens - promptTokens, Math.ceil(tokens / 4)));
  const usual = Math.min(rules.defaultTokens, ...rooms);
  // A budget of one stands for reasoning that has none.
  const isCrowded = reasoningTokens > 1 && usual < reasoningTokens + ROOM_FOR_ANSWER_TOKENS;
  const maxima = candidates.flatMap((one) => [one.model.maxOutputTokens ?? Infinity, mostOutput(one, Infinity)]);
  const tokens = Math.min(usual + (isCrowded ? reasoningTokens : 0), ...maxima, rules.mostTokens);
  const wouldFail = !rules.mayBeSent || (isCrowded && tokens <= reasoningTokens);
  if (wouldFail && rules.mostTokens === Infinity) return undefined;
  return { tokens, reasoningTokens, mayNotFit: promptTokens + tokens > (contexts[0] ?? Infinity) };
}

/** What one choice can be billed for, under a cap that is infinite if none is sent. */
export function choiceTokens(
  candidate: Candidate,
  capTokens: number,
  { reasoningTokens, predictedTokens }: Pick<OutputBounds, 'reasoningTokens' | 'predictedTokens'>,
  rules: CapRules,
  allowances: PricingSettings,
): number {
  const { model, offers = [] } = candidate;
  const takesCap = ({ parameters }: Capacity): boolean =>
    parameters?.some((name) => CAP_PARAMETERS.includes(name)) ?? true;
  // OpenRouter drops a cap that a provider does not take.
  const isCapped = capTokens < Infinity && (rules.requiresParameters || (takesCap(model) && offers.every(takesCap)));
  const cap = Math.min(isCapped ? capTokens : mostOutput(candidate, rules.defaultTokens), contextOf(candidate));
  // Reasoning shares the cap, unless its own budget cannot fit in it. xAI's cap counts only the visible answer.
  const reasonsFreely = /^~?x-ai\//.test(model.id) && (model.parameters?.includes('reasoning') ?? true);
  const besideCap = Math.max(
    reasoningTokens >= cap ? reasoningTokens : 0,
    reasonsFreely ? Math.min(allowances.uncapped_reasoning_tokens, contextOf(candidate) - cap) : 0,
  );
  return cap + besideCap + predictedTokens;
}
