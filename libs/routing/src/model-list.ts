import type { OtherUpstream } from '@sluice/config';
import { asObject, type JsonObject, type ModelView, OPENROUTER } from '@sluice/contracts';
import { type Model, parsePerMillion, readPrices } from '@sluice/pricing';

/** Suffixes that steer a listed model. Others, such as `:free`, name a model with an entry and prices of its own. */
export const STEERING_SUFFIX = /:(nitro|floor|exacto|online)$/;

/** One reading of OpenRouter's catalogue, and the models of the other upstreams. */
export class ModelList {
  readonly views: ModelView[] = [];
  private readonly models = new Map<string, Model>();

  readonly hasCatalogue: boolean;

  constructor(entries: JsonObject[], others: Map<string, OtherUpstream>) {
    this.hasCatalogue = entries.length > 0;
    for (const entry of entries) {
      const { id, created } = entry;
      if (typeof id !== 'string') continue;
      const topProvider = asObject(entry.top_provider);
      this.models.set(id, {
        id,
        upstream: OPENROUTER,
        prices: readPrices(entry.pricing),
        contextTokens:
          Math.max(positive(entry.context_length) ?? 0, positive(topProvider.context_length) ?? 0) || undefined,
        maxOutputTokens: positive(topProvider.max_completion_tokens),
      });
      this.views.push({
        ...entry,
        id,
        object: 'model',
        created: positive(created) ?? 0,
        owned_by: id.replace(/^~|\/.*/g, ''),
      });
    }
    for (const [upstream, { models }] of others) {
      for (const [name, model] of Object.entries(models)) {
        const id = `${upstream}/${name}`;
        const base = { prompt: parsePerMillion(model.prompt), completion: parsePerMillion(model.completion) };
        if (!this.models.has(id)) this.views.push({ id, object: 'model', created: 0, owned_by: upstream });
        this.models.set(id, {
          id,
          upstream,
          prices: { base, tiers: [] },
          contextTokens: model.context_tokens,
          maxOutputTokens: model.max_output_tokens,
        });
      }
    }
  }

  /** Also takes a steering suffix, and a bare OpenAI name such as `gpt-4o`. */
  readonly find = (name: string): Model | undefined => {
    const listed = this.models.get(name) ?? this.models.get(`openai/${name}`);
    if (listed) return listed;
    const suffix = STEERING_SUFFIX.exec(name)?.[0];
    const base = suffix === undefined ? undefined : this.find(name.slice(0, -suffix.length));
    return base?.upstream === OPENROUTER ? { ...base, id: `${base.id}${suffix ?? ''}` } : undefined;
  };
}

function positive(value: unknown): number | undefined {
  return Number.isSafeInteger(value) && (value as number) > 0 ? (value as number) : undefined;
}
