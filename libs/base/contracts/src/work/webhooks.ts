import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { labelSchema, overlapSecondsSchema, webhookUrlSchema } from '../basics/validation.js';
import { TRIAL_OUTCOMES } from '../models/trials.js';
import { FINAL_BATCH_STATUSES } from './batches.js';
import { FINAL_STATUSES } from './jobs.js';
import { RUN_OUTCOMES } from './runs.js';

const EVENT_PATTERNS = [
  ...FINAL_STATUSES.map((status) => `job.${status}`),
  ...[...FINAL_BATCH_STATUSES, 'at_risk'].map((status) => `batch.${status}`),
  ...[...RUN_OUTCOMES, 'waiting_for_input'].map((status) => `run.${status}`),
  ...TRIAL_OUTCOMES.map((status) => `trial.${status}`),
  ...[
    'budget.threshold_reached',
    'budget.exhausted',
    'budget.requested',
    'upstream.bill_differs',
    'upstream.key_running_low',
  ],
  ...['job.*', 'batch.*', 'run.*', 'trial.*', 'budget.*', 'upstream.*', '*'],
];

const formatSchema = z.enum(['standard', 'slack']);

export const webhookInputSchema = z
  .strictObject({
    url: webhookUrlSchema,
    events: z.array(z.enum(EVENT_PATTERNS)).min(1).max(EVENT_PATTERNS.length),
    format: formatSchema.optional().describe('`slack` sends {"text": …}, and is the default for hooks.slack.com'),
  })
  .meta({ id: 'WebhookInput' });
export type WebhookInput = z.infer<typeof webhookInputSchema>;

export const webhookChangeSchema = webhookInputSchema.partial().meta({ id: 'WebhookChange' });
export type WebhookChange = z.infer<typeof webhookChangeSchema>;

export const webhookSchema = z
  .object({
    id: z.string(),
    object: z.literal('webhook'),
    url: z.string(),
    events: z.array(z.string()),
    format: formatSchema,
    user: z.string().nullable(),
    disabled: z.boolean().describe('The receiver answered 410'),
    created_at: z.string(),
  })
  .meta({ id: 'Webhook' });
export type WebhookView = z.infer<typeof webhookSchema>;

export const webhookSecretSchema = z.object({ secret: z.string() }).meta({ id: 'WebhookSecret' });
export type WebhookSecret = z.infer<typeof webhookSecretSchema>;

export const rotationSchema = z
  .strictObject({
    overlap_seconds: overlapSecondsSchema.default(86_400).describe('For how long the old secret signs too'),
  })
  .prefault({});
export type Rotation = z.infer<typeof rotationSchema>;

const deliveryStatusSchema = z.enum(['pending', 'delivered', 'failed']);

export const deliveryQuerySchema = pageQuerySchema.extend({
  webhook_id: labelSchema(200).optional(),
  status: deliveryStatusSchema.optional(),
});
export type DeliveryQuery = z.infer<typeof deliveryQuerySchema>;

const trySchema = z.object({
  at: z.string(),
  duration_ms: z.number(),
  status_code: z.number().nullable(),
  error: z.string().nullable(),
});
export type DeliveryTry = z.infer<typeof trySchema>;

export const deliverySchema = z
  .object({
    id: z.string(),
    object: z.literal('webhook.delivery'),
    webhook_id: z.string().nullable().describe('Null for a webhook_url'),
    url: z.string(),
    event_id: z.string(),
    event_type: z.string(),
    payload: z.looseObject({}),
    status: deliveryStatusSchema,
    next_try_at: z.string().nullable(),
    tries: z.array(trySchema).describe('The latest 30'),
    created_at: z.string(),
  })
  .meta({ id: 'WebhookDelivery' });
export type DeliveryView = z.infer<typeof deliverySchema>;
