import { z } from 'zod';
import { labelSchema } from '../basics/validation.js';

export const ENDPOINTS = [
  '/v1/chat/completions',
  '/v1/embeddings',
  '/v1/responses',
  '/v1/messages',
  '/v1/rerank',
  '/v1/audio/speech',
  '/v1/audio/transcriptions',
  '/v1/images/generations',
  '/v1/videos',
] as const;
export type Endpoint = (typeof ENDPOINTS)[number];

/** OpenRouter refuses a longer `models` list. */
export const MAX_MODELS_PER_CALL = 3;
export const OPENROUTER = 'openrouter';
export const MAX_CHOICES = 128;
const MAX_OUTPUT_TOKENS = 10_000_000;

export const modelNameSchema = labelSchema(200);
const outputCapSchema = z.number().int().min(0).max(MAX_OUTPUT_TOKENS).nullish();
const choiceCountSchema = z.number().int().min(1).max(MAX_CHOICES).nullish();

// Only what decides the price or the path of a call is checked here. All else is the upstream's to judge.
export const routedSchema = z.looseObject({
  model: modelNameSchema.describe('A route, or a model id from GET /v1/models. By default, the first of `models`'),
  models: z.array(modelNameSchema).max(MAX_MODELS_PER_CALL).nullish().describe('Fallback models, in order'),
  provider: z.looseObject({ max_price: z.looseObject({}).nullish() }).nullish(),
  service_tier: z
    .enum(['auto', 'default', 'flex', 'priority', 'fast', 'scale', 'standard_only'])
    .or(z.string().describe('Any other is held as a dear one'))
    .nullish(),
  plugins: z
    .array(z.looseObject({ id: z.string() }))
    .max(32)
    .nullish(),
});

const toolsSchema = z.array(z.looseObject({ type: z.string().nullish() })).nullish();
const reasoningSchema = z.looseObject({ max_tokens: z.number().int().max(MAX_OUTPUT_TOKENS).nullish() }).nullish();
const messagesSchema = z.array(z.looseObject({ role: z.string() })).min(1);

export const chatRequestSchema = routedSchema
  .extend({
    messages: messagesSchema.nullish(),
    prompt: z.unknown().optional().describe('A text, in place of `messages`'),
    stream: z.boolean().nullish(),
    max_tokens: outputCapSchema,
    max_completion_tokens: outputCapSchema,
    n: choiceCountSchema,
    best_of: choiceCountSchema,
    tools: toolsSchema,
    modalities: z.array(z.string()).nullish(),
    reasoning: reasoningSchema,
  })
  .refine(({ messages, prompt }) => messages ?? typeof prompt === 'string', {
    path: ['messages'],
    error: 'Expected a list of messages, or a text in prompt',
  })
  .meta({
    id: 'ChatRequest',
    description: "OpenAI's format. Fields that are not listed pass through unchanged.",
    example: { model: 'openai/gpt-4o-mini', messages: [{ role: 'user', content: 'Hello' }] },
  });
export type ChatRequest = z.infer<typeof chatRequestSchema>;

export const embeddingsRequestSchema = routedSchema
  .extend({
    input: z.union([z.string().min(1), z.array(z.unknown()).min(1)], {
      error: 'Expected a text, or a list of texts or tokens, that is not empty',
    }),
    stream: z.literal(false).nullish(),
  })
  .meta({
    id: 'EmbeddingsRequest',
    description: "OpenAI's format. Fields that are not listed pass through unchanged.",
    example: { model: 'openai/text-embedding-3-small', input: 'Hello' },
  });
const storedInputSchema = z
  .null({
    error:
      'Sluice cannot bound the cost of input that an upstream keeps. Send it in input, or use previous_response_id',
  })
  .optional();

