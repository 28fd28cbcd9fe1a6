import { z } from 'zod';
import { labelSchema, slugSchema, warningsSchema } from '../basics/validation.js';

export const upstreamKeyInputSchema = z.strictObject({
  key: z.string().regex(/^[\x21-\x7e]{8,500}$/, 'Expected 8 to 500 visible ASCII characters'),
  check: z
    .boolean()
    .optional()
    .describe('Refuses a key that the upstream rejects. Otherwise it is stored, with a warning'),
});
export type UpstreamKeyInput = z.infer<typeof upstreamKeyInputSchema>;

export const upstreamSchema = z
  .object({
    id: z.string(),
    object: z.literal('upstream'),
    host: z.string(),
    has_environment_key: z.boolean(),
    warnings: warningsSchema,
    keys: z.array(z.object({ department: z.string().nullable(), hint: z.string(), updated_at: z.string() })),
  })
  .meta({ id: 'Upstream' });
export type UpstreamView = z.infer<typeof upstreamSchema>;

export const keySignInSchema = z
  .strictObject({ department: slugSchema.optional().describe('Without it, the key is for all') })
  .prefault({});
export type KeySignIn = z.infer<typeof keySignInSchema>;

const flowSchema = z.string().max(2000).describe('Keep it, and send it back with the code');

export const keySignInStartSchema = z.object({
  url: z.string().describe("Send the browser here. It comes back to the console's Upstreams page with a `code`"),
  flow: flowSchema,
});
export type KeySignInStart = z.infer<typeof keySignInStartSchema>;

export const keySignInEndSchema = z.strictObject({ flow: flowSchema, code: labelSchema(2000) });
export type KeySignInEnd = z.infer<typeof keySignInEndSchema>;
