import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import type { ModelView } from '@sluice/contracts';
import { Catalogue } from './catalogue.js';
import { modelNamesOf, type Plan, planCall, type RoutedRequest } from './plan.js';
import { Routes } from './routes.js';

/** Plans calls by the current routes and prices. The gateway plans to refuse early, and the worker for each attempt. */
@Injectable()
export class Planner {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly routes: Routes,
    private readonly settings: Settings,
  ) {}

  async plan(routed: RoutedRequest): Promise<Plan> {
    const { model } = routed.request;
    // The route may have been saved a moment ago, through another gateway.
    if (!this.routes.find(model) && !(await this.catalogue.listing()).find(model)) await this.routes.reload();
    const route = this.routes.find(model);
    const listing = await this.catalogue.listing(modelNamesOf(routed.request, route));
    return planCall(routed, route, listing, this.settings.pricing);
  }

  /** Every name that `model` can be: routes first, then the catalogue. */
  async models(): Promise<ModelView[]> {
    const routes = this.routes.all().map(({ id, models, updated_at: updatedAt }): ModelView => {
      return { id, object: 'model', created: Math.floor(Date.parse(updatedAt) / 1000), owned_by: 'sluice', models };
    });
    return [...routes, ...(await this.catalogue.listing()).views.filter(({ id }) => !this.routes.find(id))];
  }
}
