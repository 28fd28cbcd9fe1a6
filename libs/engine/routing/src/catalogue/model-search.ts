import { Injectable } from '@nestjs/common';
import {
  asArray,
  asObject,
  type Caller,
  type CatalogueModelView,
  type CatalogueQuery,
  isText,
  type List,
  MODEL_FEATURES,
  OPENROUTER,
  quote,
  type RouteDefinition,
  toLabel,
  toList,
} from '@sluice/contracts';
import { formatPerMillion, type Model } from '../pricing/index.js';
import { AllowLists } from '../permission/allow-lists.js';
import { isAllowed } from '../permission/permission.js';
import { Routes } from '../routes/routes.js';
import { Catalogue } from './catalogue.js';
import type { CatalogueEntry } from './model-list.js';
import { modelView } from './model-views.js';
import { routeWarnings } from '../routes/route-warnings.js';

const MAX_NAME_LENGTH = 200;

type Order = (a: CatalogueModelView, b: CatalogueModelView) => number;

function priceOf({
  prompt_usd_per_million: prompt,
  completion_usd_per_million: completion,
}: CatalogueModelView): number {
  return prompt === null ? Number.MAX_VALUE : Number(prompt) + Number(completion);
}

const ORDERS: Record<CatalogueQuery['sort'], Order> = {
  name: () => 0,
  price: (a, b) => priceOf(a) - priceOf(b),
  context: (a, b) => (b.context_tokens ?? 0) - (a.context_tokens ?? 0),
};

function viewOf(entry: CatalogueEntry, model: Model): CatalogueModelView {
  const { input_modalities: inputs, output_modalities: outputs } = asObject(modelView(entry).architecture);
  const [takes, reads] = [model.parameters ?? [], asArray(inputs)];
  const has = {
    tools: takes.includes('tools'),
    json_schema: takes.includes('structured_outputs'),
    reasoning: takes.includes('reasoning'),
    images: reads.includes('image'),
    files: reads.includes('file'),
    audio: reads.includes('audio'),
  };
  // A model that is listed at nothing, and is not called free, is billed by something other than tokens.
  const isByToken =
    Boolean(model.prices?.base.prompt) ||
    Boolean(model.prices?.base.completion) ||
    model.id.endsWith(':free') ||
    model.upstream !== OPENROUTER;
  const perMillion = (rate: bigint | undefined): string | null =>
    rate === undefined || !isByToken ? null : formatPerMillion(rate);
  return {
    id: model.id,
    object: 'model',
    name: toLabel(entry.name) ?? model.id,
    upstream: model.upstream,
    context_tokens: model.contextTokens ?? null,
    max_output_tokens: model.maxOutputTokens ?? null,
    prompt_usd_per_million: perMillion(model.prices?.base.prompt),
    completion_usd_per_million: perMillion(model.prices?.base.completion),
    features: MODEL_FEATURES.filter((feature) => has[feature]),
    outputs: asArray(outputs).filter(isText),
  };
}

/** The catalogue, for people who choose among its models. */
@Injectable()
export class ModelSearch {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly routes: Routes,
    private readonly allowLists: AllowLists,
  ) {}

  async list(
    { search, feature, output, sort, after, limit }: CatalogueQuery,
    caller?: Caller,
  ): Promise<List<CatalogueModelView>> {
    const { current } = this.catalogue;
    const { entries, find } = current.entries.size > 0 ? current : await this.catalogue.listing();
    const words = search?.toLowerCase().split(/\s+/) ?? [];
    const lists = caller ? this.allowLists.of(caller) : [];
    const views = [...entries.values()]
      .flatMap((entry) => {
        const model = find(entry.id);
        return model && isAllowed(lists, model.id) ? viewOf(entry, model) : [];
      })
      .filter(({ id, name }) => words.every((word) => `${id} ${name}`.toLowerCase().includes(word)))
      .filter(
        ({ features, outputs }) => (!feature || features.includes(feature)) && (!output || outputs.includes(output)),
      )
      .sort((a, b) => ORDERS[sort](a, b) || a.id.localeCompare(b.id));
    return toList(views.slice(views.findIndex(({ id }) => id === after) + 1), limit);
  }

  /** The route's or the model's own id, if the name is known. */
  idOf(name: string): string | undefined {
    if (name.length > MAX_NAME_LENGTH) return undefined;
    return this.routes.find(name)?.id ?? this.catalogue.current.find(name)?.listedId;
  }

  warningsForRoute(route: RouteDefinition): string[] {
    const { find, entries } = this.catalogue.current;
    return routeWarnings(route, (name) => {
      const model = find(name);
      const entry = model && entries.get(model.id);
      return entry && model.upstream === OPENROUTER ? viewOf(entry, model).outputs : [];
    });
  }

  /** For a template's model, which may be a variable, or be left to its callers. */
  warningsForModel(name: unknown): string[] {
    const { find, isComplete } = this.catalogue.current;
    const isUnknown = isComplete && isText(name) && !name.includes('{{') && !this.routes.find(name) && !find(name);
    return isUnknown ? [`${quote(name)} is no route or model, so calls will fail unless they name another.`] : [];
  }

  /** For the entries of an allow-list that allow nothing. They are kept, since a model may yet come. */
  warningsFor(entries: string[] | null): string[] {
    const { find, entries: models, isComplete } = this.catalogue.current;
    const matches = (entry: string): boolean =>
      Boolean(this.routes.find(entry) ?? find(entry)) || models.keys().some((id) => isAllowed([[entry]], id));
    return (isComplete ? (entries ?? []) : [])
      .filter((entry) => !matches(entry))
      .map((entry) => `${quote(entry)} matches no route or model.`);
  }
}
