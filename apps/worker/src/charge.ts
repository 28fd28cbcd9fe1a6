import type { Nanos } from '@sluice/contracts';
import type { Settlement } from '@sluice/jobs';
import { tokenCost } from '@sluice/pricing';
import type { Plan } from '@sluice/routing';
import type { Billing, CallFacts, Outcome } from '@sluice/upstream';

export interface ChargedCall {
  job: { id: string };
  attempt: number;
  outcome: Outcome;
  facts: CallFacts;
  costNanos: Nanos | undefined;
  rawOutput?: string;
}

export function chargeFor({ job, attempt, outcome, facts, costNanos, rawOutput }: ChargedCall): Settlement {
  return { jobId: job.id, attempt, facts, costNanos, failure: outcome.failure, rawOutput };
}

/** What a call cost. Undefined if that is unknown, in which case its hold is charged. */
export function costOf(billing: Billing, { usage, model }: CallFacts, { models, hasFees }: Plan): Nanos | undefined {
  if (usage?.costNanos !== undefined) return usage.costNanos;
  if (billing === 'nothing') return 0n;
  if (billing === 'fees') return hasFees ? undefined : 0n;
  if (billing === 'unknown' || !usage) return undefined;
  // Billing follows the model that answered. If that is none of ours by name, it may have been any of them.
  const answered = models.filter(({ id }) => id === model);
  const costs = (answered.length > 0 ? answered : models).map(({ prices }) => tokenCost(usage, prices));
  return costs.reduce((dearest, cost) => (cost > dearest ? cost : dearest));
}
