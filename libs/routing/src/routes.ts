import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { type List, notFound, type PageQuery, type RouteDefinition, type RouteView, toList } from '@sluice/contracts';
import { Database, GroupCommit, type Rows } from '@sluice/database';
import { Bus } from '@sluice/queue';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Catalogue } from './catalogue.js';
import { resolveModels } from './plan.js';

const CHANGED_CHANNEL = 'routes';
/** A change is announced at once. This catches an announcement that was lost. */
const RELOAD_MS = 2000;

/** Named routes, kept in Postgres and cached in every process. */
@Injectable()
export class Routes implements OnModuleInit, OnModuleDestroy {
  private cached = new Map<string, RouteView>();
  private readonly routine: Routine;
  /** Every reload starts after it was asked for, and those asked for together share one query. */
  private readonly reloads = new GroupCommit<null, null>(async (requests) => {
    const rows = await this.database.prisma.route.findMany({ orderBy: { name: 'asc' } });
    this.cached = new Map(rows.map((row) => [row.name, routeView(row)]));
    return requests;
  });

  constructor(
    private readonly database: Database,
    private readonly catalogue: Catalogue,
    private readonly bus: Bus,
    log: Log,
  ) {
    this.routine = new Routine('Reloading routes', log, () => this.reload());
  }

  async onModuleInit(): Promise<void> {
    await this.bus.subscribe(CHANGED_CHANNEL, () => this.routine.trigger());
    await this.reload();
    this.routine.every(RELOAD_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  find(name: string): RouteView | undefined {
    return this.cached.get(name);
  }

  all(): RouteView[] {
    return [...this.cached.values()];
  }

  async reload(): Promise<void> {
    await this.reloads.submit(null);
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
    return toList(rows.map(routeView), limit);
  }

  async put(name: string, definition: RouteDefinition): Promise<RouteView> {
    resolveModels(definition.models, await this.catalogue.listing(definition.models), definition, 'models');
    const values = { name, definition: JSON.stringify(definition) };
    const row = await this.database.prisma.route.upsert({ where: { name }, create: values, update: values });
    await this.announceChange();
    return routeView(row);
  }

  async remove(name: string): Promise<void> {
    const { count } = await this.database.prisma.route.deleteMany({ where: { name } });
    if (count === 0) throw notFound('route', name);
    await this.announceChange();
  }

  private async announceChange(): Promise<void> {
    this.bus.publish(CHANGED_CHANNEL, '');
    await this.reload();
  }
}

function routeView({ name, definition, updatedAt }: Rows.Route): RouteView {
  return {
    id: name,
    object: 'route',
    ...(JSON.parse(definition) as RouteDefinition),
    updated_at: updatedAt.toISOString(),
  };
}
