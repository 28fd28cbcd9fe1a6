import { Injectable } from '@nestjs/common';
import {
  conflict,
  type List,
  notFound,
  type PageQuery,
  quote,
  type RouteDefinition,
  type RouteView,
  toList,
} from '@sluice/contracts';
import { Database, type Rows, statement } from '@sluice/database';
import { type Snapshot, Snapshots } from '@sluice/runtime';
import { BudgetPayers } from './budget-payers.js';
import { Catalogue } from '../catalogue/catalogue.js';
import { priceModel } from '../chain.js';
import { modelsByField, modelsIn } from './route-models.js';

const ALL_ROUTES = statement('', 'SELECT * FROM routes');

/** Named routes, kept in Postgres and cached in every process. */
@Injectable()
export class Routes {
  private readonly cached: Snapshot<Map<string, RouteView>>;

  constructor(
    private readonly database: Database,
    private readonly catalogue: Catalogue,
    private readonly payers: BudgetPayers,
    snapshots: Snapshots,
  ) {
    this.cached = snapshots.of('routes', new Map<string, RouteView>(), ALL_ROUTES, async () => {
      const rows = await database.prisma.route.findMany({ orderBy: { name: 'asc' } });
      return new Map(rows.map((row) => [row.name, this.viewOf(row)]));
    });
  }

  find(name: string): RouteView | undefined {
    return this.cached.value.get(name);
  }

  /**
   * The route of a request's `model`, if it has one. It may have been saved a moment ago, through another gateway.
   * A route that is named after a model also takes that model's aliases.
   */
  async resolve(name: string): Promise<RouteView | undefined> {
    const route = this.find(name);
    const model = route ? undefined : this.catalogue.current.find(name);
    if (!route && !model) await this.reload();
    return route ?? this.find(model?.id ?? name);
  }

  /** Every model that may answer a request for this name. */
  async answerersOf(name: string): Promise<string[]> {
    const route = await this.resolve(name);
    const names = route ? modelsIn({ ...route, shadow: undefined }) : [name];
    return [...new Set(names.map((one) => this.catalogue.current.find(one)?.id ?? one))];
  }

  all(): RouteView[] {
    // The catalogue may have changed since the routes did.
    return Array.from(this.cached.value.values(), (route) => ({ ...route, retired_models: this.retiredIn(route) }));
  }

  reload(): Promise<void> {
    return this.cached.reload();
  }

  async get(name: string): Promise<RouteView> {
    await this.reload();
    const route = this.find(name);
    if (!route) throw notFound('route', name);
    return route;
  }

  async list({ after, limit }: PageQuery): Promise<List<RouteView>> {
    const rows = await this.database.prisma.route.findMany({
      where: { name: { gt: after } },
      orderBy: { name: 'asc' },
      take: limit + 1,
    });
    return toList(
      rows.map((row) => this.viewOf(row)),
      limit,
    );
  }

  /** Throws unless the name is a route, or a model with a price. */
  async assertUsable(name: string): Promise<void> {
    await this.reload();
    if (!this.find(name)) priceModel(name, await this.catalogue.listing([name]), undefined, 'model');
  }

  /** The catalogue's own id for a model's name. */
  async modelId(name: string): Promise<string> {
    const model = (await this.catalogue.listing([name])).find(name);
    if (!model) throw notFound('model', name);
    return model.id;
  }

  async put(name: string, definition: RouteDefinition): Promise<RouteView> {
    await this.assertEditable(name);
    const catalogue = await this.catalogue.listing(modelsIn(definition));
    for (const [field, models] of Object.entries(modelsByField(definition))) {
      for (const model of models) priceModel(model, catalogue, definition, field);
    }
    if (definition.shadow) await this.payers.find(definition.shadow.budget);
    const values = { name, definition: JSON.stringify(definition), source: 'api' };
    const row = await this.database.prisma.route.upsert({ where: { name }, create: values, update: values });
    await this.cached.changed();
    return this.viewOf(row);
  }

  async remove(name: string): Promise<void> {
    await this.assertEditable(name);
    const { count } = await this.database.prisma.route.deleteMany({ where: { name } });
    if (count === 0) throw notFound('route', name);
    await this.cached.changed();
  }

  /** Makes the routes that come from the configuration file exactly these. */
  async declare(definitions: Record<string, RouteDefinition>): Promise<void> {
    const { route } = this.database.prisma;
    for (const [name, definition] of Object.entries(definitions)) {
      const values = { name, definition: JSON.stringify(definition), source: 'config' };
      if ((await route.count({ where: values })) === 0)
        await route.upsert({ where: { name }, create: values, update: values });
    }
    await route.deleteMany({ where: { source: 'config', name: { notIn: Object.keys(definitions) } } });
    await this.cached.changed();
  }

  private async assertEditable(name: string): Promise<void> {
    await this.reload();
    if (this.find(name)?.source !== 'config') return;
    throw conflict(
      'route_in_config',
      `The route ${quote(name)} is declared in the configuration file: change it there.`,
    );
  }

  private viewOf({ name, definition, source, updatedAt }: Rows.Route): RouteView {
    const parsed = JSON.parse(definition) as RouteDefinition;
    return {
      id: name,
      object: 'route',
      ...parsed,
      source: source as RouteView['source'],
      retired_models: this.retiredIn(parsed),
      updated_at: updatedAt.toISOString(),
    };
  }

  private retiredIn(definition: RouteDefinition): string[] {
    const { isComplete, find } = this.catalogue.current;
    return isComplete ? modelsIn(definition).filter((model) => !find(model)) : [];
  }
}
