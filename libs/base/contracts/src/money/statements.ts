import { z } from 'zod';
import { usdSchema } from '../basics/money.js';
import { chargebackQuerySchema } from './usage.js';

export const statementAddressSchema = chargebackQuerySchema.pick({ month: true });
export const statementFormatSchema = z.object({ format: z.enum(['csv', 'xlsx']).default('csv') });

const amounts = {
  cost_usd: usdSchema.describe('In whole cents'),
  unconfirmed_usd: usdSchema.describe('The part of the cost that may still be corrected'),
};
const department = {
  department: z.string(),
  department_name: z.string().nullable(),
  cost_centre: z.string().nullable(),
  labels: z.record(z.string(), z.string()),
};

export const statementSchema = z
  .object({
    object: z.literal('statement'),
    month: z.string(),
    time_zone: z.string(),
    has_ended: z.boolean(),
    total: z.object({ ...amounts, exact_usd: usdSchema }),
    lines: z.array(z.object({ ...department, upstream: z.string(), ...amounts })),
    departments: z.array(z.object({ ...department, ...amounts })),
    cost_centres: z.array(z.object({ cost_centre: z.string().nullable(), ...amounts })),
    upstreams: z.array(z.object({ upstream: z.string(), ...amounts })),
    bill: z
      .object({
        days: z.number().describe('How many days were compared'),
        ledger_usd: usdSchema,
        billed_usd: usdSchema,
        difference_usd: usdSchema.describe('Billed less ledger'),
        unexplained_usd: usdSchema.describe('Without what calls in flight or unconfirmed charges can explain'),
      })
      .nullable()
      .describe("OpenRouter's, by days in UTC"),
  })
  .meta({ id: 'Statement' });
export type StatementView = z.infer<typeof statementSchema>;
