import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { labelSchema, metadataSchema, webhookUrlSchema } from '../basics/validation.js';
import { estimateInputSchema } from '../work/batches.js';
import { laneSchema } from '../work/economy.js';
import { waitingSchema } from '../work/waiting.js';
import { modelNameSchema } from './inference.js';

export const TRIAL_LIMITS = {
  candidates: 50,
  rows: 10_000,
  /** Rows times candidates. */
  answers: 100_000,
  bytes: 128 * 2 ** 20,
  storedCalls: 2000,
  /** With fewer, there is no verdict. */
  leastRows: 30,
};

export const TRIAL_OUTCOMES = ['completed', 'failed', 'cancelled'] as const;

const candidateSchema = z.strictObject({
  model: modelNameSchema,
  provider: labelSchema(100).optional().describe('Its calls go to this provider alone'),
  template: labelSchema(200).optional().describe("In place of the lines' own, such as classify@3"),
  input_file_id: labelSchema(100)
    .optional()
    .describe('Its own requests, such as with another prompt. They have the same ids, in the same order'),
  name: labelSchema(100).optional(),
});
export type Candidate = z.infer<typeof candidateSchema>;

const daysSchema = z.coerce.number().int().min(1).max(90).default(30);

const termsShape = {
  judge: modelNameSchema.nullish().describe("The model that compares prose. By default the baseline's"),
  margin: z
    .number()
    .min(0.005)
    .max(0.25)
    .default(0.05)
    .describe('How much worse a candidate may be, and still be as good'),
  lane: laneSchema.nullish().describe("By default the route's, else the department's, else direct"),
  max_cost_usd: usdInputSchema.nullish(),
  reuse: z.boolean().default(true).describe('Takes your earlier answers to the same requests'),
  concurrency: z.number().int().min(1).max(10_000).nullish().describe('The most calls at once'),
  timeout_seconds: z
    .number()
    .int()
    .min(1)
    .max(86_400)
    .nullish()
    .describe('For each call. A later answer counts as wrong'),
  metadata: metadataSchema.nullish(),
  webhook_url: webhookUrlSchema.nullish(),
};

export const fileTrialSchema = z
  .strictObject({
    input_file_id: labelSchema(100).describe('A batch file. A line may have an `expected` answer beside its body'),
    endpoint: estimateInputSchema.shape.endpoint.default('/v1/chat/completions'),
    candidates: z.array(candidateSchema).min(1).max(TRIAL_LIMITS.candidates).describe('The first is the baseline'),
    ...termsShape,
  })
  .meta({ id: 'FileTrialInput' });
export type FileTrialInput = z.infer<typeof fileTrialSchema>;

export const routeTrialSchema = z
  .strictObject({
    route: modelNameSchema.describe('Its stored calls are the inputs, and their answers the baseline'),
    days: daysSchema,
    sample: z.number().int().min(1).max(TRIAL_LIMITS.storedCalls).default(200),
    candidates: z
      .array(candidateSchema.pick({ model: true, provider: true, name: true }))
      .min(1)
      .max(TRIAL_LIMITS.candidates - 1),
    ...termsShape,
  })
  .meta({ id: 'RouteTrialInput' });
export type RouteTrialInput = z.infer<typeof routeTrialSchema>;
export type TrialInput = FileTrialInput | RouteTrialInput;

const leftOutSchema = z
  .array(z.object({ code: z.string(), message: z.string(), calls: z.number() }))
  .describe('Stored calls that were drawn, but cannot be tried');

export const trialEstimateSchema = z
  .object({
    object: z.literal('trial.estimate'),
    rows: z.number(),
    calls: z.number().describe("Without the judge's"),
    reused: z.number(),
    likely_usd: usdSchema.describe('Without the judge'),
    judge_usd: usdSchema.describe('What the judge is likely to add, if every answer is prose and differs'),
    worst_case_usd: usdSchema,
    least_cap_usd: usdSchema,
    left_out: leftOutSchema,
  })
  .meta({ id: 'TrialEstimate' });
export type TrialEstimate = z.infer<typeof trialEstimateSchema>;

const intervalSchema = z.array(z.number()).length(2).nullable().describe('Its low and its high end, at 95%');
const shareSchema = z.number().nullable();

const findingSchema = z
  .object({
    name: z.string(),
    model: z.string(),
    provider: z.string().nullable(),
    template: z.string().nullable(),
    scored: z.number().describe('The rows that its accuracy or agreement rests on'),
    accuracy: shareSchema.describe('From 0 to 1, where answers are expected'),
    agreement: shareSchema.describe("Otherwise: with the baseline. The baseline's is with itself, asked again"),
    interval: intervalSchema,
    difference: shareSchema.describe("From the baseline's, on the rows that both have"),
    difference_interval: intervalSchema,
    verdict: z.enum(['as_good', 'worse', 'not_enough_evidence']).nullable().describe('Null for the baseline'),
    reason: z.string().nullable().describe('The verdict, as a sentence'),
    calls: z.number().describe('With retries, and with the calls behind reused answers'),
    failed: z.number(),
    empty: z.number(),
    invalid: z.number(),
    median_ms: z.number().nullable(),
    p95_ms: z.number().nullable(),
    input_tokens: z.number(),
    output_tokens: z.number(),
    cost_usd: usdSchema.describe('Of these calls'),
    monthly_usd: usdSchema.nullable().describe("At the route's volume. A candidate's has no prompt cache"),
  })
  .meta({ id: 'TrialFinding' });
