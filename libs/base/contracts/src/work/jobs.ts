import { z } from 'zod';
import { nowMs } from '../basics/clock.js';
import { errorDetailSchema } from '../basics/errors.js';
import { isText } from '../basics/json-text.js';
import { pageQuerySchema } from '../basics/lists.js';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { instantSchema, labelSchema, metadataSchema, slugSchema, webhookUrlSchema } from '../basics/validation.js';
import { ENDPOINTS, upstreamAnswerSchema } from '../models/inference.js';
import { daySchema, usageAmountsSchema } from '../money/usage.js';
import { directReasonSchema, laneSchema, serviceSchema } from './economy.js';
import { waitingSchema } from './waiting.js';

export const POOLS = ['realtime', 'standard', 'batch'] as const;
export type Pool = (typeof POOLS)[number];

export const FINAL_STATUSES = ['succeeded', 'failed', 'dead_lettered', 'cancelled', 'expired'] as const;
export const JOB_STATUSES = ['queued', 'waiting_for_budget', 'running', ...FINAL_STATUSES] as const;
export type FinalStatus = (typeof FINAL_STATUSES)[number];
export type JobStatus = (typeof JOB_STATUSES)[number];

export function isFinal(status: JobStatus): status is FinalStatus {
  return (FINAL_STATUSES as readonly string[]).includes(status);
}

export const budgetPolicySchema = z.enum(['fail', 'wait']);
export type BudgetPolicy = z.infer<typeof budgetPolicySchema>;

export const validateOutputSchema = z
  .boolean()
  .nullish()
  .describe('An answer that is empty, cut off or not the JSON that was asked for is then a failure');

const MAX_WAIT_SECONDS = 300;
const MAX_DELAY_DAYS = 366;

const referenceSchema = labelSchema(200);

const finishBySchema = instantSchema
  .refine((at) => at.getTime() < nowMs() + 2 * MAX_DELAY_DAYS * 86_400_000, `Must be within ${2 * MAX_DELAY_DAYS} days`)
  .nullish();

export const jobInputSchema = z
  .strictObject({
    body: z.looseObject({}).describe('The request, as for the endpoint itself'),
    endpoint: z
      .enum([...ENDPOINTS, '/v1/images'])
      .transform((path) => (path === '/v1/images' ? '/v1/images/generations' : path))
      .nullish()
      .describe('Defaults to /v1/chat/completions'),
    priority: z.enum(POOLS).nullish().describe('Defaults to standard'),
    run_at: instantSchema
      .refine((at) => at.getTime() < nowMs() + MAX_DELAY_DAYS * 86_400_000, `Must be within ${MAX_DELAY_DAYS} days`)
      .nullish(),
    webhook_url: webhookUrlSchema.nullish().describe('Told when the job ends, signed with GET /v1/webhooks/secret'),
    metadata: metadataSchema.nullish(),
    reference: referenceSchema
      .nullish()
      .describe('Your own name for it, which its event carries. It need not be unique'),
    on_budget_exhausted: budgetPolicySchema.nullish().describe('Defaults to fail'),
    lane: laneSchema.nullish().describe("By default the route's, else the department's, else direct"),
    validate_output: validateOutputSchema,
    max_cost_usd: usdInputSchema.nullish().describe('The most that all its attempts may cost together'),
    finish_by: finishBySchema.describe('If it has not ended by then, it expires'),
  })
  .meta({
    id: 'JobInput',
    example: { body: { model: 'openai/gpt-4o-mini', messages: [{ role: 'user', content: 'Hello' }] } },
  });
export type JobInput = z.infer<typeof jobInputSchema>;

export const jobRetrySchema = z
  .strictObject({
    max_cost_usd: usdInputSchema.nullish().describe('For all tries together. Left out, the cap stays'),
    finish_by: finishBySchema.describe('Left out, the deadline stays unless it has passed'),
  })
  .prefault({});
export type JobRetry = z.infer<typeof jobRetrySchema>;

export const jobQuerySchema = z.object({
  wait: z.coerce.number().min(0).max(MAX_WAIT_SECONDS).default(0).describe('Seconds to wait for a final status'),
});
export type JobQuery = z.infer<typeof jobQuerySchema>;

