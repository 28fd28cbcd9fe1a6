import { atHalfPrice, BUILT_IN_MODELS, FLEX_MODEL_ID } from './built-in.js';
import { dollarsOf, type ListedModel, type Offer, type RecordedOffer, type ServiceTier } from './model.js';

const TOOL_PARAMETERS = ['tools', 'tool_choice', 'parallel_tool_calls'];

/** The recorded offers, or else one at the listed terms, from the model's author. A built-in model has two of its own. */
export function offersOf(model: ListedModel, recorded: RecordedOffer[]): Offer[] {
  if (recorded.length > 0) return recorded.map((offer) => recordedOffer(model, offer));
  if (!BUILT_IN_MODELS.includes(model)) return [listedOffer(model, model.id.replace(/^~|\/.*/g, ''))];
  const listed = listedOffer(model, 'simulator');
  const { prompt, completion } = model.pricing;
  if (model.id.endsWith(':batch')) {
    const dearer = (dollars: string): string => dollarsOf(Number(dollars) * 3e9);
    return [
      { ...listedOffer(model, 'stand-in'), pricing: { prompt: dearer(prompt), completion: dearer(completion) } },
      listed,
    ];
  }
  const pricing = atHalfPrice(model.pricing);
  const flex = model.id === FLEX_MODEL_ID ? [{ ...listedOffer(model, 'simulator/flex'), pricing }] : [];
  return [
    listed,
    { ...listedOffer(model, 'simulator/economy'), provider: 'Simulator Economy', pricing, isOptIn: true },
    ...flex,
  ];
}

/** Each provider has its own label for the priority tier. */
function tierOf(tag: string): ServiceTier | null {
  if (/\/(priority|fast|turbo|highspeed|prime)$/.test(tag)) return 'priority';
  return (['flex', 'ultrafast'] as const).find((tier) => tag.endsWith(`/${tier}`)) ?? null;
}

function hasOpenWeights({ id, hugging_face_id: weights }: ListedModel): boolean {
  return weights === undefined ? !/gpt-\d|claude|gemini|grok/.test(id) : !!weights;
}

function listedOffer(model: ListedModel, tag: string): Offer {
  const tier = tierOf(tag);
  return {
    model,
    provider: providerNameOf(tag),
    tag,
    pricing: model.pricing,
    contextTokens: model.top_provider.context_length ?? model.context_length,
    maxOutputTokens: model.top_provider.max_completion_tokens,
    parameters: model.supported_parameters,
    retainsPrompts: false,
    tier,
    isOptIn: tier !== null && !(tier === 'priority' && hasOpenWeights(model)),
  };
}

function recordedOffer(model: ListedModel, offer: RecordedOffer): Offer {
  return {
    ...listedOffer(model, offer.tag),
    pricing: { prompt: offer.prompt, completion: offer.completion },
    contextTokens: offer.context_length,
    maxOutputTokens: offer.max_completion_tokens,
    parameters: model.supported_parameters.filter((name) => offer.tools || !TOOL_PARAMETERS.includes(name)),
    retainsPrompts: offer.retains_prompts,
  };
}

/** "amazon-bedrock/us" is Amazon Bedrock. */
function providerNameOf(tag: string): string {
  const words = tag.replace(/\/.*/, '').split('-');
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1).replace(/ai$/, 'AI')).join(' ');
}
