import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  asArray,
  asObject,
  type Caller,
  fault,
  type JsonObject,
  messageOf,
  type ModelPage,
  type ModelQuery,
  type ModelView,
  notFound,
  OPENROUTER,
} from '@sluice/contracts';
import { UpstreamClient } from '@sluice/upstream';
import { LRUCache } from 'lru-cache';
import { AllowLists } from '../permission/allow-lists.js';
import { Catalogue } from './catalogue.js';
import { STEERING_SUFFIX } from './model-list.js';
import { modelView, routeView } from './model-views.js';
import { isAllowed } from '../permission/permission.js';
import { Routes } from '../routes/routes.js';

/** Tells a caller what it may ask for. */
@Injectable()
export class ModelDirectory {
  private readonly recentAnswers = new LRUCache<string, JsonObject>({ max: 200, ttl: 60_000 });

  constructor(
    private readonly catalogue: Catalogue,
    private readonly routes: Routes,
    private readonly allowLists: AllowLists,
    private readonly upstream: UpstreamClient,
    private readonly settings: Settings,
  ) {}

  /** Every name that this caller's `model` can be: routes first, then the catalogue. */
  async list(caller: Caller): Promise<ModelView[]> {
    const allowLists = this.allowLists.of(caller);
    // Other upstreams' models can be listed even while OpenRouter's are unknown.
    const { current } = this.catalogue;
    const { entries, find, isComplete } = current.entries.size > 0 ? current : await this.catalogue.listing();
    const routes = this.routes.all().flatMap((route) => {
      const ids = route.models.flatMap((name) => find(name)?.id ?? (isComplete ? [] : name));
      const first = ids.find((id) => isAllowed(allowLists, id, route.id));
      return first === undefined ? [] : [routeView(route, entries.get(first.replace(STEERING_SUFFIX, '')))];
    });
    const models = [...entries.values()].filter(({ id }) => !this.routes.find(id) && isAllowed(allowLists, id));
    return [...routes, ...models.map(modelView)];
  }

  /** As OpenRouter lists them. Its filters go by figures that only it has, so it is asked which models pass them. */
  async search({ offset = 0, limit = Infinity, ...filters }: ModelQuery, caller: Caller): Promise<ModelPage> {
    const { output_modalities: kinds = 'text', ...others } = filters;
    const makesKind = ({ architecture }: ModelView): boolean =>
      kinds === 'all' ||
      asArray(asObject(architecture).output_modalities).some((kind) => kinds.split(',').includes(String(kind)));
    const query = Object.fromEntries(Object.entries(filters).map(([name, value]) => [name, String(value)]));
    let views = (await this.list(caller)).filter(makesKind);
    if (Object.keys(others).length > 0 && !this.settings.upstream.absent) {
      const byId = new Map(views.map((view) => [view.id, view]));
      const { ids } = await this.ask(JSON.stringify(query), async () => ({ ids: await this.upstream.modelIds(query) }));
      views = asArray(ids).flatMap((id) => byId.get(String(id)) ?? []);
    }
    const next = new URLSearchParams({ ...query, offset: String(offset + limit), limit: String(limit) });
    return {
      data: views.slice(offset, offset + limit),
      total_count: views.length,
      links: { next: offset + limit < views.length ? `/api/v1/models?${next.toString()}` : null },
    };
  }

  /** By any of its names. */
  async get(name: string, caller: Caller): Promise<ModelView> {
    const views = await this.list(caller);
    const id = this.routes.find(name)?.id ?? this.catalogue.current.find(name)?.id.replace(STEERING_SUFFIX, '');
    const view = views.find((candidate) => candidate.id === id);
    if (!view) throw notFound('model', name);
    return view;
  }

  async offers(name: string, caller: Caller): Promise<JsonObject> {
    const model = (await this.catalogue.listing([name])).find(name);
    if (model?.upstream !== OPENROUTER || !isAllowed(this.allowLists.of(caller), model.id))
      throw notFound('model', name);
    return this.ask(model.id, () => this.upstream.offers(model.id));
  }

  private async ask(question: string, lookUp: () => Promise<JsonObject>): Promise<JsonObject> {
    const known = this.recentAnswers.get(question);
    if (known) return known;
    const answer = await lookUp().catch((error: unknown) => {
      throw new ApiError(
        fault(502, 'upstream_error', `The upstream did not give its list: ${messageOf(error).slice(0, 300)}`),
      );
    });
    this.recentAnswers.set(question, answer);
    return answer;
  }
}
