import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError, asArray, asObject, fault, type JsonObject, now } from '@sluice/contracts';
import { Database } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { UpstreamClient } from '@sluice/upstream';
import { LRUCache } from 'lru-cache';

/** What the upstream lists for image and video models, which the catalogue has no prices for. */
@Injectable()
export class MediaPrices {
  private readonly listings: LRUCache<string, JsonObject>;

  constructor(
    private readonly upstream: UpstreamClient,
    private readonly database: Database,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.listings = new LRUCache({ max: 500, ttl: settings.priceRefreshMs, fetchMethod: (path) => this.load(path) });
  }

  async of(kind: 'image' | 'video', listedId: string): Promise<JsonObject> {
    if (kind === 'image')
      return this.listings.forceFetch(
        `/images/models/${listedId.split('/').map(encodeURIComponent).join('/')}/endpoints`,
      );
    const { data } = await this.listings.forceFetch('/videos/models');
    return (
      asArray(data)
        .map(asObject)
        .find(({ id }) => id === listedId) ?? {}
    );
  }

  /** It is kept in Postgres for when the upstream's lists are away. */
  private async load(path: string): Promise<JsonObject> {
    const { modelOffers } = this.database.prisma;
    const key = { upstream: this.settings.upstream.simulated ? 'simulator' : 'openrouter', model: path };
    const where = { upstream_model: key };
    const listing = await this.upstream.listing(path).catch((error: unknown) => {
      if (asObject(error).status === 404) return {};
      this.log.outage('The prices of a media model could not be refreshed; using the last ones stored, if any', error);
      return undefined;
    });
    if (listing) {
      const values = { ...key, offers: JSON.stringify(listing), fetchedAt: now() };
      await modelOffers.upsert({ where, create: values, update: values, select: { model: true } });
      return listing;
    }
    const stored = await modelOffers.findUnique({ where });
    if (stored) return asObject(JSON.parse(stored.offers));
    throw new ApiError(
      fault(503, 'prices_unavailable', "Sluice could not read this model's prices from the upstream."),
      { 'retry-after': '5' },
    );
  }
}
