import { z } from 'zod';
import { usdInputSchema, usdSchema } from './money.js';
import { slugSchema } from './validation.js';

export const SCOPES = ['organization', 'department', 'user', 'key'] as const;
export const PERIODS = ['day', 'week', 'month', 'total'] as const;
export type Scope = (typeof SCOPES)[number];
export type Period = (typeof PERIODS)[number];

/** The subject of every budget whose scope is the organisation. */
export const ORGANIZATION = 'default';

export const budgetAddressSchema = z.object({
  scope: z.enum(SCOPES),
  subject: slugSchema.describe('"default" for the organisation; else a slug, or a key id'),
  period: z.enum(PERIODS),
});
export type BudgetAddress = z.infer<typeof budgetAddressSchema>;

/** A batch's cap is a budget too, but it is set through its batch. */
const anyAddressSchema = budgetAddressSchema.extend({ scope: z.enum([...SCOPES, 'batch']) });
export type AnyBudgetAddress = z.infer<typeof anyAddressSchema>;

export function budgetId({ scope, subject, period }: AnyBudgetAddress): string {
  return `${scope}/${subject}/${period}`;
}

export function parseBudgetId(id: string): AnyBudgetAddress | undefined {
  const [scope, subject, period] = id.split('/');
  return anyAddressSchema.safeParse({ scope, subject, period }).data;
}

export const alertPercentsSchema = z.array(z.number().int().min(1).max(100)).max(10);

export const budgetInputSchema = z.strictObject({
  limit_usd: usdInputSchema,
  alert_percents: alertPercentsSchema.nullish().describe('Left out, they stay as they are; null restores the default'),
});
export type BudgetInput = z.infer<typeof budgetInputSchema>;

export const budgetSchema = z
  .object({
    id: z.string(),
    object: z.literal('budget'),
    scope: anyAddressSchema.shape.scope,
    subject: z.string(),
    period: z.enum(PERIODS),
    limit_usd: usdSchema,
    spent_usd: usdSchema,
    held_usd: usdSchema,
    remaining_usd: usdSchema,
    resets_at: z.string().nullable(),
    alert_percents: alertPercentsSchema,
  })
  .meta({ id: 'Budget' });
export type BudgetView = z.infer<typeof budgetSchema>;
