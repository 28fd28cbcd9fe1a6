import { z } from 'zod';
import { parseUsd, usdSchema } from '../basics/money.js';
import { labelSchema, slugSchema, warningsSchema } from '../basics/validation.js';
import { laneSchema } from '../work/economy.js';
import { chatRequestSchema, ENDPOINTS, modelNameSchema } from './inference.js';
import { routeStepsShape } from './route-steps.js';

export const usdPerMillionSchema = z
  .union([z.string(), z.number()])
  .refine((value) => parseUsd(value) !== undefined && Number(value) <= 1e6, 'Expected US dollars per million tokens');

const chainSchema = z.array(modelNameSchema).min(1).max(12).describe('The primary model, then its fallbacks');
const countSchema = z.number().int().min(0).optional();
const providerNamesSchema = z.array(labelSchema(100)).min(1).max(50).optional();

const NO_DEFAULTS = ['model', 'models', 'messages', 'input', 'stream', 'provider', 'max_completion_tokens'];

const defaultsSchema = z
  .looseObject(
    z.looseObject(chatRequestSchema.shape).pick({
      max_tokens: true,
      n: true,
      best_of: true,
      tools: true,
      plugins: true,
      service_tier: true,
      reasoning: true,
    }).shape,
  )
  .refine(
    (defaults) => NO_DEFAULTS.every((name) => !(name in defaults)),
    `These can have no default: ${NO_DEFAULTS.join(', ')}`,
  )
  .refine((defaults) => JSON.stringify(defaults).length <= 65_536, 'Must be at most 64 kB');

export const providerPreferencesSchema = z.strictObject({
  order: providerNamesSchema,
  only: providerNamesSchema,
  ignore: providerNamesSchema,
  sort: z.enum(['price', 'throughput', 'latency']).optional(),
  zdr: z.boolean().optional(),
  data_collection: z.enum(['allow', 'deny']).optional(),
  allow_fallbacks: z.boolean().optional(),
});
export type ProviderPreferences = z.infer<typeof providerPreferencesSchema>;

const conditionSchema = z.strictObject({
  departments: z.array(slugSchema).min(1).max(200).optional(),
  users: z.array(slugSchema).min(1).max(200).optional(),
  min_input_tokens: countSchema,
  max_input_tokens: countSchema,
  min_turns: countSchema,
  max_turns: countSchema,
  has_tools: z.boolean().optional(),
  has_images: z.boolean().optional(),
  min_budget_percent: z.number().min(0).max(100).optional(),
});
export type Condition = z.infer<typeof conditionSchema>;

const ruleSchema = z.strictObject({ name: labelSchema(100).optional(), when: conditionSchema, models: chainSchema });

const wholeCapSchema = z.number().int().min(1).optional();

export const routeDefinitionSchema = z
  .strictObject({
    models: chainSchema,
    rules: z.array(ruleSchema).max(50).optional().describe('The first that matches replaces the models'),
    defaults: defaultsSchema.optional().describe('Parameters for requests that leave them out'),
    caps: z
      .object({ max_tokens: wholeCapSchema, n: wholeCapSchema, best_of: wholeCapSchema })
      .catchall(z.number())
      .optional()
      .describe('The highest value of numeric parameters'),
    provider: providerPreferencesSchema.optional().describe('A caller can narrow these, but not loosen them'),
    max_price: z
      .strictObject({ prompt: usdPerMillionSchema, completion: usdPerMillionSchema })
      .optional()
      .describe('The most to pay, in US dollars per million tokens'),
    cache_ttl_seconds: z
      .number()
      .int()
      .min(0)
      .max(30 * 86_400)
      .nullish(),
    lane: laneSchema.optional().describe('For jobs and batches that name none'),
    ...routeStepsShape,
  })
  .meta({ id: 'RouteDefinition', example: { models: ['openai/gpt-4o-mini'] } });
export type RouteDefinition = z.infer<typeof routeDefinitionSchema>;

export const routeSchema = z
  .object({
    id: z.string(),
    object: z.literal('route'),
    ...routeDefinitionSchema.shape,
    source: z.enum(['default', 'config', 'api']),
    retired_models: z.array(z.string()).describe('Models that the catalogue no longer has, and that are skipped'),
    updated_at: z.string(),
    warnings: warningsSchema,
  })
  .meta({ id: 'Route' });
export type RouteView = z.infer<typeof routeSchema>;

export const explainInputSchema = z.strictObject({
  body: z.looseObject({}).describe('The request, as for the endpoint itself'),
  endpoint: z.enum(ENDPOINTS).optional(),
});
export type ExplainInput = z.infer<typeof explainInputSchema>;

export const adminExplainInputSchema = explainInputSchema.extend({ user: slugSchema, key_id: slugSchema.optional() });
export type AdminExplainInput = z.infer<typeof adminExplainInputSchema>;

const holdTermSchema = z
  .object({
    name: z.enum(['input', 'output', 'server_tools', 'compaction', 'fees', 'allowance', 'overrun']),
    usd: usdSchema,
    tokens: z.number().nullable(),
  })
  .meta({ id: 'HoldTerm' });
export type HoldTermName = z.infer<typeof holdTermSchema>['name'];

export const explanationSchema = z
  .object({
    object: z.literal('explanation'),
    route: z.string().nullable(),
    rule: z.string().nullable().describe('Its name, its number from 1, or "split"'),
    model: z.string(),
    upstream: z.string(),
    chain: z.array(z.string()),
    hold_usd: usdSchema,
    hold_terms: z.array(holdTermSchema).describe('The parts of the hold, which add up to it'),
    measured_tokens: z.number().describe('The part of the input that an earlier call has counted'),
    likely_usd: usdSchema,
    budget_percent: z.number().describe('The highest share spent among the budgets that apply'),
    over_budget: z.string().nullable().describe('Why a budget would refuse it'),
    cache_ttl_seconds: z.number(),
    changes: z.looseObject({}).describe('The fields that would be set in the request'),
  })
  .meta({ id: 'Explanation' });
export type Explanation = z.infer<typeof explanationSchema>;
