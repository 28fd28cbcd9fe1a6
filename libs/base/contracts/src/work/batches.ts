import { z } from 'zod';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { instantSchema, labelSchema, metadataSchema, webhookUrlSchema } from '../basics/validation.js';
import { ENDPOINTS } from '../models/inference.js';
import { laneEstimatesSchema, laneSchema } from './economy.js';
import { expiresAfterSchema } from './files.js';
import { budgetPolicySchema, validateOutputSchema } from './jobs.js';
import { waitingSchema } from './waiting.js';
import { pageQuerySchema } from '../basics/lists.js';

export const MAX_BATCH_LINES = 500_000;
export const MAX_LISTED_FAULTS = 100;
const MAX_SAMPLE_LINES = 200;

export const FINAL_BATCH_STATUSES = ['completed', 'failed', 'expired', 'cancelled'] as const;
const BATCH_STATUSES = ['validating', 'in_progress', 'finalizing', 'cancelling', ...FINAL_BATCH_STATUSES] as const;
export type BatchStatus = (typeof BATCH_STATUSES)[number];

const SECONDS_IN = { s: 1, m: 60, h: 3600, d: 86_400 };
export const MAX_WINDOW_SECONDS = 30 * SECONDS_IN.d;

/** Zero for a text that is no such span. */
export function windowSeconds(window: string): number {
  const [, count = 0, unit = 's'] = /^(\d{1,7})([smhd])$/.exec(window) ?? [];
  return Number(count) * SECONDS_IN[unit as keyof typeof SECONDS_IN];
}

/** Azure's files leave out `/v1`, and some tools the first slash or nothing at all. */
export function normaliseEndpoint(url: string): string {
  const path = url.trim().replace(/^(https?:\/\/[^/]+)?\/?(api\/)?(v1\/)?|\/$/g, '');
  return `/v1/${path === 'images' ? 'images/generations' : path}`;
}

/** What a batch and its estimate are both told. */
const orderShape = {
  input_file_id: labelSchema(100),
  endpoint: z.string().max(200).transform(normaliseEndpoint).pipe(z.enum(ENDPOINTS)),
  lane: laneSchema.nullish().describe("By default the route's, else the department's, else direct"),
  completion_window: z
    .string()
    .refine(
      (window) => windowSeconds(window) > 0 && windowSeconds(window) <= MAX_WINDOW_SECONDS,
      'Expected a span of up to 30 days, such as "24h" or "7d"',
    )
    .default('24h'),
  max_cost_usd: usdInputSchema.nullish().describe('The most that the batch may spend'),
  validate_output: validateOutputSchema,
  reuse: z.boolean().nullish().describe('Lines take your earlier answers to the same requests, at no cost'),
  finish_by: instantSchema
    .transform((at) => at.getTime() / 1000)
    .nullish()
    .describe('Lines take the economy lane, and leave it in time to have ended by then'),
};

export const estimateInputSchema = z.object({
  ...orderShape,
  sample: z
    .number()
    .int()
    .min(2)
    .max(MAX_SAMPLE_LINES)
    .nullish()
    .describe('Runs this many random lines, which are paid for. A batch of the same file takes their answers'),
});
export type EstimateInput = z.infer<typeof estimateInputSchema>;

export const batchInputSchema = z
  .strictObject({
    ...orderShape,
    metadata: metadataSchema.nullish(),
    output_expires_after: expiresAfterSchema.nullish(),
    on_budget_exhausted: budgetPolicySchema.nullish().describe('Defaults to wait'),
    webhook_url: webhookUrlSchema.nullish().describe('Told when the batch ends'),
  })
  .meta({ id: 'BatchInput' });
export type BatchInput = z.infer<typeof batchInputSchema>;

export const batchCapSchema = z.strictObject({ max_cost_usd: usdInputSchema });
export type BatchCap = z.infer<typeof batchCapSchema>;

export const batchListQuerySchema = pageQuerySchema.extend({
  latest: z.enum(['true', 'false']).optional().describe('Leaves out the batches that have been retried'),
});
export type BatchListQuery = z.infer<typeof batchListQuerySchema>;

export const batchRetrySchema = z
  .object({ max_cost_usd: usdInputSchema.optional().describe('For all tries together. Left out, the cap stays') })
  .prefault({});
export type BatchRetry = z.infer<typeof batchRetrySchema>;

export const batchDownloadSchema = z.object({
  overall: z
    .enum(['true', 'false'])
    .optional()
    .describe("Each line's latest result, from the first batch and all its retries"),
});
export type BatchDownload = z.infer<typeof batchDownloadSchema>;

export const resultsQuerySchema = z.object({
  after: z.coerce.number().int().min(0).max(MAX_BATCH_LINES).default(0).describe('Only requests with a higher index'),
});
export type ResultsQuery = z.infer<typeof resultsQuerySchema>;

const lineFaultSchema = z.object({
  code: z.string(),
  message: z.string(),
  param: z.string().nullable(),
  line: z.number().nullable().describe('The physical line, from 1'),
});
export type LineFault = z.infer<typeof lineFaultSchema>;

