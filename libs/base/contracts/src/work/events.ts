import { z } from 'zod';
import { usdSchema } from '../basics/money.js';
import { labelSchema } from '../basics/validation.js';
import { TRIAL_OUTCOMES } from '../models/trials.js';
import { FINAL_BATCH_STATUSES } from './batches.js';
import { FINAL_STATUSES, jobQuerySchema } from './jobs.js';
import { RUN_OUTCOMES } from '../workflows/runs.js';

const id = z.string();
const ofWork = { id, metadata: z.record(z.string(), z.string()).optional().describe('If it was given any') };

/** Each kind of event: its name in the API's description, its types, and its `data`. */
const KINDS: [name: string, types: string[], data: z.ZodRawShape][] = [
  [
    'JobEvent',
    FINAL_STATUSES.map((status) => `job.${status}`),
    {
      ...ofWork,
      reference: z.string().optional().describe('If it was given one'),
      error_code: z.string().optional().describe('Why it did not succeed'),
    },
  ],
  ['ResponseEvent', ['completed', 'incomplete', 'failed', 'cancelled'].map((status) => `response.${status}`), ofWork],
  ['BatchEvent', FINAL_BATCH_STATUSES.map((status) => `batch.${status}`), ofWork],
  ['BatchRiskEvent', ['batch.at_risk'], { ...ofWork, reason: z.string() }],
  ['RunEvent', RUN_OUTCOMES.map((status) => `run.${status}`), ofWork],
  ['RunInputEvent', ['run.waiting_for_input'], { ...ofWork, step: z.string() }],
  ['TrialEvent', TRIAL_OUTCOMES.map((status) => `trial.${status}`), ofWork],
  [
    'BudgetEvent',
    ['budget.threshold_reached', 'budget.exhausted'],
    {
      id,
      scope: z.string(),
      subject: z.string(),
      period: z.string(),
      enforcement: z.string(),
      percent: z.number(),
      limit_usd: usdSchema,
      spent_usd: usdSchema,
      resets_at: z.string().nullable(),
    },
  ],
  ['BudgetRequestEvent', ['budget.requested'], { id }],
  ['BillEvent', ['upstream.bill_differs'], { id, upstream: z.string(), day: z.string(), difference_usd: usdSchema }],
  [
    'UpstreamKeyEvent',
    ['upstream.key_running_low'],
    { id, department: z.string().nullable(), limit_usd: usdSchema, remaining_usd: usdSchema },
  ],
];

export const EVENT_TYPES = KINDS.flatMap(([, types]) => types);

function kindSchema([name, types, data]: (typeof KINDS)[number]): z.ZodType {
  return z
    .object({ id, object: z.literal('event'), type: z.enum(types), created_at: z.number(), data: z.object(data) })
    .meta({ id: name });
}

const eventSchema = z
  .union([...KINDS.map(kindSchema), kindSchema(['TestEvent', ['webhook.test'], { id }])])
  .meta({ id: 'Event' });

export const eventQuerySchema = z.object({
  after: labelSchema(100)
    .optional()
    .describe("A page's `next_cursor`, or an event's id. Without it, the list begins with the oldest that is kept"),
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  wait: jobQuerySchema.shape.wait.describe('Seconds to wait for an event, if there is none yet'),
});
export type EventQuery = z.infer<typeof eventQuerySchema>;

export const eventPageSchema = z
  .object({
    object: z.literal('list'),
    data: z.array(eventSchema),
    first_id: z.string().nullable(),
    last_id: z.string().nullable(),
    has_more: z.boolean(),
    next_cursor: z.string().describe('For `after` in the next request. An empty page has one too'),
  })
  .meta({ id: 'EventPage' });
