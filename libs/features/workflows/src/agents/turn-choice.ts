import type { Nanos } from '@sluice/contracts';
import type { PreparedCall } from '../advance/step-calls.js';
import type { AgentState, StepStates } from '../state/step-states.js';
import type { Variant } from './conversation.js';

// Chooses an agent's next turn so that the run's cap always has room for a last one. Each agent that has begun keeps
// that much of the cap, and while a turn is on its way, that turn's worst case too.

/** A new agent begins only with this many times what it needs, so that those under way can go on. */
const NEWCOMER_FACTOR = 3n;
const SHORTER_RESULTS = [2000, 200];

export interface Choice {
  call: PreparedCall;
  /** What the agent's state becomes. */
  terms: Pick<AgentState, 'lastBy' | 'turnNanos' | 'lastNanos'>;
}

export interface Purse {
  /** Of the cap, what is neither spent nor kept by other agents. */
  roomNanos: Nanos;
  hasOthers: boolean;
  /** Another agent's turn will soon give back what it has not cost. */
  hasTurnsOnTheirWay: boolean;
}

export function purseOf(states: StepStates, own: AgentState, unspentNanos: Nanos): Purse {
  const others = [...states.values()]
    .flatMap(({ agents = {} }) => Object.values(agents))
    .filter((other) => other !== own && (other.turn > 0 || !other.isDue));
  const kept = others.reduce(
    (nanos, { turnNanos = 0, lastNanos = 0 }) => nanos + BigInt(turnNanos) + BigInt(lastNanos),
    0n,
  );
  return {
    roomNanos: unspentNanos - kept,
    hasOthers: others.length > 0,
    hasTurnsOnTheirWay: others.some(({ turnNanos }) => turnNanos !== undefined),
  };
}

/** From the whole last turn down to the least that is still an answer. A first turn has nothing to cut but its answer. */
function* lastTurns(
  turn: number,
  { capTokens, fullTokens, leastTokens }: Record<`${'cap' | 'full' | 'least'}Tokens`, number>,
): Generator<Variant> {
  const full = { isLast: true, capTokens: fullTokens < capTokens ? fullTokens : undefined };
  yield { isLast: true };
  if (full.capTokens !== undefined) yield full;
  if (turn === 0) return;
  for (const resultLength of SHORTER_RESULTS) yield { ...full, resultLength };
  if (!Number.isFinite(fullTokens)) return;
  for (let tokens = fullTokens >> 1; tokens >= leastTokens; tokens >>= 1)
    yield { isLast: true, resultLength: SHORTER_RESULTS.at(-1), capTokens: tokens };
}

/** Undefined if it should wait for other agents. `purse` is undefined where the run has no cap. */
export async function chooseTurn(
  { turn, lastBy }: AgentState,
  plain: PreparedCall,
  purse: Purse | undefined,
  prepare: (variant: Variant) => Promise<PreparedCall>,
): Promise<Choice | undefined> {
  // An answer that is reused costs nothing.
  if (!purse || plain.fault || !plain.quote || plain.reusedJobId !== undefined)
    return { call: plain, terms: { lastBy } };
  const { roomNanos, hasOthers, hasTurnsOnTheirWay } = purse;
  const isNewcomer = turn === 0 && hasOthers;
  const fitting = (call: PreparedCall): Choice | undefined => {
    if (call.fault || !call.quote) return undefined;
    const [turnNanos, lastNanos] = [call.quote.turnNanos, lastBy ? 0n : call.quote.lastNanos];
    if ((turnNanos + lastNanos) * (isNewcomer ? NEWCOMER_FACTOR : 1n) > roomNanos) return undefined;
    // A rerun finds it under the plain request, although that may then fit.
    return {
      call: { ...call, requestHash: plain.requestHash },
      terms: { lastBy, turnNanos: String(turnNanos), lastNanos: String(lastNanos) },
    };
  };
  const { capTokens, fullTokens } = plain.quote;
  const whole =
    fitting(plain) ??
    (fullTokens < capTokens
      ? fitting(await prepare({ isLast: lastBy !== undefined, capTokens: fullTokens }))
      : undefined);
  if (whole || isNewcomer || hasTurnsOnTheirWay) return whole;

  for (const variant of lastTurns(turn, plain.quote)) {
    const call = await prepare(variant);
    if (!call.fault && call.quote && call.quote.holdNanos <= roomNanos)
      return { call, terms: { lastBy: lastBy ?? 'cap', turnNanos: String(call.quote.holdNanos) } };
  }
  // It waits for a higher cap, as any call does, and can then go on with its tools.
  return { call: plain, terms: { lastBy } };
}
