import type { IncomingHttpHeaders } from 'node:http';
import { type Bill, DAY_MS } from './bill.js';
import type { SimulatorSettings } from './settings.js';

/** Any key is accepted, and has a bill of its own. */
export function keyIn(headers: IncomingHttpHeaders): string {
  return headers.authorization?.replace(/^Bearer /i, '') ?? String(headers['x-api-key'] ?? '');
}

/** Null if the key has no limit. A limit never resets. */
export function remainingUsd(key: string, bill: Bill, { keyLimitsUsd }: SimulatorSettings): number | null {
  const limitUsd = Object.hasOwn(keyLimitsUsd, key) ? keyLimitsUsd[key] : undefined;
  return limitUsd === undefined ? null : Math.max(0, Math.round(limitUsd * 1e9) - bill.spentNanos(key)) / 1e9;
}

function tightestBudget(key: string, bill: Bill, settings: SimulatorSettings): object | undefined {
  const { workspaceLimitUsd: limitUsd } = settings;
  const leftUsd = limitUsd - bill.totalNanos / 1e9;
  if (limitUsd === 0 || leftUsd > (remainingUsd(key, bill, settings) ?? Infinity)) return undefined;
  return { scope: 'workspace', limit_usd: limitUsd, spend_usd: bill.totalNanos / 1e9, remaining_usd: leftUsd };
}

/** Periods are in UTC, and a week begins on Monday. */
export function keyListing(key: string, bill: Bill, settings: SimulatorSettings): object {
  const now = new Date();
  const periodStartsMs = {
    usage: 0,
    usage_daily: now.getTime(),
    usage_weekly: now.getTime() - ((now.getUTCDay() + 6) % 7) * DAY_MS,
    usage_monthly: Date.UTC(now.getUTCFullYear(), now.getUTCMonth()),
  };
  const usage = Object.entries(periodStartsMs).flatMap(([name, sinceMs]): [string, number][] => [
    [name, bill.spentNanos(key, sinceMs) / 1e9],
    [`byok_${name}`, 0],
  ]);
  const remaining = remainingUsd(key, bill, settings);
  return {
    ...Object.fromEntries(usage),
    label: 'simulator',
    creator_user_id: null,
    organization_id: null,
    workspace_id: null,
    allowed_data_regions: [],
    free_model_daily_requests: { limit: 1000, remaining: 1000, used: 0 },
    limit: remaining === null ? null : settings.keyLimitsUsd[key],
    limit_remaining: remaining,
    limit_reset: null,
    effective_budget: tightestBudget(key, bill, settings),
    include_byok_in_limit: false,
    is_free_tier: false,
    is_management_key: false,
    is_provisioning_key: false,
    rate_limit: { requests: -1, interval: '10s', note: 'This field is deprecated.' },
  };
}
