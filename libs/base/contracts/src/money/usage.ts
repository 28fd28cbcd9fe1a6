import { z } from 'zod';
import { usdSchema } from '../basics/money.js';
import { labelSchema } from '../basics/validation.js';

export const DIMENSIONS = ['day', 'department', 'user', 'key', 'model', 'route', 'tag_value'] as const;
export type Dimension = (typeof DIMENSIONS)[number];

const filterSchema = labelSchema(200).optional();
export const daySchema = z.iso.date().refine((day) => day >= '2000', 'Expected a day after 1999');

const reportQuerySchema = z.object({
  from: daySchema,
  to: daySchema.describe('Included'),
  group_by: z
    .string()
    .optional()
    .describe(`Any of ${DIMENSIONS.join(', ')}, with commas between`)
    .transform((names) => [...new Set(names?.split(',').filter(Boolean))])
    .pipe(z.array(z.enum(DIMENSIONS))),
  department: filterSchema,
  user: filterSchema,
  key: filterSchema,
  model: filterSchema,
  route: filterSchema,
  tag: labelSchema(300).optional().describe('Only calls that have this tag: a name, or name=value'),
  tag_value: filterSchema,
  top: z.coerce
    .number()
    .int()
    .min(1)
    .max(100)
    .optional()
    .describe('Keeps this many of the last group, the dearest, and sums the rest as "(others)"'),
  limit: z.coerce.number().int().min(1).max(10_000).default(1000),
});

function hasTagForValue({ tag, tag_value: value, group_by: groups }: Omit<UsageQuery, 'from' | 'to'>): boolean {
  return tag !== undefined || (value === undefined && !groups.includes('tag_value'));
}

export const usageQuerySchema = reportQuerySchema.refine(hasTagForValue, 'tag_value needs a tag');
export type UsageQuery = z.infer<typeof reportQuerySchema>;

export const ownUsageQuerySchema = reportQuerySchema
  .extend({
    from: daySchema.optional().describe('By default the first of the month of `to`'),
    to: daySchema.optional().describe('Included. By default today'),
  })
  .refine(hasTagForValue, 'tag_value needs a tag');
export type OwnUsageQuery = z.infer<typeof ownUsageQuerySchema>;

export const usageAmountsSchema = z.object({
  calls: z.number().describe('Attempts, failed ones too'),
  failures: z.number(),
  input_tokens: z.number(),
  output_tokens: z.number(),
  cost_usd: usdSchema,
  cache_hits: z.number(),
  saved_usd: usdSchema.describe('By the cache'),
  economy_saved_usd: usdSchema,
});
export type UsageAmounts = z.infer<typeof usageAmountsSchema>;

export const usageSchema = z
  .object({
    object: z.literal('usage'),
    data: z.array(usageAmountsSchema.extend({ group: z.record(z.string(), z.string()) })).describe('The dearest first'),
    total: usageAmountsSchema,
    key_names: z.record(z.string(), z.string()).describe('By id, for the keys in the groups'),
    has_more: z.boolean(),
  })
  .meta({ id: 'Usage' });
export type UsageView = z.infer<typeof usageSchema>;

export const ownUsageSchema = usageSchema.extend({ from: z.string(), to: z.string() }).meta({ id: 'OwnUsage' });
export type OwnUsageView = z.infer<typeof ownUsageSchema>;

export const tagListSchema = z.object({ data: z.array(z.string()) });

export const chargebackQuerySchema = z.object({
  month: z.string().regex(/^2\d{3}-(0[1-9]|1[0-2])$/, 'Expected a month such as 2027-01'),
  tag: filterSchema.describe('Splits each row by the values of this tag'),
});
export type ChargebackQuery = z.infer<typeof chargebackQuerySchema>;
