import { z } from 'zod';
import { isObject, type JsonObject } from '../basics/json-text.js';
import { labelSchema, slugSchema, warningsSchema } from '../basics/validation.js';

export const MAX_TEMPLATE_LENGTH = 256 * 1024;
const NAME = '[A-Za-z0-9][\\w.-]{0,99}';
const NAME_EXPECTED = 'Use 1 to 100 letters, digits or the signs . _ -';

export const templateNameSchema = z.string().regex(new RegExp(`^${NAME}$`), NAME_EXPECTED);
export const templateReferenceSchema = z
  .string()
  .regex(new RegExp(`^${NAME}(@[1-9]\\d{0,8})?$`), 'Expected a name, or a name and a version such as summary@2');

export const ownerSchema = slugSchema
  .nullish()
  .describe('Only this department can read and use it. Null is everyone. Left out, it stays as it is');

export const templateInputSchema = z
  .strictObject({
    description: labelSchema(500).nullish(),
    department: ownerSchema,
    body: z
      .looseObject({})
      .refine((body) => holdsPrompt(body), 'Must have messages, input or query')
      .refine((body) => body.stream == null, 'Must leave stream to its callers')
      .refine((body) => JSON.stringify(body).length <= MAX_TEMPLATE_LENGTH, 'Must be at most 256 kB')
      .describe('A request, whose texts may hold {{variables}}'),
  })
  .meta({
    id: 'TemplateInput',
    example: { body: { model: 'general', messages: [{ role: 'user', content: 'Summarise: {{text}}' }] } },
  });
export type TemplateInput = z.infer<typeof templateInputSchema>;

export const templateSchema = z
  .object({
    id: z.string().describe('Its name'),
    object: z.literal('template'),
    version: z.number(),
    department: z.string().nullable(),
    description: z.string().nullable(),
    body: z.looseObject({}),
    variables: z.array(z.string()),
    warnings: warningsSchema,
    created_at: z.string(),
  })
  .meta({ id: 'Template' });
export type TemplateView = z.infer<typeof templateSchema>;

export const templateCallSchema = z
  .looseObject({
    template: templateReferenceSchema,
    // Unlike a record's, this check stops at the first wrong value.
    variables: z
      .object({})
      .catchall(
        z.union([z.string(), z.number(), z.boolean(), z.null()], { error: 'Expected a text, a number or a boolean' }),
      )
      .nullish(),
  })
  .meta({ id: 'TemplateCall', description: "Any other field replaces the template's" });

function holdsPrompt({ messages, input, query }: JsonObject): boolean {
  return (messages ?? input ?? query) != null;
}

/** In a request that has a prompt of its own, `template` is just one more field to pass on. */
export function isTemplateCall(body: unknown): boolean {
  return isObject(body) && body.template != null && !holdsPrompt(body);
}
