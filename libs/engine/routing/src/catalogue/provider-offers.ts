import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { asArray, asObject, type JsonObject, now, nowMs } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { type Offer, readOffers } from '../pricing/index.js';
import { finishesWithin } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { UpstreamClient } from '@sluice/upstream';

/** A call waits no longer than this for its model's offers, and is then held by the catalogue's prices. */
const WAIT_MS = 2000;
/** After a failure or a doubt, the upstream is asked again no sooner than this. */
const MIN_GAP_MS = 10_000;
const MAX_OFFERS = 200;
const KEPT_FIELDS = [
  'tag',
  'provider_name',
  'service_tier',
  'pricing',
  'context_length',
  'max_completion_tokens',
  'supported_parameters',
];

interface Entry {
  offers?: Offer[];
  /** When the upstream was last asked, by any process. */
  askedAtMs: number;
  refreshAtMs: number;
  /** From then on, a call waits for the refresh. */
  staleAtMs: number;
  loading?: Promise<void>;
}

/** Each model's providers and their prices: read when the model is first used, kept in Postgres, and refreshed while it is. */
@Injectable()
export class ProviderOffers {
  private readonly entries = new Map<string, Entry>();
  /** The simulator's prices must never stand in for real ones. */
  private readonly upstreamName: string;

  constructor(
    private readonly upstream: UpstreamClient,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.upstreamName = settings.upstream.simulated ? 'simulator' : 'openrouter';
  }

  readonly of = (listedId: string): Offer[] | undefined => this.entries.get(listedId)?.offers;

  /** For models in OpenRouter's catalogue. Undefined if there is nothing to wait for. */
  prepare(listedIds: string[]): Promise<unknown> | undefined {
    const atMs = nowMs();
    if (listedIds.every((id) => atMs < (this.entries.get(id)?.refreshAtMs ?? 0))) return undefined;
    const awaited = listedIds.flatMap((id) => {
      const entry = this.entries.get(id) ?? { askedAtMs: 0, refreshAtMs: 0, staleAtMs: 0 };
      if (atMs < entry.refreshAtMs) return [];
      this.entries.set(id, entry);
      entry.loading ??= this.load(id, entry).finally(() => (entry.loading = undefined));
      return atMs < entry.staleAtMs ? [] : [entry.loading];
    });
    return awaited.length > 0 ? finishesWithin(WAIT_MS, Promise.all(awaited)) : undefined;
  }

  /** No provider took a call, perhaps because their prices have risen above the limit that was sent. */
  doubt(listedId: string): void {
    const entry = this.entries.get(listedId);
    if (!entry) return;
    entry.refreshAtMs = entry.staleAtMs = Math.min(entry.refreshAtMs, entry.askedAtMs + MIN_GAP_MS);
  }

  private async load(model: string, entry: Entry): Promise<void> {
    const { priceRefreshMs } = this.settings;
    const { modelOffers } = this.database.prisma;
    const key = { upstream: this.upstreamName, model };
    const use = (json: string, askedAtMs: number): void => {
      const refreshAtMs = askedAtMs + priceRefreshMs;
      const offers = readOffers(JSON.parse(json));
      Object.assign(entry, { offers: offers.length > 0 ? offers : undefined, askedAtMs, refreshAtMs });
      entry.staleAtMs = refreshAtMs + priceRefreshMs;
    };
    try {
      const stored = await modelOffers.findUnique({ where: { upstream_model: key } });
      if (stored && stored.fetchedAt.getTime() > entry.askedAtMs) use(stored.offers, stored.fetchedAt.getTime());
      if (nowMs() < entry.refreshAtMs) return;
      const values = { ...key, offers: JSON.stringify(await this.fetch(model)), fetchedAt: now() };
      use(values.offers, values.fetchedAt.getTime());
      await modelOffers.upsert({
        where: { upstream_model: key },
        create: values,
        update: values,
        select: { model: true },
      });
    } catch (error) {
      this.log.outage("A model's offers could not be refreshed; using the last ones stored, if any", error);
      entry.askedAtMs = nowMs();
      entry.refreshAtMs = entry.askedAtMs + MIN_GAP_MS;
      entry.staleAtMs = entry.refreshAtMs + priceRefreshMs;
    }
  }

  private async fetch(model: string): Promise<JsonObject[]> {
    const { endpoints } = await this.upstream.offers(model).catch((error: unknown): JsonObject => {
      if (asObject(error).status === 404) return {};
      throw error;
    });
    return asArray(endpoints)
      .slice(0, MAX_OFFERS)
      .map((endpoint) => Object.fromEntries(KEPT_FIELDS.map((name) => [name, asObject(endpoint)[name]])));
  }
}
