import { z } from 'zod';
import type { BudgetView, Period } from './budgets.js';
import type { KeyView } from '../people/identity.js';
import { formatUsd, type Nanos } from '../basics/money.js';

const RESETS: Record<Period, string | null> = { day: 'daily', week: 'weekly', month: 'monthly', total: null };

/** OpenRouter's clients require these, and they mean nothing here. */
const NOT_APPLICABLE = {
  byok_usage: 0,
  byok_usage_daily: 0,
  byok_usage_weekly: 0,
  byok_usage_monthly: 0,
  include_byok_in_limit: true,
  organization_id: null,
  workspace_id: null,
  allowed_data_regions: [],
  free_model_daily_requests: { limit: -1, remaining: -1, used: 0 },
  is_free_tier: false,
  is_management_key: false,
  is_provisioning_key: false,
  rate_limit: { requests: -1, interval: '10s', note: 'Sluice queues calls instead of limiting their rate.' },
};

export const keyStatusSchema = z
  .object({
    data: z.looseObject({
      label: z.string(),
      creator_user_id: z.string(),
      expires_at: z.string().nullable(),
      limit: z.number().nullable().describe('Of the budget that has least left, which others may share'),
      limit_remaining: z.number().nullable(),
      limit_reset: z.string().nullable(),
      usage: z.number().describe("This key's own"),
      usage_daily: z.number(),
      usage_weekly: z.number(),
      usage_monthly: z.number(),
    }),
  })
  .meta({ id: 'KeyStatus', description: 'Amounts are US dollars, as numbers' });
export type KeyStatus = z.infer<typeof keyStatusSchema>;

export function keyStatus(key: KeyView, budgets: BudgetView[], spent: Record<Period, Nanos>): KeyStatus {
  const [binding] = budgets
    .filter(({ enforcement }) => enforcement === 'hard')
    .sort((a, b) => Number(a.remaining_usd) - Number(b.remaining_usd));
  const usd = (period: Period): number => Number(formatUsd(spent[period]));
  return {
    data: {
      label: key.name ?? key.id,
      creator_user_id: key.user,
      expires_at: key.expires_at,
      limit: binding ? Number(binding.limit_usd) : null,
      limit_remaining: binding ? Number(binding.remaining_usd) : null,
      limit_reset: binding ? RESETS[binding.period] : null,
      usage: usd('total'),
      usage_daily: usd('day'),
      usage_weekly: usd('week'),
      usage_monthly: usd('month'),
      ...NOT_APPLICABLE,
    },
  };
}
