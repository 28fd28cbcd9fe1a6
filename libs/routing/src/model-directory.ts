import { Injectable } from '@nestjs/common';
import {
  ApiError,
  type Caller,
  fault,
  type JsonObject,
  messageOf,
  type ModelView,
  notFound,
  OPENROUTER,
} from '@sluice/contracts';
import { Policies } from '@sluice/identity';
import { UpstreamClient } from '@sluice/upstream';
import { LRUCache } from 'lru-cache';
import { Catalogue } from './catalogue.js';
import { isAllowed } from './chain.js';
import { Routes } from './routes.js';

/** Tells a caller what it may ask for. */
@Injectable()
export class ModelDirectory {
  private readonly recentOffers = new LRUCache<string, JsonObject>({ max: 200, ttl: 60_000 });

  constructor(
    private readonly catalogue: Catalogue,
    private readonly routes: Routes,
    private readonly policies: Policies,
    private readonly upstream: UpstreamClient,
  ) {}

  /** Every name that this caller's `model` can be: routes first, then the catalogue. */
  async list(caller: Caller): Promise<ModelView[]> {
    const allowLists = this.policies.allowListsOf(caller);
    // Other upstreams' models can be listed even while OpenRouter's are unknown.
    const { current } = this.catalogue;
    const { views, find } = current.views.length > 0 ? current : await this.catalogue.listing();
    const routes = this.routes
      .all()
      .filter(({ id, models }) => models.some((name) => isAllowed(allowLists, find(name)?.id ?? name, id)))
      .map(({ id, models, updated_at: updatedAt }): ModelView => {
        return { id, object: 'model', created: Math.floor(Date.parse(updatedAt) / 1000), owned_by: 'sluice', models };
      });
    return [...routes, ...views.filter(({ id }) => !this.routes.find(id) && isAllowed(allowLists, id))];
  }

  async offers(name: string, caller: Caller): Promise<JsonObject> {
    const model = (await this.catalogue.listing([name])).find(name);
    if (model?.upstream !== OPENROUTER || !isAllowed(this.policies.allowListsOf(caller), model.id))
      throw notFound('model', name);
    const known = this.recentOffers.get(model.id);
    if (known) return known;
    const offers = await this.upstream.offers(model.id).catch((error: unknown) => {
      throw new ApiError(
        fault(502, 'upstream_error', `The upstream did not list the providers: ${messageOf(error).slice(0, 300)}`),
      );
    });
    this.recentOffers.set(model.id, offers);
    return offers;
  }
}
