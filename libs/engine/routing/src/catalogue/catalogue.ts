import { Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { needsCatalogue, Settings } from '@sluice/config';
import { ApiError, fault, type JsonObject, now, nowMs } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { UpstreamClient } from '@sluice/upstream';
import { ModelList } from './model-list.js';

/** Requests for unknown models prompt a refresh, but no more often than this. */
const MIN_REFRESH_GAP_MS = 30_000;
const MIN_GAP_WITHOUT_LIST_MS = 1000;

/** The upstream's models and prices: refreshed from it, and kept in Postgres for when it is away. */
@Injectable()
export class Catalogue implements OnModuleInit, OnModuleDestroy {
  private models: ModelList;
  private refreshing: Promise<void> | undefined;
  private refreshedAtMs = 0;
  private readonly routine: Routine;
  /** The simulator's prices must never stand in for real ones. */
  private readonly upstreamName: string;

  constructor(
    private readonly upstream: UpstreamClient,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.upstreamName = settings.upstream.simulated ? 'simulator' : 'openrouter';
    this.models = this.listOf([], !needsCatalogue(settings));
    this.routine = new Routine('Refreshing prices', log, () => this.refresh());
  }

  async onModuleInit(): Promise<void> {
    await this.refresh();
    this.routine.every(this.settings.priceRefreshMs);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  get current(): ModelList {
    return this.models;
  }

  /** The current list. If it lacks one of the names, which may be of a new model, it is refreshed first. */
  async listing(names: string[] = []): Promise<ModelList> {
    const knowsAll = (): boolean => (names.length === 0 ? this.models.isComplete : names.every(this.models.find));
    if (!knowsAll()) {
      const gapMs = this.models.isComplete ? MIN_REFRESH_GAP_MS : MIN_GAP_WITHOUT_LIST_MS;
      await (nowMs() - this.refreshedAtMs >= gapMs ? this.refresh() : this.refreshing);
    }
    if (this.models.isComplete || names.some(this.models.find)) return this.models;
    throw new ApiError(
      fault(
        503,
        'prices_unavailable',
        'Sluice has no prices yet, because it could not read the list of models from the upstream.',
      ),
      { 'retry-after': '5' },
    );
  }

  private listOf(entries: JsonObject[], isComplete = true): ModelList {
    return new ModelList(entries, this.settings.otherUpstreams, isComplete, !this.settings.upstream.absent);
  }

  private refresh(): Promise<void> {
    this.refreshing ??= this.load().finally(() => {
      this.refreshing = undefined;
      this.refreshedAtMs = nowMs();
    });
    return this.refreshing;
  }

  private async load(): Promise<void> {
    if (!needsCatalogue(this.settings)) return;
    const { catalogue } = this.database.prisma;
    const where = { upstream: this.upstreamName };
    const entries = await this.upstream.models().catch((error: unknown) => {
      this.log.outage(
        'The list of models could not be read from the upstream; using the last one stored, if any',
        error,
      );
    });
    if (entries) {
      this.models = this.listOf(entries);
      const values = { ...where, models: JSON.stringify(entries), fetchedAt: now() };
      await catalogue.upsert({ where, create: values, update: values, select: { upstream: true } });
    } else {
      const stored = await catalogue.findUnique({ where });
      if (stored) this.models = this.listOf(JSON.parse(stored.models) as JsonObject[]);
    }
  }
}
