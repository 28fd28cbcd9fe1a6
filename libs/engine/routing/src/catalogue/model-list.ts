import { endpointsOf, type OtherUpstream } from '@sluice/config';
import { asObject, type Endpoint, isText, type JsonObject, OPENROUTER } from '@sluice/contracts';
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
  /** The other upstreams' models that are left out, each with the `price_like` that the catalogue has no price for. */
  readonly unpriced = new Map<string, string>();
  private readonly models = new Map<string, Model>();
  private readonly batchVariants = new Map<string, PricedModel>();
  private readonly aliases: Map<string, string>;
  private readonly upstreams: string[];

  /**
   * `isComplete` is false while the catalogue is needed and has not been read. Without a key for OpenRouter it is not
   * `isCallable`, and only lends its prices.
   */
  constructor(
    catalogue: JsonObject[],
    others: Map<string, OtherUpstream>,
    readonly isComplete: boolean,
    isCallable = true,
  ) {
    this.upstreams = [...others.keys()];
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
    const own = [...others].flatMap(([upstream, other]) =>
      Object.entries(other.models).flatMap(([name, model]) => {
        const like = this.entries.get(this.find(model.price_like ?? '')?.listedId ?? '');
        const entry = ownEntry(`${upstream}/${name}`, model, like);
        if (readPrices(entry.pricing)) return [{ upstream, entry, endpoints: endpointsOf(other) }];
        this.unpriced.set(entry.id, model.price_like ?? '');
        return [];
      }),
    );
    if (!isCallable) for (const known of [this.entries, this.models, this.batchVariants]) known.clear();
    for (const { upstream, entry, endpoints } of own) this.add(upstream, entry, endpoints);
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

  /** The ids of the models that other upstreams know by this name. */
  ownIdsOf(name: string): string[] {
    return this.upstreams.map((upstream) => `${upstream}/${name}`).filter((id) => this.models.get(id)?.endpoints);
  }

  /** The terms on which OpenRouter's batch service runs a model. */
  batchVariantOf(modelId: string): PricedModel | undefined {
    return this.batchVariants.get(modelId);
  }

  private add(upstream: string, entry: CatalogueEntry, endpoints?: Endpoint[]): void {
    this.entries.set(entry.id, entry);
    this.models.set(entry.id, { ...modelIn(upstream, entry), endpoints });
  }
}

function ownEntry(id: string, model: OtherUpstream['models'][string], like: JsonObject = {}): CatalogueEntry {
  const { price_like: likeName, context_tokens: contextTokens, max_output_tokens: maxOutputTokens, ...prices } = model;
  const given = perTokenPricing(prices);
  // The listed prices for long and cached prompts would override the given ones.
  const isReplaced = (name: string): boolean =>
    name === 'overrides'
      ? Boolean(given.prompt ?? given.completion)
      : name.startsWith('input_cache_') && !!given.prompt;
  const lent = Object.entries(likeName === undefined ? { completion: '0' } : asObject(like.pricing)).filter(
    ([name]) => !isReplaced(name),
  );
  return {
    id,
    context_length: contextTokens ?? like.context_length ?? null,
    architecture: like.architecture,
    pricing: { ...Object.fromEntries(lent), ...given },
    top_provider: { max_completion_tokens: maxOutputTokens ?? asObject(like.top_provider).max_completion_tokens },
  };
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