export type Finding = z.infer<typeof findingSchema>;

export const trialSchema = z
  .object({
    id: z.string(),
    object: z.literal('trial'),
    status: z.enum(['running', 'paused', 'cancelling', ...TRIAL_OUTCOMES]),
    department: z.string(),
    user: z.string(),
    route: z.string().nullable(),
    route_model: z.string().nullable().describe("The route's first model when the trial began"),
    measure: z.enum(['accuracy', 'agreement']),
    note: z.string().describe('What the measure does not show'),
    margin: z.number(),
    lane: laneSchema.nullable(),
    rows: z.number(),
    left_out: leftOutSchema,
    progress: z.number().describe('From 0 to 1'),
    names: z.array(z.string()).describe('Of the baseline and the candidates'),
    candidates: z.array(findingSchema).describe('Empty until it has ended. The first is the baseline'),
    cached_share: shareSchema.describe("Of the route's input tokens: what the provider's prompt cache served"),
    estimate: z.object({ likely_usd: usdSchema, worst_case_usd: usdSchema }),
    cost_usd: usdSchema,
    max_cost_usd: usdSchema.nullable(),
    paused: z.boolean(),
    waiting: waitingSchema.nullable(),
    error: z.object({ code: z.string(), message: z.string() }).nullable(),
    created_at: z.string(),
    finished_at: z.string().nullable(),
  })
  .meta({ id: 'Trial' });
export type TrialView = z.infer<typeof trialSchema>;

export const trialListQuerySchema = pageQuerySchema.extend({ route: modelNameSchema.optional() });
export type TrialListQuery = z.infer<typeof trialListQuerySchema>;

export const trialRowsQuerySchema = pageQuerySchema.extend({
  after: z
    .string()
    .regex(/^\d{1,9}$/, 'Expected the id of a row')
    .optional(),
  only: z
    .enum(['disagreements'])
    .optional()
    .describe('Rows that the baseline got right and a candidate did not, the worst first'),
});
export type TrialRowsQuery = z.infer<typeof trialRowsQuerySchema>;

export const trialRowSchema = z
  .object({
    id: z.string().describe('Its place, from 1'),
    custom_id: z.string().describe("The line's, or the id of the stored call"),
    prompt: z.string().nullable().describe('The end of its last message'),
    expected: z.string().nullable(),
    answers: z
      .array(
        z.object({
          text: z.string().nullable().describe('Tool calls are given as JSON'),
          error: z.string().nullable(),
          agrees: z.boolean().nullable().describe("With what is expected, or else with the baseline's"),
        }),
      )
      .describe('One for each candidate, in their order'),
  })
  .meta({ id: 'TrialRow' });
export type TrialRowView = z.infer<typeof trialRowSchema>;

export const routePeriodSchema = z.object({ days: daysSchema });
export type RoutePeriod = z.infer<typeof routePeriodSchema>;

export const suggestionsSchema = z
  .object({
    object: z.literal('route.suggestions'),
    calls: z.number().describe('In the period'),
    monthly_usd: usdSchema,
    features: z.array(z.string()).describe('What a sample of those calls used'),
    context_tokens: z.number().describe('The most that one of them read and wrote'),
    candidates: z.array(
      z.object({ model: z.string(), name: z.string(), monthly_usd: usdSchema.describe('By its listed prices') }),
    ),
  })
  .meta({ id: 'RouteSuggestions' });
export type Suggestions = z.infer<typeof suggestionsSchema>;

export const routeResultsSchema = z
  .object({
    object: z.literal('route.results'),
    models: z.array(
      z.object({
        model: z.string(),
        calls: z.number(),
        failed: z.number(),
        cost_usd: usdSchema,
        scores: z.number(),
        mean_score: z.number().nullable(),
      }),
    ),
    against: z.string().nullable().describe("The model that gave most of the period's earliest answers"),
    saved_usd: usdSchema.nullable().describe('Against what its answers have cost. It can be negative'),
  })
  .meta({ id: 'RouteResults' });
export type RouteResults = z.infer<typeof routeResultsSchema>;

export const feedbackInputSchema = z
  .strictObject({
    score: z.number().min(-1e6).max(1e6).describe('On a scale of your own, such as 0 or 1. Higher is better'),
    comment: z.string().max(2000).nullish(),
  })
  .meta({ id: 'FeedbackInput' });
export type FeedbackInput = z.infer<typeof feedbackInputSchema>;

export const feedbackSchema = z
  .object({ object: z.literal('feedback'), job_id: z.string(), score: z.number(), comment: z.string().nullable() })
  .meta({ id: 'Feedback' });
export type FeedbackView = z.infer<typeof feedbackSchema>;
