// The fields by which a request limits what is written. Each must keep within what was held.
import type { OtherUpstream } from '@sluice/config';
import type { JsonObject } from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';
import { CAP_PARAMETERS, type Hold, type Market, type PricedModel } from './pricing/index.js';
import type { Routing } from './routing.js';

const CHAT = '/v1/chat/completions';
/** Those of llama.cpp, vLLM, SGLang, TGI and Ollama, some of which override the format's own. */
const OTHER_CAPS = ['n_predict', 'num_predict', 'max_new_tokens', 'min_tokens', 'min_new_tokens', 'max_gen_len'];
const ALL_CAPS = [...CAP_PARAMETERS, 'max_output_tokens', ...OTHER_CAPS];
const CHOICE_COUNTS = ['n', 'n_cmpl', 'best_of', 'num_return_sequences'];

export interface CapFields {
  /** Where a cap of Sluice's own goes. */
  names: string[];
  areTaken: boolean;
}

/** OpenRouter drops a cap under a name that a provider does not list, or with `require_parameters` passes over that provider. */
export function capFieldsFor(
  { endpoint, request }: Routing,
  models: PricedModel[],
  market: Market,
  other: OtherUpstream | undefined,
): CapFields {
  const isStrict = request.provider?.require_parameters === true;
  const lists = (name: string, model: PricedModel): boolean =>
    [model, ...((isStrict ? undefined : market.offersOf(model.listedId)) ?? [])].every(
      ({ parameters }) => parameters?.includes(name) ?? true,
    );
  if (endpoint !== CHAT) {
    const takesAny = (model: PricedModel): boolean => CAP_PARAMETERS.some((name) => lists(name, model));
    return { names: [ADAPTERS[endpoint].writing?.capField ?? ''], areTaken: !isStrict || models.every(takesAny) };
  }
  const common = other?.max_tokens_field ?? CAP_PARAMETERS.find((name) => models.every((model) => lists(name, model)));
  return common ? { names: [common], areTaken: true } : { names: CAP_PARAMETERS, areTaken: !isStrict };
}

/** The field that the caller has used for its cap, or would use. */
export function callersCapField({ endpoint, request }: Routing): string | undefined {
  const isNewer = endpoint === CHAT && request.max_completion_tokens != null;
  return isNewer ? 'max_completion_tokens' : ADAPTERS[endpoint].writing?.capField;
}

/** What to set so that no field asks for more than the hold covers. */
export function capChanges({ endpoint, request }: Routing, hold: Hold, { names, areTaken }: CapFields): JsonObject {
  const changes: JsonObject = {};
  if (hold.choices === 0) return changes;
  const limit = (fields: string[], most: number): void => {
    for (const name of fields) {
      const value = request[name];
      const isWithin = typeof value === 'number' && value >= Number(!name.startsWith('min_')) && value <= most;
      if (value != null && !isWithin) changes[name] = most;
    }
  };
  if (hold.capTokens < Infinity) limit(ALL_CAPS, hold.capTokens);
  limit(CHOICE_COUNTS, hold.choices);
  if (hold.addedCap) for (const name of names) changes[name] = hold.addedCap.tokens;
  // The caller's own cap, under the name that would otherwise be missed.
  const needsNewerName = endpoint === CHAT && areTaken && names.includes('max_completion_tokens');
  if (needsNewerName && request.max_tokens != null && request.max_completion_tokens == null)
    changes.max_completion_tokens = request.max_tokens;
  return changes;
}
