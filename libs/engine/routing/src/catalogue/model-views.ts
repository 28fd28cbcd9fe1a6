import { asArray, asObject, type JsonObject, type ModelView, type RouteView } from '@sluice/contracts';
import type { CatalogueEntry } from './model-list.js';

const TEXT_TO_TEXT = { modality: 'text->text', input_modalities: ['text'], output_modalities: ['text'] };
/** How OpenRouter lists a router, whose price is that of the model it chooses. */
const NO_ONE_PRICE = { prompt: '-1', completion: '-1' };

/** One entry with every field that OpenAI's, Anthropic's or OpenRouter's clients require. */
export function modelView(entry: CatalogueEntry): ModelView {
  const { id, name = id } = entry;
  const created = Number.isSafeInteger(entry.created) ? Math.min(Math.max(entry.created as number, 0), 1e11) : 0;
  return {
    canonical_slug: id,
    name,
    context_length: null,
    pricing: NO_ONE_PRICE,
    default_parameters: null,
    per_request_limits: null,
    supported_voices: null,
    links: { details: `/api/v1/models/${id}/endpoints` },
    ...entry,
    architecture: { ...TEXT_TO_TEXT, ...asObject(entry.architecture) },
    top_provider: { is_moderated: false, ...asObject(entry.top_provider) },
    supported_parameters: asArray(entry.supported_parameters),
    object: 'model',
    created,
    owned_by: id.replace(/^~|\/.*/g, ''),
    type: 'model',
    display_name: name,
    created_at: new Date(created * 1000).toISOString(),
  };
}

/** A route is described by the model that it tries first, so that a client knows its context and its features. */
export function routeView({ id, models, updated_at: updatedAt }: RouteView, first: JsonObject = {}): ModelView {
  const {
    context_length: contextLength = null,
    architecture,
    top_provider: provider,
    supported_parameters: parameters,
  } = first;
  const view = modelView({
    id,
    created: Math.floor(Date.parse(updatedAt) / 1000),
    context_length: contextLength,
    architecture,
    top_provider: provider,
    supported_parameters: parameters,
  });
  return { ...view, owned_by: 'sluice', models };
}
