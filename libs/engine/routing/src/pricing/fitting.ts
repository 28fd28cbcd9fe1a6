// What to do, or to say, when a hold is more than a budget has left.
import { formatUsd, type HoldTermName, type Nanos } from '@sluice/contracts';
import type { Hold } from './hold.js';
import { ROOM_FOR_ANSWER_TOKENS } from './size/output-bound.js';

/** A cap is looked for below this, if a request has none. */
const MAX_CAP_TOKENS = 2 ** 20;

const TERMS: Record<HoldTermName, [what: string, remedy: string]> = {
  input: ['the input', 'A shorter prompt or a cheaper model'],
  output: ['the output', 'A cheaper model'],
  server_tools: ['the further turns that server tools can take', 'A lower max_uses, or no server tools,'],
  compaction: ['compacting the conversation', 'A request without compaction'],
  fees: ['the fees of searches and files', 'Fewer of those'],
  allowance: ["an admin's allowance for this model or preset", 'Another one'],
  overrun: ['what this model has lately cost beyond its holds', 'Another model'],
};

/** The hold with the highest output cap that the money covers, if there is one from `leastTokens` up. */
function withinMoney(hold: Hold, leftNanos: Nanos, leastTokens: number): Hold | undefined {
  if (leastTokens >= hold.capTokens) return undefined;
  let best = hold.withCap(leastTokens);
  if (best.amountNanos > leftNanos) return undefined;
  for (let tooMany = Math.min(hold.capTokens, MAX_CAP_TOKENS); tooMany - best.capTokens > 1;) {
    const tried = hold.withCap(Math.floor((best.capTokens + tooMany) / 2));
    if (tried.amountNanos <= leftNanos) best = tried;
    else tooMany = tried.capTokens;
  }
  return best;
}

/** The hold with a lower cap of Sluice's own, if that makes it fit and still leaves room for an answer. */
export function fitHold(hold: Hold, leftNanos: Nanos): Hold | undefined {
  if (!hold.addedCap || hold.amountNanos <= leftNanos) return undefined;
  // A budget of one stands for reasoning that has none.
  return withinMoney(hold, leftNanos, ROOM_FOR_ANSWER_TOKENS + (hold.reasoningTokens > 1 ? hold.reasoningTokens : 0));
}

/** Names the largest term, and what would fit. `capField` is the request's name for its output cap. */
export function adviceFor(hold: Hold, leftNanos: Nanos, capField: string | undefined): string {
  const [term] = hold.terms.toSorted((a, b) => Number(b.nanos - a.nanos));
  if (!term) return '';
  const [what, remedy] = TERMS[term.name];
  const tokens = term.tokens === undefined ? '' : ` (up to ${term.tokens.toLocaleString('en-US')} tokens)`;
  const largest = `The largest part is $${formatUsd(term.nanos)} for ${what}${tokens}.`;
  const fitting = capField === undefined ? undefined : withinMoney(hold, leftNanos, hold.reasoningTokens + 1);
  if (fitting) return `${largest} It would fit with ${capField ?? ''} of ${fitting.capTokens} or less.`;
  return `${largest} ${remedy} may fit.`;
}
