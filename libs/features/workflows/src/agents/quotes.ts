import { ApiError, type Nanos } from '@sluice/contracts';
import { worstDirectNanos } from '@sluice/jobs';
import type { Planner, Routing } from '@sluice/routing';

/** What the engine leaves for an answer when it lowers a cap of its own. */
const ANSWER_TOKENS = 4096;
const LEAST_ANSWER_TOKENS = 16;
/** What a turn is taken to add to the conversation, once its results have been cut short. */
const GROWTH = { bytesPerToken: 4, mostTokens: 1000, bytes: 1000 };

/** What a turn needs of a run's cap. */
export interface Quote {
  /** To be claimed. */
  holdNanos: Nanos;
  /** At worst, with fallbacks and hedges. */
  turnNanos: Nanos;
  /** For a last turn after it. */
  lastNanos: Nanos;
  /** The output cap that it is held for, one that still gives a whole answer, and the least that gives any. */
  capTokens: number;
  fullTokens: number;
  leastTokens: number;
}

export async function quoteFor(planner: Planner, preview: Routing): Promise<Quote> {
  const routing = await (planner.confirm(preview) ?? preview);
  const plan = planner.plan(routing);
  const { capTokens, addedCap, reasoningTokens } = plan.hold;
  const thinkingTokens = reasoningTokens > 1 ? reasoningTokens : 0;
  const fullTokens = addedCap ? Math.min(capTokens, ANSWER_TOKENS + thinkingTokens) : capTokens;
  const paddingBytes = Math.min(capTokens, GROWTH.mostTokens) * GROWTH.bytesPerToken + GROWTH.bytes;
  let { hold } = plan;
  try {
    hold = planner.plan({ ...routing, paddingBytes }).hold;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
  }
  return {
    holdNanos: plan.holdNanos,
    turnNanos: worstDirectNanos(planner, routing, plan),
    lastNanos: (fullTokens < capTokens ? hold.withCap(fullTokens) : hold).amountNanos,
    ...{ capTokens, fullTokens, leastTokens: LEAST_ANSWER_TOKENS + thinkingTokens },
  };
}
