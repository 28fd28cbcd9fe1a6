import { z } from 'zod';
import { nowMs } from '../basics/clock.js';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { isTagSubject } from './tags.js';
import { instantSchema, slugSchema } from '../basics/validation.js';

export const SCOPES = ['organization', 'department', 'user', 'key'] as const;
export const PERIODS = ['day', 'week', 'month', 'total'] as const;
export type Period = (typeof PERIODS)[number];

/** The subject of every budget whose scope is the organisation. */
export const ORGANIZATION = 'default';

const BUDGET_SCOPES = [...SCOPES, 'tag'] as const;
export type BudgetScope = (typeof BUDGET_SCOPES)[number];

const ENFORCEMENTS = ['hard', 'alert'] as const;
export type Enforcement = (typeof ENFORCEMENTS)[number];

function checkSubject({ scope, subject }: { scope: string; subject: string }, context: z.RefinementCtx): void {
  const message =
    scope === 'tag'
      ? !isTagSubject(subject) && 'Expected {department}:{name}={value}, such as research:session=*'
      : slugSchema.safeParse(subject).error?.issues[0]?.message;
  if (message) context.addIssue({ code: 'custom', path: ['subject'], message });
}

const addressShape = {
  subject: z
    .string()
    .describe('"default" for the organisation; a slug; a key id; or for a tag {department}:{name}={value}'),
  period: z.enum(PERIODS),
};

export const budgetAddressSchema = z
  .object({ scope: z.enum(BUDGET_SCOPES), ...addressShape })
  .superRefine(checkSubject);
export type BudgetAddress = z.infer<typeof budgetAddressSchema>;

/** A batch's cap is a budget too, but it is set through its batch. */
const anyScopeSchema = z.enum([...BUDGET_SCOPES, 'batch']);
const anyAddressSchema = z.object({ scope: anyScopeSchema, ...addressShape }).superRefine(checkSubject);
export type AnyBudgetAddress = z.infer<typeof anyAddressSchema>;

export function budgetId({ scope, subject, period }: AnyBudgetAddress): string {
  return `${scope}/${subject}/${period}`;
}

/** A tag's value may hold slashes. */
export function parseBudgetId(id: string): AnyBudgetAddress | undefined {
  const [scope, ...rest] = id.split('/');
  return anyAddressSchema.safeParse({ scope, period: rest.pop(), subject: rest.join('/') }).data;
}

export const alertPercentsSchema = z.array(z.number().int().min(1).max(100)).max(10);

export const budgetInputSchema = z.strictObject({
  limit_usd: usdInputSchema,
  alert_percents: alertPercentsSchema.nullish().describe('Left out, they stay as they are; null restores the default'),
  enforcement: z
    .enum(ENFORCEMENTS)
    .optional()
    .describe('`alert` warns, and refuses nothing. Left out, a new budget is hard, and another stays as it is'),
});
export type BudgetInput = z.infer<typeof budgetInputSchema>;

export const budgetChangeSchema = budgetInputSchema.extend({
  limit_usd: usdInputSchema.optional().describe('Left out, the limit stays as it is, and so does its being a default'),
});
export type BudgetChange = z.infer<typeof budgetChangeSchema>;

const increaseShape = { amount_usd: usdSchema, expires_at: z.string() };

export const budgetSchema = z
  .object({
    id: z.string(),
    object: z.literal('budget'),
    scope: anyScopeSchema,
    subject: z.string(),
    period: z.enum(PERIODS),
    limit_usd: usdSchema.describe('With its increases'),
    base_limit_usd: usdSchema,
    increase: z.object(increaseShape).nullable().describe('The sum of its increases, until the first of them ends'),
    increases: z.array(z.object({ id: z.string(), ...increaseShape })),
    status: z
      .enum(['on_track', 'running_low', 'runs_out', 'used_up', 'shut_off'])
      .describe('`used_up` from 98%. `running_low` from 80%, if it never resets. `shut_off` at a limit of zero'),
    enforcement: z.enum(ENFORCEMENTS),
    inherited: z.boolean().describe("It is the department's default for its users, or a tag's budget for each value"),
    forecast_usd: usdSchema.nullable().describe("The spend at the period's end, at the pace so far"),
    runs_out_at: z.string().nullable().describe('When that pace reaches the limit, if within the period'),
    spent_usd: usdSchema,
    held_usd: usdSchema,
    remaining_usd: usdSchema,
    resets_at: z.string().nullable(),
    alert_percents: alertPercentsSchema,
  })
  .meta({ id: 'Budget' });
export type BudgetView = z.infer<typeof budgetSchema>;

export const increaseSchema = z.strictObject({
  amount_usd: usdInputSchema,
  expires_at: instantSchema.refine((at) => at.getTime() > nowMs(), 'Must be in the future'),
});
export type IncreaseInput = z.infer<typeof increaseSchema>;

export const defaultAddressSchema = z.object({ department: slugSchema, period: z.enum(PERIODS) });
export type DefaultAddress = z.infer<typeof defaultAddressSchema>;

export const budgetDefaultInputSchema = budgetInputSchema.pick({ limit_usd: true });
export const budgetDefaultSchema = defaultAddressSchema
  .extend({ limit_usd: usdSchema.nullable() })
  .meta({ id: 'BudgetDefault' });
export type BudgetDefaultView = z.infer<typeof budgetDefaultSchema>;

export const accountQuerySchema = z.object({
  scope: z.enum(SCOPES),
  parent: slugSchema.optional().describe('For users their department, and for keys their user'),
  period: z.enum(PERIODS).default('month'),
  after: slugSchema.optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
});
export type AccountQuery = z.infer<typeof accountQuerySchema>;

export const accountSchema = z
  .object({
    id: z.string().describe('The subject'),
    object: z.literal('account'),
    scope: z.enum(SCOPES),
    name: z.string().nullable(),
    spent_usd: usdSchema,
    held_usd: usdSchema,
    forecast_usd: usdSchema.nullable(),
    budgets: z.array(budgetSchema).describe('Of every period'),
    default_user_limit_usd: usdSchema.nullable(),
    stopped_by: z
      .string()
      .nullable()
      .describe(
        "Names a hard budget that has nothing left for it, or that has stopped one of this user's or key's calls",
      ),
    waiting_jobs: z.number().describe('For any of its budgets'),
  })
  .meta({ id: 'Account' });
export type AccountView = z.infer<typeof accountSchema>;
