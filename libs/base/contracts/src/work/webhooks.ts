import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { instantSchema, labelSchema, overlapSecondsSchema, webhookUrlSchema } from '../basics/validation.js';
import { EVENT_TYPES } from './events.js';

const EVENT_PATTERNS = ['*', ...new Set(EVENT_TYPES.map((type) => `${type.split('.')[0] ?? ''}.*`)), ...EVENT_TYPES];

const formatSchema = z.enum(['standard', 'slack']);

export const webhookInputSchema = z
  .strictObject({
    url: webhookUrlSchema.describe('A user name and password in it are kept secret, and sent as Basic credentials'),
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

export const MAX_REDELIVERED = 10_000;

export const redeliveryInputSchema = z
  .strictObject({
    webhook_id: labelSchema(200).optional(),
    created_after: instantSchema.optional(),
  })
  .prefault({});
export type RedeliveryInput = z.infer<typeof redeliveryInputSchema>;

export const redeliverySchema = z
  .object({
    object: z.literal('webhook.redelivery'),
    redelivered: z.number(),
    has_more: z.boolean().describe(`One request sends ${MAX_REDELIVERED} at most`),
  })
  .meta({ id: 'Redelivery' });
export type RedeliveryView = z.infer<typeof redeliverySchema>;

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