const faultListSchema = z.object({ object: z.literal('list'), data: z.array(lineFaultSchema) }).nullable();
const costsSchema = z.object({ likely_usd: usdSchema, worst_case_usd: usdSchema });
const timeSchema = z.number().nullable();

const sampledShape = {
  sampled_usd: z
    .object({ low: usdSchema, likely: usdSchema, high: usdSchema })
    .describe("For the whole batch, with the sample's own cost"),
  sampled_seconds: z
    .object({ low: z.number(), likely: z.number(), high: z.number() })
    .describe('For the other lines, in the direct lane'),
  sample: z.object({
    requests: z.number(),
    failed: z.number(),
    cut_off: z.number().describe('Of those that failed'),
    cost_usd: usdSchema,
    longest_answer_tokens: z.number(),
    suggested_max_tokens: z.number().nullable(),
  }),
};
export type Sampled = z.infer<z.ZodObject<typeof sampledShape>>;

export const estimateSchema = costsSchema
  .extend({
    object: z.literal('batch.estimate'),
    requests: z.number(),
    reused: z.number().describe('Lines that would take an earlier answer. The costs leave them out'),
    cached: z.number().describe("Lines that a route's cache would answer now. The likely cost leaves them out"),
    least_cap_usd: usdSchema.describe('The largest hold of one line'),
    lanes: laneEstimatesSchema,
    errors: faultListSchema,
    warnings: z.array(z.object({ code: z.string(), message: z.string() })),
    ...z.object(sampledShape).partial().shape,
  })
  .meta({ id: 'BatchEstimate' });
export type EstimateView = z.infer<typeof estimateSchema>;

export const batchSchema = z
  .object({
    id: z.string(),
    object: z.literal('batch'),
    endpoint: z.string(),
    model: z.string().nullable(),
    status: z.enum(BATCH_STATUSES),
    errors: faultListSchema,
    input_file_id: z.string(),
    filename: z.string().nullable().describe('Of the input file, until the prompts are erased'),
    is_spreadsheet: z.boolean().describe('It was made from one through the admin API, and can be downloaded as one'),
    output_file_id: z.string().nullable(),
    error_file_id: z.string().nullable(),
    completion_window: z.string(),
    metadata: z.record(z.string(), z.string()).nullable(),
    created_at: z.number(),
    in_progress_at: timeSchema,
    expires_at: z.number(),
    finalizing_at: timeSchema,
    completed_at: timeSchema,
    failed_at: timeSchema,
    expired_at: timeSchema,
    cancelling_at: timeSchema,
    cancelled_at: timeSchema,
    request_counts: z.object({ total: z.number(), completed: z.number(), failed: z.number() }),
    usage: z.object({
      input_tokens: z.number(),
      output_tokens: z.number(),
      total_tokens: z.number(),
      input_tokens_details: z.object({ cached_tokens: z.number() }),
      output_tokens_details: z.object({ reasoning_tokens: z.number() }),
    }),
    department: z.string(),
    user: z.string(),
    cost_usd: usdSchema,
    validate_output: z.boolean(),
    reuse: z.boolean(),
    reused: z.number().describe('Those of the completed lines that took an earlier answer'),
    finish_by: timeSchema,
    at_risk: z
      .object({ reason: z.enum(['cap', 'time']), message: z.string() })
      .nullable()
      .describe('Set while the batch may not end by `finish_by`'),
    lane: laneSchema.describe('Economy if that was chosen for any of its lines'),
    lane_counts: z.object({
      gathering: z.number().describe('Lines that are about to be sent to the upstream'),
      away: z.number().describe('Lines that are in an upstream batch'),
      economy: z.number().describe('Lines that were answered at an economy price'),
      direct: z.number().describe('Lines that were answered otherwise, and not reused'),
    }),
    saved_usd: usdSchema.describe('What the economy lane has saved'),
    max_cost_usd: usdSchema.nullable().describe('For a retry, it covers the earlier tries too'),
    estimate: costsSchema.nullable(),
    estimated_finish_at: timeSchema,
    paused: z.boolean(),
    waiting: waitingSchema.nullable().describe('Null once the batch has ended'),
    waiting_for_budget: z.object({ budget: z.string(), message: z.string() }).nullable(),
    retry_of: z.string().nullable(),
    overall: z
      .object({
        tries: z.number(),
        latest_id: z.string().describe('The try that can be paused, cancelled or retried'),
        total: z.number(),
        completed: z.number(),
        reused: z.number(),
        failed: z.number(),
        not_run: z.number().describe('Cancelled or expired. `request_counts` has these among the failed'),
        cost_usd: usdSchema,
        saved_usd: usdSchema,
      })
      .describe('The first batch and all its retries, as one. Each line counts by its latest try'),
  })
  .meta({ id: 'Batch' });
export type BatchView = z.infer<typeof batchSchema>;
