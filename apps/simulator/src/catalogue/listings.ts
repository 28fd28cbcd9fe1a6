import type { ListedModel, Offer } from './model.js';

export function modelListing(model: ListedModel): object {
  return {
    default_parameters: null,
    per_request_limits: null,
    supported_voices: null,
    links: { details: `/api/v1/models/${model.canonical_slug}/endpoints` },
    ...model,
  };
}

export function offersListing(model: ListedModel, offers: Offer[]): object {
  const { id, name, created, architecture } = model;
  return {
    id,
    name,
    created,
    description: name,
    architecture: { instruct_type: null, ...architecture },
    endpoints: offers.map(offerListing),
  };
}

export function offerListing(offer: Offer): object {
  const chooses = offer.parameters.includes('tool_choice');
  return {
    name: `${offer.provider} | ${offer.model.id}`,
    model_id: offer.model.id,
    model_name: offer.model.name,
    provider_name: offer.provider,
    tag: offer.tag,
    service_tier: offer.tier,
    pricing: offer.pricing,
    context_length: offer.contextTokens,
    max_completion_tokens: offer.maxOutputTokens,
    max_prompt_tokens: null,
    supported_parameters: offer.parameters,
    supports_implicit_caching: false,
    supports_tool_choice: { auto: chooses, function: chooses, none: chooses, required: chooses },
    quantization: 'unknown',
    latency_last_30m: null,
    throughput_last_30m: null,
    uptime_last_5m: null,
    uptime_last_30m: null,
    uptime_last_1d: null,
  };
}
