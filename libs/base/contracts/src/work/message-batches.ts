// Anthropic's Message Batches, a second face of the same batches.
import { z } from 'zod';
import { laneSchema } from './economy.js';
import { labelSchema } from '../basics/validation.js';

const MAX_REQUESTS = 100_000;

export const messageBatchInputSchema = z
  .looseObject({
    requests: z
      .array(z.looseObject({ custom_id: z.string().min(1).max(512), params: z.looseObject({}) }))
      .min(1)
      .max(MAX_REQUESTS)
      .refine(
        (requests) => new Set(requests.map(({ custom_id: id }) => id)).size === requests.length,
        'Each custom_id must be used only once',
      ),
    lane: laneSchema.nullish().describe('Also taken from the header x-sluice-lane'),
  })
  .meta({ id: 'MessageBatchInput' });
export type MessageBatchInput = z.infer<typeof messageBatchInputSchema>;

export const messageBatchQuerySchema = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(20),
  after_id: labelSchema(500).optional().describe('Gives the page of older batches'),
  before_id: labelSchema(500).optional().describe('Gives the page of newer batches'),
});
export type MessageBatchQuery = z.infer<typeof messageBatchQuerySchema>;

const timeSchema = z.string().nullable();

export const messageBatchSchema = z
  .object({
    id: z.string(),
    type: z.literal('message_batch'),
    processing_status: z.enum(['in_progress', 'canceling', 'ended']),
    request_counts: z.record(z.enum(['processing', 'succeeded', 'errored', 'canceled', 'expired']), z.number()),
    results_url: z.string().nullable(),
    created_at: z.string(),
    expires_at: z.string(),
    ended_at: timeSchema,
    cancel_initiated_at: timeSchema,
    archived_at: timeSchema,
  })
  .meta({ id: 'MessageBatch' });
export type MessageBatchView = z.infer<typeof messageBatchSchema>;

export const messageBatchDeletionSchema = z.object({ id: z.string(), type: z.literal('message_batch_deleted') });
export type MessageBatchDeletion = z.infer<typeof messageBatchDeletionSchema>;
