import { IMAGE_PRICES, VIDEO_TERMS } from '../media/prices.js';
import { dollarsOf, type ListedModel, type Pricing, type Product } from './model.js';

/** What a router chooses. */
export const ROUTED_MODEL_ID = 'openai/gpt-4o-mini';

const TEXT_PARAMETERS = [
  ...['max_tokens', 'max_completion_tokens', 'temperature', 'top_p', 'top_k', 'seed', 'stop'],
  ...['frequency_penalty', 'presence_penalty', 'logit_bias', 'logprobs', 'top_logprobs'],
  ...['response_format', 'structured_outputs', 'tools', 'tool_choice', 'parallel_tool_calls'],
  ...['reasoning', 'reasoning_effort', 'include_reasoning', 'verbosity'],
];

/** Prices are in billionths of a dollar for each token. */
function model(
  id: string,
  promptNanos: number,
  completionNanos: number,
  contextTokens: number,
  maxOutputTokens: number | null,
  { product = 'text', slug = id }: { product?: Product; slug?: string } = {},
): ListedModel {
  return {
    id,
    canonical_slug: slug,
    name: `${id} (simulated)`,
    created: 1_750_000_000,
    context_length: contextTokens,
    architecture: {
      modality: `text->${product}`,
      input_modalities: ['text'],
      output_modalities: [product],
      tokenizer: 'Other',
    },
    pricing: { prompt: dollarsOf(promptNanos), completion: dollarsOf(completionNanos) },
    top_provider: { context_length: contextTokens, max_completion_tokens: maxOutputTokens, is_moderated: false },
    supported_parameters: product === 'text' ? TEXT_PARAMETERS : [],
  };
}

/** Real names, so that a program tried here needs no change. The prices are only examples. */
const CALLABLE_MODELS: ListedModel[] = [
  model(ROUTED_MODEL_ID, 150, 600, 128_000, 16_384),
  model('openai/gpt-4o', 2500, 10_000, 128_000, 16_384),
  model('openai/gpt-4.1-mini', 400, 1600, 1_047_576, 32_768, { slug: 'openai/gpt-4.1-mini-2025-04-14' }),
  model('openai/gpt-4.1-nano', 100, 400, 1_047_576, 32_768, { slug: 'openai/gpt-4.1-nano-2025-04-14' }),
  model('openai/gpt-5.5', 5000, 30_000, 1_050_000, 128_000, { slug: 'openai/gpt-5.5-20260423' }),
  model('anthropic/claude-opus-5', 5000, 25_000, 1_000_000, 128_000, { slug: 'anthropic/claude-opus-5-20260723' }),
  model('anthropic/claude-sonnet-5', 2000, 10_000, 1_000_000, 128_000, { slug: 'anthropic/claude-sonnet-5-20260630' }),
  model('anthropic/claude-sonnet-4.5', 3000, 15_000, 1_000_000, 64_000, {
    slug: 'anthropic/claude-4.5-sonnet-20250929',
  }),
  model('anthropic/claude-haiku-4.5', 1000, 5000, 200_000, 64_000, { slug: 'anthropic/claude-4.5-haiku-20251001' }),
  model('google/gemini-2.5-pro', 1250, 10_000, 1_048_576, 65_536),
  model('google/gemini-2.5-flash', 300, 2500, 1_048_576, 65_535),
  model('google/gemini-2.5-flash-lite', 100, 400, 1_048_576, 65_535),
  model('google/gemma-3-4b-it', 40, 80, 131_072, null),
  model('meta-llama/llama-3.1-8b-instruct', 20, 30, 131_072, null),
  { ...model('openrouter/auto', 0, 0, 2_000_000, null), pricing: { prompt: '-1', completion: '-1' } },
  model('openai/text-embedding-3-small', 20, 0, 8192, null, { product: 'embeddings' }),
  model('openai/text-embedding-3-large', 130, 0, 8192, null, { product: 'embeddings' }),
  model('cohere/rerank-v3.5', 0, 0, 4096, null, { product: 'rerank' }),
];

/** It has a flex tier instead. */
export const FLEX_MODEL_ID = 'google/gemini-2.5-pro';

export function atHalfPrice({ prompt, completion }: Pricing): Pricing {
  const half = (dollars: string): string => (dollars === '-1' ? dollars : dollarsOf(Number(dollars) * 0.5e9));
  return { prompt: half(prompt), completion: half(completion) };
}

const BATCH_VARIANTS = CALLABLE_MODELS.filter(
  ({ id }) => /^(openai|anthropic)\/|^google\/gemini/.test(id) && id !== FLEX_MODEL_ID,
).map((plain) => ({ ...plain, id: `${plain.id}:batch`, pricing: atHalfPrice(plain.pricing) }));

/** Speech is priced by the character, and Whisper by the minute. Images and videos have lists of their own. */
const MEDIA_MODELS = [
  model('openai/gpt-4o-mini-tts', 600, 0, 4096, null, { product: 'speech' }),
  model('hexgrad/kokoro-82m', 620, 0, 4096, null, { product: 'speech' }),
  model('openai/whisper-1', 6_000_000, 0, 0, null, { product: 'transcription' }),
  model('openai/gpt-4o-mini-transcribe', 1250, 5000, 128_000, null, { product: 'transcription' }),
  ...Object.keys(IMAGE_PRICES).map((id) => model(id, 0, 0, 0, null, { product: 'image' })),
  ...Object.keys(VIDEO_TERMS).map((id) => model(id, 0, 0, 0, null, { product: 'video' })),
];

export const BUILT_IN_MODELS = [...CALLABLE_MODELS, ...MEDIA_MODELS, ...BATCH_VARIANTS];