export const queryInstantSchema = z.preprocess(
  (value) => (isText(value) && /^[\d.]+$/.test(value) ? Number(value) : value),
  instantSchema,
);

export const jobListQuerySchema = pageQuerySchema
  .extend({
    status: z.enum(JOB_STATUSES).optional(),
    reference: referenceSchema.optional(),
    tag: labelSchema(600).optional().describe('A name, or name=value. Metadata counts too'),
    ended_after: queryInstantSchema.optional().describe('This time is included'),
    ended_before: queryInstantSchema.optional(),
    run_id: slugSchema.optional().describe("Lists that run's calls instead"),
    batch_id: slugSchema.optional().describe("Lists that batch's lines instead"),
  })
  .refine(({ run_id: run, batch_id: batch }) => !(run && batch), 'Give either run_id or batch_id');
export type JobListQuery = z.infer<typeof jobListQuerySchema>;

const boundSchema = z.union([daySchema, queryInstantSchema], {
  error: 'Expected a day, an ISO 8601 time with a zone, or Unix seconds',
});

export const NO_ROUTE = '(none)';

/** With any of these, a search also finds the lines of batches. */
export const jobFilterShape = {
  from: boundSchema.optional().describe("When it began: a day in the organisation's time zone, or a time"),
  to: boundSchema.optional().describe('A day is included, and a time is not'),
  model: labelSchema(200).optional().describe('That was asked for, or that any attempt went to'),
  route: labelSchema(200).optional().describe(`${NO_ROUTE} finds the calls that had none`),
  key: slugSchema.optional().describe("A key's id"),
  tag: labelSchema(300).optional().describe('A name, or name=value'),
  tag_value: labelSchema(512).optional(),
  min_cost_usd: usdInputSchema.optional(),
  only: z
    .enum(['failed', 'failed_attempts', 'savings', 'waiting'])
    .optional()
    .describe('`failed` takes in dead letters and expired jobs. `waiting` is queued, or waiting for budget'),
};

export const jobFilterSchema = z.object({
  ...jobFilterShape,
  status: z.enum(JOB_STATUSES).optional(),
  department: labelSchema(200).optional(),
  user: slugSchema.optional(),
  batch_id: slugSchema.optional().describe("Lists that batch's lines, or that run's calls, instead"),
  sort: z.enum(['time', 'cost']).default('time').describe('The newest or the dearest first'),
});
export type JobFilter = z.infer<typeof jobFilterSchema>;

export const jobSearchSchema = jobFilterSchema.extend(pageQuerySchema.shape);
export type JobSearch = z.infer<typeof jobSearchSchema>;

export const MAX_TOTALLED_JOBS = 100_000;

export const jobTotalsSchema = usageAmountsSchema
  .extend({
    jobs: z.number(),
    has_more: z.boolean().describe(`More than ${MAX_TOTALLED_JOBS} jobs match, and only that many were added up`),
  })
  .meta({ id: 'JobTotals' });
export type JobTotals = z.infer<typeof jobTotalsSchema>;

export const MAX_HOURLY_DAYS = 7;

export const hourlyQuerySchema = jobFilterSchema
  .omit({ sort: true })
  .extend({ from: daySchema, to: daySchema })
  .refine(
    ({ from, to }) => Date.parse(to) - Date.parse(from) < MAX_HOURLY_DAYS * 86_400_000,
    `At most ${MAX_HOURLY_DAYS} days can be shown by the hour`,
  );
export type HourlyQuery = z.infer<typeof hourlyQuerySchema>;

export const hourlySchema = z
  .object({
    data: z
      .array(z.object({ hour: z.string(), jobs: z.number(), cost_usd: usdSchema }))
      .describe('Every hour of those days'),
  })
  .meta({ id: 'HourlyUsage' });
export type HourlyView = z.infer<typeof hourlySchema>;

const rawOutputsSchema = z
  .array(z.object({ attempt: z.number(), text: z.string() }))
  .describe('What a model wrote, where that was repaired or refused; and for admins, the answers of shadows');
export type RawOutputs = z.infer<typeof rawOutputsSchema>;

