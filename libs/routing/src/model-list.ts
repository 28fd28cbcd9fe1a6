import { asObject, type JsonObject, type ModelView } from '@sluice/contracts';
import { type Model, readPrices } from '@sluice/pricing';

/** Suffixes that steer a listed model. Others, such as `:free`, name a model with an entry and prices of its own. */
const STEERING_SUFFIX = /:(nitro|floor|exacto|online)$/;

/** One reading of the upstream's catalogue. */
export class ModelList {
  readonly views: ModelView[] = [];
  private readonly models = new Map<string, Model>();

  constructor(entries: JsonObject[]) {
    for (const entry of entries) {
      const { id, created } = entry;
      if (typeof id !== 'string') continue;
      const topProvider = asObject(entry.top_provider);
      this.models.set(id, {
        id,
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
  }

  /** Also takes a steering suffix, and a bare OpenAI name such as `gpt-4o`. */
  readonly find = (name: string): Model | undefined => {
    const listed = this.models.get(name) ?? this.models.get(`openai/${name}`);
    if (listed) return listed;
    const suffix = STEERING_SUFFIX.exec(name)?.[0];
    const base = suffix === undefined ? undefined : this.find(name.slice(0, -suffix.length));
    return base && { ...base, id: `${base.id}${suffix ?? ''}` };
  };
}

function positive(value: unknown): number | undefined {
  return Number.isSafeInteger(value) && (value as number) > 0 ? (value as number) : undefined;
}
