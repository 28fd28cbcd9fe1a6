import type { OtherUpstream } from '@sluice/config';
import { asObject, isText, type JsonObject, OPENROUTER } from '@sluice/contracts';
import {
  type Model,
  perTokenPricing,
  positiveCount,
  type PricedModel,
  readParameters,
  readPrices,
} from '../pricing/index.js';
import { aliasesOf, aliasKey } from './aliases.js';

/** Suffixes that steer a listed model. Others, such as `:free`, name a model with an entry and prices of its own. */
export const STEERING_SUFFIX = /:(nitro|floor|exacto|online)$/;
/** The catalogue lists the prices of OpenRouter's batch service as models, but refuses calls to them. */
export const BATCH_SUFFIX = /:batch(?=:|$)/;

/** For an entry that does not say whether its weights are published. */
const CLOSED_MODEL = /^~?(anthropic|x-ai|openai\/(?!gpt-oss)|google\/(?!gemma))/;

/** A model as OpenRouter's catalogue describes it. */
export type CatalogueEntry = JsonObject & { id: string };

/** One reading of OpenRouter's catalogue, and the models of the other upstreams. */
export class ModelList {
  readonly entries = new Map<string, CatalogueEntry>();
  private readonly models = new Map<string, Model>();
  private readonly batchVariants = new Map<string, PricedModel>();
  private readonly aliases: Map<string, string>;

  /** `isComplete` is false while OpenRouter is in use and its catalogue has not been read. */
  constructor(
    catalogue: JsonObject[],
    others: Map<string, OtherUpstream>,
    readonly isComplete: boolean,
  ) {
    const callable = catalogue.filter(
      (entry): entry is CatalogueEntry => isText(entry.id) && !BATCH_SUFFIX.test(entry.id),
    );
    this.aliases = aliasesOf(callable.map(({ id, canonical_slug: datedSlug }) => ({ id, datedSlug })));
    for (const entry of callable) this.add(OPENROUTER, entry);
    for (const entry of catalogue) {
      const { id } = entry;
      const variant = isText(id) && id.endsWith(':batch') ? modelIn(OPENROUTER, { ...entry, id }) : undefined;
      if (variant?.prices)
        this.batchVariants.set(variant.id.replace(BATCH_SUFFIX, ''), { ...variant, prices: variant.prices });
    }
    for (const [upstream, { models }] of others) {
      for (const [name, model] of Object.entries(models)) {
        const { context_tokens: contextTokens = null, max_output_tokens: maxOutputTokens, ...perMillion } = model;
        this.add(upstream, {
          id: `${upstream}/${name}`,
          context_length: contextTokens,
          pricing: perTokenPricing(perMillion),
          top_provider: { max_completion_tokens: maxOutputTokens },
        });
      }
    }
  }

  /** Also takes an alias, and a steering suffix. */
  readonly find = (name: string): Model | undefined => {
    const listed =
      this.models.get(name) ??
      this.models.get(`openai/${name}`) ??
      this.models.get(this.aliases.get(aliasKey(name)) ?? '');
    if (listed) return listed;
    const suffix = STEERING_SUFFIX.exec(name)?.[0];
    const base = suffix === undefined ? undefined : this.find(name.slice(0, -suffix.length));
    return base?.upstream === OPENROUTER ? { ...base, id: `${base.id}${suffix ?? ''}` } : undefined;
  };

  /** The terms on which OpenRouter's batch service runs a model. */
  batchVariantOf(modelId: string): PricedModel | undefined {
    return this.batchVariants.get(modelId);
  }

  private add(upstream: string, entry: CatalogueEntry): void {
    this.entries.set(entry.id, entry);
    this.models.set(entry.id, modelIn(upstream, entry));
  }
}

function modelIn(upstream: string, entry: CatalogueEntry): Model {
  const topProvider = asObject(entry.top_provider);
  return {
    id: entry.id,
    listedId: entry.id,
    upstream,
    prices: readPrices(entry.pricing),
    hasOpenWeights: 'hugging_face_id' in entry ? !!entry.hugging_face_id : !CLOSED_MODEL.test(entry.id),
    contextTokens:
      Math.max(positiveCount(entry.context_length) ?? 0, positiveCount(topProvider.context_length) ?? 0) || undefined,
    maxOutputTokens: positiveCount(topProvider.max_completion_tokens),
    parameters: readParameters(entry),
  };
}
