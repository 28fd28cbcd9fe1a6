// The optional steps of a job's path, which a route switches on.
import { z } from 'zod';
import { parseBudgetId } from '../money/budgets.js';
import { modelNameSchema } from './inference.js';

export const SENSITIVE_KINDS = ['private_keys', 'credentials', 'emails', 'cards'] as const;
export type SensitiveKind = (typeof SENSITIVE_KINDS)[number];

const treatmentSchema = z.enum(['mask', 'refuse']).optional();
const redactionSchema = z.strictObject({
  private_keys: treatmentSchema,
  credentials: treatmentSchema,
  emails: treatmentSchema,
  cards: treatmentSchema,
  unread_files: z
    .enum(['allow', 'refuse'])
    .optional()
    .describe('For uploaded PDFs and pictures, which cannot be redacted. By default refuse'),
});
export type Redaction = z.infer<typeof redactionSchema>;

export const routeStepsShape = {
  validate_output: z
    .boolean()
    .optional()
    .describe('Where a request asks for JSON: repair, validate, or go on to the next model'),
  hedge_after_ms: z
    .number()
    .int()
    .min(1)
    .max(600_000)
    .optional()
    .describe('With no answer by then, start a second attempt on the next model'),
  prompt_cache: z
    .strictObject({ min_tokens: z.number().int().min(1).max(1_000_000).default(1024) })
    .optional()
    .describe("Mark a system prompt of this size for the provider's prompt cache"),
  split: z
    .array(z.strictObject({ model: modelNameSchema, weight: z.number().min(0).max(1_000_000) }))
    .min(1)
    .max(12)
    .refine((arms) => arms.some(({ weight }) => weight > 0), 'At least one weight must be above 0')
    .refine((arms) => new Set(arms.map(({ model }) => model)).size === arms.length, 'Name each model once')
    .optional()
    .describe("Each user gets one of these first, and the route's models as its fallbacks"),
  shadow: z
    .strictObject({
      model: modelNameSchema,
      percent: z.number().min(0).max(100).default(100),
      budget: z
        .string()
        .refine(
          (id) => id.split('/').length === 3 && ['department', 'user', 'key'].includes(parseBudgetId(id)?.scope ?? ''),
          "Expected the id of a department's, user's or key's budget, such as department/research/month",
        ),
    })
    .optional()
    .describe("Repeat a share of the answered requests on another model, at that budget's expense"),
  redact: redactionSchema.optional().describe('What to mask or refuse before a prompt is stored or sent'),
};
