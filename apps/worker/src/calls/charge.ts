import { asArray, asObject, isObject, type Nanos } from '@sluice/contracts';
import type { Claimed, Settlement, Verdict } from '@sluice/jobs';
import { tokenCost } from '@sluice/routing/pricing';
import type { Plan } from '@sluice/routing';
import type { Billing, CallFacts, Outcome } from '@sluice/upstream';

export interface ChargedCall {
  job: { id: string };
  attempt: number;
  claimed?: Claimed;
  outcome: Outcome;
  facts: CallFacts;
  costNanos: Nanos | undefined;
  estimateNanos?: Nanos;
  rawOutput?: string;
}

/** With no verdict, the call is only charged. */
export function settlementOf(
  { job, attempt, claimed, outcome, facts, costNanos, estimateNanos, rawOutput }: ChargedCall,
  verdict: Verdict = { kind: 'charged', failure: outcome.failure },
  speaksFor?: number,
): Settlement {
  return { jobId: job.id, attempt, facts, costNanos, estimateNanos, rawOutput, verdict, speaksFor, claimed };
}

/** What a call cost. Undefined if that is unknown, in which case an estimate or its hold is charged. */
export function costOf(
  billing: Billing,
  { usage, model }: CallFacts,
  { models, hasFees, hold }: Plan,
): Nanos | undefined {
  if (usage?.costNanos !== undefined) return usage.costNanos;
  if (billing === 'nothing') return 0n;
  if (billing === 'fees') return hasFees ? undefined : 0n;
  if (billing === 'unknown' || !usage) return undefined;
  // Billing follows the model that answered. If that is none of ours by name, it may have been any of them.
  const answered = models.filter(({ id }) => id === model);
  const costs = (answered.length > 0 ? answered : models).map(({ prices }) =>
    tokenCost(usage, prices, hold.cacheLives),
  );
  return costs.reduce((dearest, cost) => (cost > dearest ? cost : dearest));
}

function textBytesIn(value: unknown): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  const members = isObject(value) ? Object.entries(value).filter(([name]) => name !== 'type' && name !== 'role') : [];
  return [...asArray(value), ...members.map(([, inner]) => inner)].reduce<number>(
    (sum, one) => sum + textBytesIn(one),
    0,
  );
}

/** What the model wrote in one event of a stream, which every format puts in a `delta`. */
export function writtenBytesIn(chunk: string): number {
  const { delta, choices } = asObject(JSON.parse(chunk));
  return textBytesIn([delta, ...asArray(choices).map((choice) => asObject(choice).delta)]);
}

/** For a stream that was stopped: its hold, less the output that it never came to write. A token is at least one byte. */
export function stoppedStreamCost({ hold }: Plan, writtenBytes: number, marginTokens: number): Nanos {
  const { nanos = 0n, tokens = 0 } = hold.terms.find(({ name }) => name === 'output') ?? {};
  const unwrittenTokens = tokens - writtenBytes - marginTokens;
  return hold.amountNanos - (unwrittenTokens > 0 ? (nanos * BigInt(unwrittenTokens)) / BigInt(tokens) : 0n);
}
