import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { usdInputSchema, usdSchema } from '../basics/money.js';
import { labelSchema, metadataSchema, webhookUrlSchema } from '../basics/validation.js';
import { templateReferenceSchema } from '../models/templates.js';
import { laneSchema } from '../work/economy.js';
import { waitingSchema } from '../work/waiting.js';
import { STEP_KINDS, WORKFLOW_LIMITS, workflowDefinitionSchema } from './workflows.js';

export const RUN_OUTCOMES = ['succeeded', 'failed', 'cancelled'] as const;
export type RunOutcome = (typeof RUN_OUTCOMES)[number];
const RUN_STATUSES = [
  'queued',
  'running',
  'waiting_for_input',
  'waiting_for_budget',
  'paused',
  ...RUN_OUTCOMES,
] as const;

export const rerunInputSchema = z.strictObject({
  workflow: templateReferenceSchema.nullish().describe('A name, or name@version'),
  definition: workflowDefinitionSchema.nullish(),
  input: z.unknown().optional(),
  max_cost_usd: usdInputSchema.nullish(),
  webhook_url: webhookUrlSchema.nullish().describe('Told when the run ends or needs input'),
  metadata: metadataSchema.nullish(),
  priority: z.enum(['standard', 'batch']).nullish().describe('The pool of its calls. Defaults to standard'),
  lane: laneSchema.nullish().describe("By default each call's route's, else the department's, else direct"),
});
export type RunInput = z.infer<typeof rerunInputSchema>;

export const runInputSchema = rerunInputSchema
  .refine(({ workflow, definition }) => !workflow !== !definition, 'Give either workflow or definition')
  .meta({
    id: 'RunInput',
    example: { definition: { steps: { greeting: { value: "'Hello, ' + input.name" } } }, input: { name: 'world' } },
  });

export const stepInputSchema = z.strictObject({
  value: z.unknown().refine((value) => value !== undefined, 'Expected the input, which may be any JSON'),
  index: z.number().int().min(0).max(WORKFLOW_LIMITS.items).nullish().describe('Which item, for a step with for_each'),
  round: z.number().int().min(0).max(1e6).nullish().describe('The round that it answers, as its wait names it'),
});
export type StepInput = z.infer<typeof stepInputSchema>;

export const runListQuerySchema = pageQuerySchema.extend({ status: z.enum(RUN_STATUSES).optional() });
export type RunListQuery = z.infer<typeof runListQuerySchema>;

const runErrorSchema = z.object({ code: z.string(), message: z.string(), step: z.string().nullable() });
export type RunError = z.infer<typeof runErrorSchema>;

const stepSummarySchema = z
  .object({
    kind: z.enum(STEP_KINDS),
    after: z.array(z.string()).describe('The steps that it waits for'),
    status: z.enum(['pending', 'running', 'waiting_for_input', 'succeeded', 'skipped', 'failed', 'cancelled']),
    items: z
      .object({ total: z.number(), done: z.number(), skipped: z.number() })
      .nullable()
      .describe('For a step with for_each'),
    calls: z.number(),
    reused: z.number().describe('Answers that were taken from the run before, at no cost'),
    cost_usd: usdSchema.describe('Of its calls that have ended'),
    cut_short: z.number().describe('Its agents that had to answer in a last turn, without their tools'),
    failed_tools: z.number().describe("Its agents' tool calls that failed. A person's refusal is no failure"),
    error: runErrorSchema.nullable().describe("The first, even if it was skipped or was a tool's"),
    answered_by: z.string().nullable().describe('Who gave its latest input'),
  })
  .meta({ id: 'StepSummary' });
export type StepSummary = z.infer<typeof stepSummarySchema>;

export const runSummarySchema = z
  .object({
    id: z.string(),
    object: z.literal('run'),
    status: z.enum(RUN_STATUSES),
    workflow: z.string().nullable().describe('Its name and version'),
    department: z.string(),
    user: z.string(),
    key_id: z.string(),
    tags: z.record(z.string(), z.string()),
    cost_usd: usdSchema,
    max_cost_usd: usdSchema.nullable(),
    waiting: waitingSchema.nullable(),
    error: runErrorSchema.nullable(),
    steps: z.record(z.string(), stepSummarySchema),
    rerun_of: z.string().nullable(),
    trace_id: z.string().nullable(),
    input_erased: z.boolean(),
    output_erased: z.boolean(),
    created_at: z.string(),
    finished_at: z.string().nullable(),
  })
  .meta({ id: 'RunSummary' });
