import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { labelSchema } from '../basics/validation.js';
import { budgetSchema } from './budgets.js';

const REQUEST_STATUSES = ['open', 'approved', 'declined'] as const;

export const budgetRequestInputSchema = z.strictObject({
  budget: labelSchema(300).describe('The id of a budget that applies to you, as scope/subject/period'),
  amount_usd: usdInputSchema.refine((nanos) => nanos > 0n, 'Must be more than 0'),
  note: labelSchema(500).optional(),
});
export type BudgetRequestInput = z.infer<typeof budgetRequestInputSchema>;

export const budgetRequestQuerySchema = pageQuerySchema.extend({ status: z.enum(REQUEST_STATUSES).optional() });
export type BudgetRequestQuery = z.infer<typeof budgetRequestQuerySchema>;

export const budgetRequestSchema = z
  .object({
    id: z.string(),
    object: z.literal('budget_request'),
    user: z.string(),
    department: z.string(),
    budget: z.string(),
    budget_name: z.string(),
    amount_usd: usdSchema,
    shortfall_usd: usdSchema.nullable().describe('What a refused or waiting call lacked when this was asked for'),
    budget_now: budgetSchema
      .pick({ limit_usd: true, remaining_usd: true, resets_at: true })
      .nullable()
      .describe(
        'While the request is open, and the budget exists. An approval lasts until `resets_at`, or else for good',
      ),
    note: z.string().nullable(),
    status: z.enum(REQUEST_STATUSES),
    may_decide: z.boolean().describe('Whether you may approve or decline it'),
    decided_by: z.string().nullable(),
    decided_at: z.string().nullable(),
    created_at: z.string(),
  })
  .meta({ id: 'BudgetRequest' });
export type BudgetRequestView = z.infer<typeof budgetRequestSchema>;

export const allowanceSchema = z
  .object({
    data: z
      .array(
        budgetSchema.extend({
          name: z.string(),
          shortfall_usd: usdSchema
            .nullable()
            .describe("Set if one of the user's calls was refused or waits, and would still not fit"),
        }),
      )
      .describe("Those of the user, their keys, their department and the organisation, and any tag's that stops them"),
    binding: z
      .string()
      .nullable()
      .describe('One that stops a call, or else the hard one with the least left, apart from those of single keys'),
  })
  .meta({ id: 'Allowance' });
export type AllowanceView = z.infer<typeof allowanceSchema>;
