import { budgetId, type BudgetView, formatUsd, largest, type Nanos } from '@sluice/contracts';
import type { Standing } from './admission.js';
import type { PeriodSpan } from './periods.js';
import { totalOf } from './increases/increase.js';

/** The first minutes of a period say too little to be scaled up by thousands. */
const LEAST_ELAPSED_SHARE = 0.05;

/** The spend at the period's end, if it goes on at its pace so far. */
export function forecast(
  spentNanos: Nanos,
  { beganAt, resetsAt }: Pick<PeriodSpan, 'beganAt' | 'resetsAt'>,
  now: Date,
): Nanos | null {
  if (!beganAt || !resetsAt) return null;
  const elapsed = (now.getTime() - beganAt.getTime()) / (resetsAt.getTime() - beganAt.getTime());
  return (spentNanos * 1_000_000n) / BigInt(Math.round(Math.max(elapsed, LEAST_ELAPSED_SHARE) * 1_000_000));
}

function runsOutAt(
  { spentNanos, limitNanos, resetsAt }: Standing,
  forecastNanos: Nanos | null,
  now: Date,
): Date | null {
  if (!resetsAt || forecastNanos === null || forecastNanos <= limitNanos || spentNanos >= limitNanos) return null;
  const share = Number(limitNanos - spentNanos) / Number(forecastNanos - spentNanos);
  return new Date(now.getTime() + share * (resetsAt.getTime() - now.getTime()));
}

function statusOf({ limitNanos, spentNanos, resetsAt }: Standing, runsOut: Date | null): BudgetView['status'] {
  if (limitNanos === 0n) return 'shut_off';
  // Holds stop spending just short of the limit, so nearly all counts as all.
  if (spentNanos * 100n >= limitNanos * 98n) return 'used_up';
  if (runsOut) return 'runs_out';
  return resetsAt === null && spentNanos * 100n >= limitNanos * 80n ? 'running_low' : 'on_track';
}

export function budgetView(standing: Standing, now: Date): BudgetView {
  const { scope, subject, period, limitNanos, increases, spentNanos, heldNanos, resetsAt } = standing;
  const forecastNanos = forecast(spentNanos, standing, now);
  const runsOut = runsOutAt(standing, forecastNanos, now);
  const increaseNanos = totalOf(increases);
  return {
    id: budgetId(standing),
    object: 'budget',
    scope,
    subject,
    period,
    limit_usd: formatUsd(limitNanos),
    spent_usd: formatUsd(spentNanos),
    held_usd: formatUsd(heldNanos),
    remaining_usd: formatUsd(largest(limitNanos - spentNanos - heldNanos)),
    resets_at: resetsAt?.toISOString() ?? null,
    base_limit_usd: formatUsd(limitNanos - increaseNanos),
    increase: increases[0]
      ? { amount_usd: formatUsd(increaseNanos), expires_at: increases[0].until.toISOString() }
      : null,
    increases: increases.map(({ id, nanos, until }) => ({
      id,
      amount_usd: formatUsd(nanos),
      expires_at: until.toISOString(),
    })),
    status: statusOf(standing, runsOut),
    enforcement: standing.enforcement,
    inherited: standing.inherited,
    forecast_usd: forecastNanos === null ? null : formatUsd(forecastNanos),
    runs_out_at: runsOut?.toISOString() ?? null,
    alert_percents: standing.alertPercents,
  };
}