export type RunSummary = z.infer<typeof runSummarySchema>;

export const runSchema = runSummarySchema.extend({ output: z.unknown() }).meta({ id: 'Run' });
export type RunView = z.infer<typeof runSchema>;

export const runContentSchema = z.object({ input: z.unknown(), output: z.unknown() }).meta({ id: 'RunContent' });

export const OUTPUT_FORMATS = ['xlsx', 'csv', 'jsonl', 'json'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

export const runSheetQuerySchema = z.object({ format: z.enum(OUTPUT_FORMATS).default('xlsx') });
export type RunSheetQuery = z.infer<typeof runSheetQuerySchema>;

const openWaitSchema = z.object({
  index: z.number(),
  round: z.number(),
  message: z.string().nullable(),
  schema: z.looseObject({}).nullable().describe("What input must fit. In a step, null where that is the step's own"),
  reviewers: z.array(z.string()),
  expires_at: z.string(),
});
export type OpenWait = z.infer<typeof openWaitSchema>;

export const stepContentSchema = z
  .object({
    output: z.unknown().describe('Null until the step has ended, and for a reviewer'),
    schema: z.looseObject({}).nullable().describe('What input must fit'),
    waits: z.array(openWaitSchema).describe('The first 100 that are open'),
    answered_by: z.string().nullable().describe('Who gave its latest input'),
    answers: z
      .array(z.object({ index: z.number(), round: z.number(), answered_by: z.string() }))
      .describe('The first 1,000 inputs'),
  })
  .meta({ id: 'StepContent' });
export type StepContent = z.infer<typeof stepContentSchema>;

export const transcriptQuerySchema = pageQuerySchema.extend({
  after: z
    .string()
    .regex(/^\d{1,7}$/, 'Expected the id of an entry')
    .optional(),
  index: z.coerce.number().int().min(0).max(WORKFLOW_LIMITS.items).default(0).describe('Which item, with for_each'),
});
export type TranscriptQuery = z.infer<typeof transcriptQuerySchema>;

export const transcriptEntrySchema = z
  .object({
    id: z.string().describe('Also the round that an input for it names'),
    kind: z.enum(['model', 'approval', 'tool']),
    turn: z.number().describe('From 1'),
    status: z.enum(['running', 'waiting_for_input', 'succeeded', 'failed', 'cancelled']),
    job_id: z.string().nullable(),
    tool: z.string().nullable(),
    args: z.string().nullable().describe('As the model wrote them'),
    answered_by: z.string().nullable(),
    error: runErrorSchema.omit({ step: true }).nullable(),
    value: z.unknown().describe('Whole, even where the model got less'),
  })
  .meta({ id: 'TranscriptEntry' });
export type TranscriptEntry = z.infer<typeof transcriptEntrySchema>;

export const reviewListQuerySchema = pageQuerySchema.extend({ run: labelSchema(100).optional() });
export type ReviewListQuery = z.infer<typeof reviewListQuerySchema>;

export const reviewSchema = z
  .object({
    id: z.string(),
    object: z.literal('review'),
    run_id: z.string(),
    step: z.string(),
    workflow: z.string().nullable(),
    asked_by: z.string().describe("The run's user"),
    ...openWaitSchema.shape,
    created_at: z.string(),
  })
  .meta({ id: 'Review' });
export type ReviewView = z.infer<typeof reviewSchema>;

const worstCaseSchema = usdSchema.nullable().describe('Null where an expression chooses the model or the cap');
export const runEstimateSchema = z
  .object({
    object: z.literal('run.estimate'),
    most_calls: z.number(),
    worst_case_usd: worstCaseSchema,
    steps: z.record(z.string(), z.object({ most_calls: z.number(), worst_case_usd: worstCaseSchema })),
    warnings: z.array(z.string()).optional().describe('What in the definition is likely a mistake'),
  })
  .meta({ id: 'RunEstimate' });
export type RunEstimate = z.infer<typeof runEstimateSchema>;