export const jobContentSchema = z
  .object({
    request: z.looseObject({}).nullable(),
    result: upstreamAnswerSchema.nullable(),
    raw_outputs: rawOutputsSchema,
  })
  .meta({ id: 'JobContent' });

const faultSchema = errorDetailSchema.extend({
  status: z.number().describe('The matching HTTP status'),
  retry_after_seconds: z.number().optional(),
  sluice_code: z.string().optional().describe("Sluice's own code, where `code` is the upstream's"),
});
export type FaultView = z.infer<typeof faultSchema>;

const attemptKindSchema = z.enum(['primary', 'hedge', 'shadow']);
export type AttemptKind = z.infer<typeof attemptKindSchema>;

export const attemptSchema = z
  .object({
    number: z.number(),
    kind: attemptKindSchema.describe("A shadow is no part of the job's cost, and is not shown to its caller"),
    model: z.string(),
    upstream: z.string(),
    provider: z.string().nullable(),
    service: serviceSchema.nullable().describe('Set if it was made at an economy price'),
    generation_id: z.string().nullable(),
    prompt_tokens: z.number().nullable(),
    completion_tokens: z.number().nullable(),
    hold_usd: usdSchema,
    cost_usd: usdSchema,
    unconfirmed: z.boolean().describe('The outcome is unknown, so the hold was charged'),
    overrun: z.boolean().describe('The charge exceeds the hold'),
    written_off: z.boolean(),
    started_at: z.string(),
    finished_at: z.string().nullable(),
    duration_ms: z.number().nullable(),
    error: faultSchema.nullable(),
  })
  .meta({ id: 'Attempt' });
export type AttemptView = z.infer<typeof attemptSchema>;

export const jobSummarySchema = z
  .object({
    id: z.string(),
    object: z.literal('job'),
    status: z.enum(JOB_STATUSES),
    endpoint: z.enum(ENDPOINTS),
    model: z.string(),
    template: z.string().nullable().describe('The name and version that it was made from'),
    priority: z.enum(POOLS),
    lane: laneSchema.describe('The one that was chosen for it'),
    direct_reason: directReasonSchema.nullable().describe('Why it runs directly all the same'),
    department: z.string(),
    user: z.string(),
    key_id: z.string(),
    key_name: z.string().optional().describe('In the admin API'),
    batch_id: z.string().nullable(),
    run_id: z.string().nullable(),
    trial_id: z.string().nullable(),
    reference: z.string().nullable(),
    metadata: z.record(z.string(), z.string()).nullable(),
    tags: z.record(z.string(), z.string()).describe('From all sources, metadata too'),
    on_budget_exhausted: budgetPolicySchema,
    waiting: waitingSchema.nullable().describe('Null once the job has ended'),
    waiting_on: z
      .string()
      .nullable()
      .describe('The budget (scope/subject/period), limit/…, outage/…, cache/… or batch/… that it waits for'),
    created_at: z.string(),
    run_at: z.string(),
    finish_by: z.string().nullable(),
    finished_at: z.string().nullable(),
    error: faultSchema.nullable(),
    cost_usd: usdSchema,
    max_cost_usd: usdSchema.nullable(),
    client_request_id: z.string().nullable().describe('The id that its caller sent in a header'),
    trace_id: z.string().nullable(),
    prompt_erased: z.boolean(),
    result_erased: z.boolean(),
    cached: z.boolean(),
    saved_usd: usdSchema.describe(
      'What the economy lane saved, or for an answer from the cache, what the original call cost',
    ),
    attempts: z.array(attemptSchema).describe('The latest 100'),
  })
  .meta({ id: 'JobSummary' });
export type JobSummary = z.infer<typeof jobSummarySchema>;

export const jobSchema = jobSummarySchema
  .extend({ result: upstreamAnswerSchema.nullable(), raw_outputs: rawOutputsSchema })
  .meta({ id: 'Job' });

export const chargeQuerySchema = pageQuerySchema.extend({ flag: z.enum(['unconfirmed', 'overrun']) });
export type ChargeQuery = z.infer<typeof chargeQuerySchema>;

export const chargeSchema = attemptSchema
  .extend({ id: z.string(), job_id: z.string(), department: z.string(), user: z.string() })
  .meta({ id: 'Charge' });
export type ChargeView = z.infer<typeof chargeSchema>;
