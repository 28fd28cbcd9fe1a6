import { z } from 'zod';
import { usdSchema } from '../basics/money.js';
import { daySchema } from '../money/usage.js';

export const laneSchema = z.enum(['direct', 'economy']);
export type Lane = z.infer<typeof laneSchema>;

/** How the economy lane gets a lower price: in an upstream batch, or by a call at the flex tier. */
export const serviceSchema = z.enum(['batch', 'flex']);
export type Service = z.infer<typeof serviceSchema>;

/** Why a job of the economy lane runs directly. */
const DIRECT_REASONS = {
  no_variant: 'The upstream has no batch or flex price for this model.',
  not_cheaper: "The model's batch price is no lower than its direct one.",
  unsupported_request: "The request uses something that the upstream's batch service does not take.",
  zero_retention: 'The upstream would keep the content, which the route, the request or the department forbids.',
  provider_rules: "The upstream's batch service cannot be bound to the provider rules or the price limit.",
  too_little_time: 'There is too little time left to wait for the upstream.',
  deadline: 'The batch could wait no longer for the upstream, and still finish by its time.',
  upstream_refused: 'The upstream did not accept a batch with this request.',
  upstream_failed: "The request failed in the upstream's batch service.",
  upstream_expired: 'The upstream did not finish its batch in time.',
  flex_failed: 'The request failed at the flex tier.',
};
export type DirectReason = keyof typeof DIRECT_REASONS;

export const directReasonSchema = z
  .object({ code: z.enum(Object.keys(DIRECT_REASONS) as DirectReason[]), message: z.string() })
  .meta({ id: 'DirectReason' });

export function directReasonView(code: string | null): z.infer<typeof directReasonSchema> | null {
  return code === null ? null : { code: code as DirectReason, message: DIRECT_REASONS[code as DirectReason] };
}

const costsSchema = z.object({ likely_usd: usdSchema, worst_case_usd: usdSchema });

export const laneEstimatesSchema = z.object({
  direct: costsSchema,
  economy: costsSchema.extend({
    qualifying_requests: z.number(),
    direct_reasons: z
      .array(z.object({ ...directReasonSchema.shape, requests: z.number() }))
      .describe('Why the others would run directly'),
  }),
});
export type LaneEstimates = z.infer<typeof laneEstimatesSchema>;

export const savingsQuerySchema = z.object({ from: daySchema, to: daySchema.describe('Included') });
export type SavingsQuery = z.infer<typeof savingsQuerySchema>;

export const missedSavingsSchema = z
  .object({
    object: z.literal('missed_savings'),
    could_have_saved_usd: usdSchema.describe('An estimate, for the lines of batches that took the direct lane'),
  })
  .meta({ id: 'MissedSavings' });
export type MissedSavingsView = z.infer<typeof missedSavingsSchema>;
