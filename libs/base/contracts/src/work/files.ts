import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { labelSchema } from '../basics/validation.js';

export const MAX_FILE_BYTES = 2 ** 30;
export const MAX_FILE_LIFE_SECONDS = 30 * 86_400;

export const expiresAfterSchema = z.object({
  anchor: z.literal('created_at'),
  seconds: z.coerce.number().int().min(3600).max(MAX_FILE_LIFE_SECONDS),
});

export const uploadFieldsSchema = z.object({
  purpose: z.literal('batch', { error: 'Must be "batch", the only purpose for which Sluice keeps files' }),
  expires_after: expiresAfterSchema.optional(),
});

export const fileQuerySchema = pageQuerySchema.extend({
  limit: z.coerce.number().int().min(1).max(10_000).default(10_000),
  purpose: labelSchema(100).optional(),
  order: z.enum(['asc', 'desc']).default('desc'),
});
export type FileQuery = z.infer<typeof fileQuerySchema>;

export const fileSchema = z
  .object({
    id: z.string(),
    object: z.literal('file'),
    bytes: z.number(),
    created_at: z.number(),
    expires_at: z.number(),
    filename: z.string(),
    purpose: z.enum(['batch', 'batch_output', 'user_data', 'media']),
    status: z.literal('processed'),
    status_details: z.null(),
  })
  .meta({ id: 'File' });
export type FileView = z.infer<typeof fileSchema>;

/** OpenAI's objects give times in this form. */
export function unixSeconds(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}
