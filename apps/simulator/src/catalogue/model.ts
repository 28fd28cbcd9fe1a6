/** Decimal strings, in dollars for each token or request. A router lists "-1". */
export interface Pricing {
  prompt: string;
  completion: string;
  request?: string;
  input_cache_write?: string;
  input_cache_write_1h?: string;
  internal_reasoning?: string;
  image_output?: string;
  image?: string;
  audio?: string;
  web_search?: string;
  overrides?: { min_prompt_tokens?: number; prompt?: string; completion?: string }[];
}

/** An entry of OpenRouter's `/models`. Fields that are not named here are listed as they were given. */
export interface ListedModel {
  id: string;
  canonical_slug: string;
  name: string;
  hugging_face_id?: string | null;
  /** The day on which it is retired. */
  expiration_date?: string | null;
  created: number;
  context_length: number;
  architecture: { modality: string; input_modalities: string[]; output_modalities: string[]; tokenizer: string };
  pricing: Pricing;
  top_provider: { context_length: number | null; max_completion_tokens: number | null; is_moderated: boolean };
  supported_parameters: string[];
}

/** The figures of one provider's offer, as they were recorded. */
export interface RecordedOffer {
  model: string;
  tag: string;
  prompt: string;
  completion: string;
  context_length: number;
  max_completion_tokens: number | null;
  tools: boolean;
  retains_prompts: boolean;
}

/** The terms on which one provider serves one model. */
export interface Offer {
  model: ListedModel;
  provider: string;
  tag: string;
  pricing: Pricing;
  contextTokens: number;
  maxOutputTokens: number | null;
  parameters: string[];
  retainsPrompts: boolean;
  tier: ServiceTier | null;
  /** It serves only the calls that ask for its tier, or name its whole tag. */
  isOptIn: boolean;
}

export type ServiceTier = 'flex' | 'priority' | 'ultrafast';

export type Product = 'text' | 'embeddings' | 'rerank' | 'speech' | 'transcription' | 'image' | 'video';

export function makes(model: ListedModel, product: string): boolean {
  return model.architecture.output_modalities.includes(product);
}

export function isRouter(model: ListedModel): boolean {
  return model.pricing.prompt === '-1';
}

export function dollarsOf(nanos: number): string {
  return (nanos / 1e9).toFixed(12).replace(/\.?0+$/, '');
}
