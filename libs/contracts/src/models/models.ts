import { z } from 'zod';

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
