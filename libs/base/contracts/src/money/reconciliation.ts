import { z } from 'zod';
import { usdSchema } from '../basics/money.js';

/** A key with less than this share of its own limit left is warned of. */
export const LOW_KEY_SHARE = 0.1;
/** So is a bill that is this much above the ledger. */
export const NOTABLE_DIFFERENCE_USD = '0.01';

export const reconciliationQuerySchema = z.object({
  after: z.iso
    .date()
    .refine((day) => day >= '2000', 'Expected a day after 1999')
    .optional(),
  limit: z.coerce.number().int().min(1).max(366).default(31),
  refresh: z
    .enum(['true', 'false'])
    .default('true')
    .describe('Whether to ask the upstream first, unless it was asked in the last five seconds'),
});
export type ReconciliationQuery = z.infer<typeof reconciliationQuerySchema>;

const keyReadingSchema = z.object({
  department: z.string().nullable().describe('Null for the key that departments share'),
  hint: z.string().describe("The key's last four characters"),
  upstream_usd: usdSchema,
  limit_usd: usdSchema.nullable().describe("The key's own, at the upstream"),
  remaining_usd: usdSchema.nullable(),
  read_at: z.string(),
});

export const reconciliationSchema = z
  .object({
    id: z.string(),
    object: z.literal('reconciliation'),
    upstream: z.string(),
    day: z.string().describe('In UTC'),
    ledger_usd: usdSchema,
    upstream_usd: usdSchema,
    difference_usd: usdSchema.describe(
      'Upstream less ledger, without what calls in flight or unconfirmed charges can explain',
    ),
    compared_at: z.string(),
    keys: z.array(keyReadingSchema),
  })
  .meta({ id: 'Reconciliation' });
export type ReconciliationView = z.infer<typeof reconciliationSchema>;
