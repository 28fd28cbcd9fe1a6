import { z } from 'zod';
import { MAX_MODELS_PER_CALL, modelNameSchema } from './inference.js';
import { parseUsd } from './money.js';

const usdPerMillionSchema = z
  .union([z.string(), z.number()])
  .refine((value) => parseUsd(value) !== undefined && Number(value) <= 1e6, 'Expected US dollars per million tokens');

export const routeDefinitionSchema = z
  .strictObject({
    models: z.array(modelNameSchema).min(1).max(MAX_MODELS_PER_CALL).describe('The primary model, then its fallbacks'),
    default_max_tokens: z.number().int().min(1).max(1_000_000).optional().describe('Sent when the caller gives no cap'),
    max_price: z
      .strictObject({ prompt: usdPerMillionSchema, completion: usdPerMillionSchema })
      .optional()
      .describe('The most to pay, in US dollars per million tokens'),
  })
  .meta({ id: 'RouteDefinition', example: { models: ['openai/gpt-4o-mini'] } });
export type RouteDefinition = z.infer<typeof routeDefinitionSchema>;

export const routeSchema = z
  .object({ id: z.string(), object: z.literal('route'), ...routeDefinitionSchema.shape, updated_at: z.string() })
  .meta({ id: 'Route' });
export type RouteView = z.infer<typeof routeSchema>;