export const responsesRequestSchema = routedSchema
  .extend({
    input: z
      .union([z.string(), z.array(z.looseObject({}))], { error: 'Expected a text, or a list of items' })
      .nullish(),
    stream: z.boolean().nullish(),
    max_output_tokens: outputCapSchema,
    tools: toolsSchema,
    reasoning: reasoningSchema,
    previous_response_id: z
      .string()
      .nullish()
      .describe('A stored response of yours, whose input and output come first'),
    store: z.boolean().nullish().describe('By default true'),
    conversation: storedInputSchema,
    prompt: storedInputSchema,
    background: z.boolean().nullish().describe('Answer at once, and run it as a job'),
  })
  .refine(({ input, instructions, previous_response_id: previous }) => (input ?? instructions ?? previous) != null, {
    path: ['input'],
    error: 'Expected a text, or a list of items',
  })
  .meta({
    id: 'ResponsesRequest',
    description: "OpenAI's Responses format. Fields that are not listed pass through unchanged.",
    example: { model: 'openai/gpt-4o-mini', input: 'Hello' },
  });
export type ResponsesRequest = z.infer<typeof responsesRequestSchema>;

export const messagesRequestSchema = routedSchema
  .extend({
    messages: messagesSchema.nullable(),
    stream: z.boolean().nullish(),
    max_tokens: outputCapSchema,
    tools: toolsSchema,
    thinking: z.looseObject({ budget_tokens: z.number().int().max(MAX_OUTPUT_TOKENS).nullish() }).nullish(),
    fallbacks: z
      .array(z.strictObject({ model: modelNameSchema }))
      .max(MAX_MODELS_PER_CALL)
      .nullish(),
  })
  .refine(({ models, fallbacks }) => !models || !fallbacks, 'Give models or fallbacks, not both')
  .meta({
    id: 'MessagesRequest',
    description: "Anthropic's format. Fields that are not listed pass through unchanged.",
    example: { model: 'anthropic/claude-haiku-4.5', max_tokens: 200, messages: [{ role: 'user', content: 'Hello' }] },
  });
export type MessagesRequest = z.infer<typeof messagesRequestSchema>;

export const rerankRequestSchema = routedSchema
  .extend({
    query: z.string(),
    documents: z
      .array(z.union([z.string(), z.looseObject({ text: z.string().optional(), image: z.string().optional() })]))
      .min(1)
      .max(10_000),
    stream: z.literal(false).nullish(),
  })
  .meta({
    id: 'RerankRequest',
    description: "OpenRouter's format. Fields that are not listed pass through unchanged.",
    example: { model: 'cohere/rerank-v3.5', query: 'Tides', documents: ['The moon pulls the sea.', 'Bread rises.'] },
  });
export type RerankRequest = z.infer<typeof rerankRequestSchema>;

/** What the requests of all endpoints have in common. */
export type InferenceRequest = z.infer<typeof routedSchema> & { stream?: boolean | null };

export const completeInputSchema = z
  .strictObject({
    prompt: z.string().min(1),
    task_type: modelNameSchema.nullish().describe('A route; by default general'),
    max_tokens: z.number().int().min(1).max(MAX_OUTPUT_TOKENS).nullish(),
  })
  .meta({ id: 'CompleteInput', example: { prompt: 'Hello', task_type: 'general' } });
export type CompleteInput = z.infer<typeof completeInputSchema>;

export const completionSchema = z
  .object({
    content: z.string(),
    model: z.string(),
    tokens: z.number().describe('Input and output together'),
    cached: z.boolean(),
  })
  .meta({ id: 'Completion' });
export type Completion = z.infer<typeof completionSchema>;

export const tokenCountSchema = z
  .object({ object: z.literal('response.input_tokens').optional(), input_tokens: z.number() })
  .meta({ id: 'TokenCount' });
export type TokenCount = z.infer<typeof tokenCountSchema>;

export const upstreamAnswerSchema = z.looseObject({}).describe("The upstream's answer, unchanged");

/** What an upstream reports having used for one call. */
export interface Usage {
  promptTokens: number;
  completionTokens: number;
  cachedTokens: number;
  cacheWriteTokens: number;
  reasoningTokens: number;
  /** Absent when the upstream states no cost. */
  costNanos?: bigint;
}
