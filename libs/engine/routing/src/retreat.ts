import { CONTEXT_OVERFLOW, type Fault, OPENROUTER, upstreamErrorOf } from '@sluice/contracts';
import type { Plan } from './plan.js';
import type { Routing } from './routing.js';

/** No provider's maximum is known to be lower. */
const LEAST_CAP_TOKENS = 4096;
const NARROWING_PREFERENCES = ['only', 'order', 'ignore', 'zdr', 'data_collection', 'quantizations', 'max_price'];
const BLAMES_CAP = /max_(completion_|output_|new_)?tokens|(output|completion) tokens/i;

/**
 * The same call without what Sluice added to it, if that may be why the upstream refused it. Each retreat removes or
 * lowers something, so they come to an end, and none can cost more than the plan's hold.
 */
export function retreatFrom(plan: Plan, { request }: Routing, refusal: Fault): Plan | undefined {
  if (refusal.code !== 'upstream_rejected') return undefined;
  const { addedCap: cap, changes, upstream } = plan;
  const { message, status } = refusal;
  if (changes.stream_options !== undefined && /stream_options|include_usage/.test(message))
    return { ...plan, changes: { ...changes, stream_options: undefined } };
  if (upstream !== OPENROUTER && changes.max_tokens !== undefined && /support.*max_completion_tokens/is.test(message)) {
    const renamed = { ...changes, max_tokens: undefined, max_completion_tokens: changes.max_tokens };
    return { ...plan, addedCap: cap && { ...cap, fields: ['max_completion_tokens'] }, changes: renamed };
  }
  if (!cap) return undefined;
  const withCap = (tokens: number | undefined): Plan => ({
    ...plan,
    addedCap: tokens === undefined ? undefined : { ...cap, tokens },
    changes: { ...changes, ...Object.fromEntries(cap.fields.map((name) => [name, tokens])) },
  });
  const quotesCap = message.includes(String(cap.tokens));
  if (upstreamErrorOf(refusal).code === CONTEXT_OVERFLOW) {
    if (!cap.mayNotFit && !quotesCap) return undefined;
    // Less room than the cap is left in the context, so that now bounds the answer. A fallback could have more.
    const uncapped = withCap(undefined);
    return { ...uncapped, changes: { ...uncapped.changes, models: undefined } };
  }
  // The few providers that a caller has chosen may all write less than the model's best one.
  const isNarrowed = status === 404 && NARROWING_PREFERENCES.some((name) => request.provider?.[name] != null);
  const lower = Math.max(Math.floor(cap.tokens / 2), cap.reasoningTokens + LEAST_CAP_TOKENS);
  return lower < cap.tokens && (isNarrowed || BLAMES_CAP.test(message)) ? withCap(lower) : undefined;
}
