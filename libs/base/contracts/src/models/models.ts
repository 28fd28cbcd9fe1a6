import { z } from 'zod';
import { usdSchema } from '../basics/money.js';
import { labelSchema, slugSchema } from '../basics/validation.js';

export const modelSchema = z
  .looseObject({ id: z.string(), object: z.literal('model'), created: z.number(), owned_by: z.string() })
  .meta({ id: 'Model' });
export type ModelView = z.infer<typeof modelSchema>;

export const offersSchema = z
  .object({
    data: z.looseObject({ endpoints: z.array(z.looseObject({ provider_name: z.string(), tag: z.string() })) }),
  })
  .meta({ id: 'Offers', description: "The upstream's list, unchanged" });

/** Any other parameter is one of OpenRouter's filters. */
export const modelQuerySchema = z
  .object({
    output_modalities: z
      .string()
      .optional()
      .describe('Under /api/v1: `all`, or kinds with commas between; by default `text`'),
    offset: z.coerce.number().int().min(0).optional().describe('Under /api/v1'),
    limit: z.coerce.number().int().min(1).optional().describe('Under /api/v1'),
    client_version: z.string().optional().describe("Adds Codex's own list"),
  })
  .catchall(z.unknown());
export type ModelQuery = z.infer<typeof modelQuerySchema>;

/** A list in OpenRouter's shape. */
export interface ModelPage {
  data: ModelView[];
  total_count: number;
  links: { next: string | null };
}

export const MODEL_FEATURES = ['tools', 'json_schema', 'reasoning', 'images', 'files', 'audio'] as const;

export const catalogueQuerySchema = z.object({
  search: labelSchema(200).optional().describe('Words in its id or name'),
  feature: z.enum(MODEL_FEATURES).optional(),
  output: labelSchema(50).optional().describe('What it makes, such as text or embeddings'),
  sort: z.enum(['name', 'price', 'context']).default('name'),
  key: slugSchema.optional().describe('Only what this key may use'),
  after: labelSchema(500).optional(),
  limit: z.coerce.number().int().min(1).max(5000).default(1000),
});
export type CatalogueQuery = z.infer<typeof catalogueQuerySchema>;

export const catalogueModelSchema = z
  .object({
    id: z.string(),
    object: z.literal('model'),
    name: z.string(),
    upstream: z.string(),
    context_tokens: z.number().nullable(),
    max_output_tokens: z.number().nullable(),
    prompt_usd_per_million: usdSchema.nullable().describe('Null if it has no one price'),
    completion_usd_per_million: usdSchema.nullable(),
    features: z.array(z.enum(MODEL_FEATURES)),
    outputs: z.array(z.string()),
  })
  .meta({ id: 'CatalogueModel' });
export type CatalogueModelView = z.infer<typeof catalogueModelSchema>;

export const patternQuerySchema = z.object({
  patterns: labelSchema(8000).describe("An allow-list's entries, with commas between"),
});
export type PatternQuery = z.infer<typeof patternQuerySchema>;

export const patternCheckSchema = z.object({ warnings: z.array(z.string()) });
