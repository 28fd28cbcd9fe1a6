// Anthropic's Files API has OpenAI's paths, and shapes of its own.
import { z } from 'zod';
import type { List } from '../basics/lists.js';
import { labelSchema } from '../basics/validation.js';
import type { FileView } from './files.js';

const idSchema = labelSchema(500);
const idsSchema = z.union([idSchema.transform((id) => [id]), z.array(idSchema).max(100)]).optional();

export const anthropicUploadSchema = z.object({
  expires_in_seconds: z.coerce
    .number()
    .int()
    .min(3600)
    .max(90 * 86_400)
    .optional(),
});

/** Its older clients page by ids, and the newer by `page`. */
export const anthropicFileQuerySchema = z.object({
  limit: z.coerce.number().int().min(1).max(1000).default(20),
  page: idSchema.optional(),
  after_id: idSchema.optional(),
  before_id: idSchema.optional(),
  ids: idsSchema,
  'ids[]': idsSchema,
});

export interface AnthropicFile {
  id: string;
  type: 'file';
  filename: string;
  mime_type: string;
  size_bytes: number;
  created_at: string;
  expires_at: string;
  downloadable: true;
  pages: number | null;
  sha256: string | null;
}

export type AnthropicFileList = Omit<List<AnthropicFile>, 'object'> & { next_page: string | null };

export function anthropicFile(file: FileView): AnthropicFile {
  return {
    id: file.id,
    type: 'file',
    filename: file.filename,
    mime_type: file.mime_type ?? 'application/octet-stream',
    size_bytes: file.bytes,
    created_at: new Date(file.created_at * 1000).toISOString(),
    expires_at: new Date(file.expires_at * 1000).toISOString(),
    downloadable: true,
    pages: file.pages,
    sha256: file.sha256,
  };
}
