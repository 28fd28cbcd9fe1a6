import { z } from 'zod';
import { pageQuerySchema } from '../basics/lists.js';
import { labelSchema } from '../basics/validation.js';
import { DOCUMENT_PURPOSES } from './documents.js';

export const MAX_FILE_BYTES = 2 ** 30;
export const MAX_FILE_LIFE_SECONDS = 30 * 86_400;

export const expiresAfterSchema = z.object({
  anchor: z.literal('created_at'),
  seconds: z.coerce.number().int().min(3600).max(MAX_FILE_LIFE_SECONDS),
});

export const uploadFieldsSchema = z.object({
  purpose: z.enum(['batch', ...DOCUMENT_PURPOSES], {
    error: 'Must be "batch", or "user_data" or "vision" for a document',
  }),
  expires_after: expiresAfterSchema.optional(),
  reuse: z.stringbool().optional(),
});

export const fileQuerySchema = pageQuerySchema.extend({
  limit: z.coerce.number().int().min(1).max(10_000).default(10_000),
  purpose: labelSchema(100).optional(),
  sha256: z
    .string()
    .regex(/^[\da-f]{64}$/i, 'Expected 64 hexadecimal digits')
    .optional()
    .describe('Only the documents whose bytes have this hash'),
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
    purpose: z.enum(['batch', 'batch_output', 'user_data', 'vision', 'media']),
    mime_type: z.string().nullable().describe("What a document's bytes show it to be"),
    pages: z.number().nullable().describe('For a PDF that could be read'),
    sha256: z.string().nullable().describe('For a document'),
    status: z.literal('processed'),
    status_details: z.null(),
  })
  .meta({ id: 'File' });
export type FileView = z.infer<typeof fileSchema>;

/** OpenAI's objects give times in this form. */
export function unixSeconds(time: Date): number {
  return Math.floor(time.getTime() / 1000);
}
