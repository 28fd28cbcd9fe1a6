import { Injectable } from '@nestjs/common';
import { Database, type Rows, statement } from '@sluice/database';
import { yieldIfDue } from '@sluice/runtime';
import { LRUCache } from 'lru-cache';
import { mostScanned } from '../entries/room.js';
import { dot, vectorFrom } from '../vectors.js';

const CACHE_BYTES = 256 * 2 ** 20;
const CACHE_TTL_MS = 3_600_000;
/** What a vector takes in memory beside its numbers. */
const OVERHEAD_BYTES = 250;
/** A portion is read, and a slice compared, in a few milliseconds. */
const NUMBERS_AT_ONCE = 300_000;

/** By serial. A serial is never given twice, so what is here may be surplus, but never wrong. */
type Vectors = Map<number, Float32Array>;

interface Cached {
  revision: string;
  /** Undefined if there are too many. */
  vectors: Vectors | undefined;
}

/** As one value, since a row for each would take longer than the scan. */
const LIST_SERIALS = statement<{ serials: number[] | null }>(
  'list_unindexed_serials',
  `SELECT array_agg(serial::float8) AS serials FROM (
     SELECT serial FROM collection_entries WHERE collection_id = $collectionId AND serial > $after LIMIT $limit
   ) unindexed`,
);

const LIST_MATCHES = statement<{ serials: number[] | null }>(
  'list_matching_serials',
  `SELECT array_agg(serial::float8) AS serials FROM collection_entries
   WHERE collection_id = $collectionId AND serial > $after AND terms @> $terms::text[]`,
);

const READ_VECTORS = statement<{ serial: bigint; vector: Buffer }>(
  'read_collection_vectors',
  'SELECT serial, vector FROM collection_entries WHERE collection_id = $collectionId AND serial = ANY($serials::bigint[])',
);

/** Compares a query with every vector that is in no index. Reading them takes far longer than that, so they are kept in memory. */
@Injectable()
export class VectorScans {
  private readonly cache = new LRUCache<string, Cached>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ vectors = new Map<number, Float32Array>() }) =>
      OVERHEAD_BYTES + vectors.size * ((vectors.values().next().value?.byteLength ?? 0) + OVERHEAD_BYTES),
    ttl: CACHE_TTL_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });
  private readonly loading = new Map<string, Promise<unknown>>();

  constructor(private readonly database: Database) {}

  /** The serials of the nearest entries above `after`. Undefined if those are too many to scan. */
  async nearest(
    collection: Rows.Collection,
    after: bigint,
    { query, terms, limit }: { query: Float32Array; terms: string[]; limit: number },
  ): Promise<number[] | undefined> {
    if (after >= collection.lastSerial) {
      this.cache.delete(collection.id);
      return [];
    }
    const { vectors } = await this.load(collection, after, query.length);
    if (!vectors) return undefined;
    const [matches] =
      terms.length === 0 ? [] : await this.database.search(LIST_MATCHES, { collectionId: collection.id, after, terms });
    const best: { serial: number; score: number }[] = [];
    let compared = 0;
    for (const serial of matches ? (matches.serials ?? []) : vectors.keys()) {
      const vector = vectors.get(serial);
      if (!vector) continue;
      const score = dot(query, vector);
      if (best.length < limit || score > (best.at(-1)?.score ?? 0)) {
        best.splice(best.findLastIndex((other) => other.score >= score) + 1, 0, { serial, score });
        best.length = Math.min(best.length, limit);
      }
      if ((compared += query.length + limit) < NUMBERS_AT_ONCE) continue;
      compared = 0;
      await yieldIfDue();
    }
    return best.map(({ serial }) => serial);
  }

  /** One search reads a collection, and the others wait for it. */
  private async load({ id, lastSerial, removals }: Rows.Collection, after: bigint, width: number): Promise<Cached> {
    const revision = [lastSerial, removals, after].join();
    while (this.loading.has(id)) await this.loading.get(id);
    const cached = this.cache.get(id);
    if (cached?.revision === revision) return cached;
    const reading = this.read(id, after, width, cached?.vectors).then((vectors) => {
      this.cache.set(id, { revision, vectors });
      return { revision, vectors };
    });
    const done = (): boolean => this.loading.delete(id);
    this.loading.set(id, reading.then(done, done));
    return reading;
  }

  /** Only what `earlier` lacks is read. */
  private async read(
    collectionId: string,
    after: bigint,
    width: number,
    earlier: Vectors | undefined,
  ): Promise<Vectors | undefined> {
    const most = mostScanned(width);
    const [listed] = await this.database.search(LIST_SERIALS, { collectionId, after, limit: most + 1 });
    if ((listed?.serials?.length ?? 0) > most) return undefined;
    const vectors: Vectors = new Map();
    const lacking: bigint[] = [];
    for (const serial of listed?.serials ?? []) {
      const known = earlier?.get(serial);
      if (known) vectors.set(serial, known);
      else lacking.push(BigInt(serial));
    }
    const portion = Math.min(Math.ceil(NUMBERS_AT_ONCE / width), 2000);
    for (let at = 0; at < lacking.length; at += portion) {
      const serials = lacking.slice(at, at + portion);
      for (const { serial, vector } of await this.database.search(READ_VECTORS, { collectionId, serials }))
        vectors.set(Number(serial), vectorFrom(vector));
    }
    return vectors;
  }
}
