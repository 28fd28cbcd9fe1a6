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

export function budgetId({ scope, subject, period }: BudgetAddress): string {
  return `${scope}/${subject}/${period}`;
}

export function parseBudgetId(id: string): BudgetAddress | undefined {
  const [scope, subject, period] = id.split('/');
  return budgetAddressSchema.safeParse({ scope, subject, period }).data;
}

export const budgetInputSchema = z.strictObject({ limit_usd: usdInputSchema });
export type BudgetInput = z.infer<typeof budgetInputSchema>;

export const budgetSchema = z
  .object({
    id: z.string(),
    object: z.literal('budget'),
    scope: z.enum(SCOPES),
    subject: z.string(),
    period: z.enum(PERIODS),
    limit_usd: usdSchema,
    spent_usd: usdSchema,
    held_usd: usdSchema,
    remaining_usd: usdSchema,
    resets_at: z.string().nullable(),
  })
  .meta({ id: 'Budget' });
export type BudgetView = z.infer<typeof budgetSchema>;
