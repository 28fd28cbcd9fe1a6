import { Injectable } from '@nestjs/common';
import {
  type Caller,
  conflict,
  DEFAULT_SEARCH_LIMIT,
  joinMembers,
  quote,
  type Reach,
  splitMembers,
} from '@sluice/contracts';
import { Database, type Rows, statement } from '@sluice/database';
import type { Owner } from '@sluice/runtime';
import { collectionNotFound } from '../collection-row.js';
import { Collections } from '../collections.js';
import { Embedders, embeddingRequest } from '../embedders.js';
import { assertSmall, entryMembers, type StoredEntry } from '../entries/entry-text.js';
import { mostScanned, stillIndexing } from '../entries/room.js';
import { termsOf } from '../terms.js';
import { Turns } from '../turns.js';
import { assertWidth, dot, vectorFrom, vectorsIn } from '../vectors.js';
import { isIndexMissing } from './index-table.js';
import { Pgvector } from './pgvector.js';
import { VectorScans } from './vector-scans.js';

/** The index has rounded numbers, so it may have the last few in another order. */
const SPARE_CANDIDATES = 5;

export interface SearchOptions {
  limit?: number;
  /** As `filterTextIn` gives it. */
  filterText: string;
}

interface Search {
  query: Float32Array;
  terms: string[];
  limit: number;
}

const READ_CANDIDATES = statement<StoredEntry & { vector: Buffer }>(
  'read_search_candidates',
  `SELECT id, text, metadata, vector FROM unnest($serials::bigint[]) AS wanted(serial) CROSS JOIN LATERAL (
     SELECT id, text, metadata, vector, terms FROM collection_entries WHERE collection_id = $collectionId AND serial = wanted.serial OFFSET 0
   ) e WHERE terms @> $terms::text[] ORDER BY id`,
);

/** The driver then builds it anew. */
const FORGET_INDEX = statement(
  'forget_collection_index',
  'UPDATE collections SET indexed_serial = NULL WHERE id = $id AND indexed_serial = $indexedSerial',
);

/** A search's filter as JSON text, which keeps long integers exact. It is refused if it is larger than any metadata. */
export function filterTextIn(searchText: string): string {
  const filterText = splitMembers(searchText).get('filter') ?? '{}';
  assertSmall(filterText, 'filter');
  return filterText;
}

/** A search has two halves, and between them its query is embedded by an ordinary job. */
@Injectable()
export class CollectionSearch {
  constructor(
    private readonly database: Database,
    private readonly collections: Collections,
    private readonly embedders: Embedders,
    private readonly scans: VectorScans,
    private readonly pgvector: Pgvector,
    private readonly turns: Turns,
  ) {}

  /** Gives the collection's id, and the request to /v1/embeddings for the query, as JSON text. */
  async plan(
    name: string,
    query: string,
    caller: Caller,
    reach: Reach,
  ): Promise<{ collectionId: string; requestText: string }> {
    const collection = await this.collections.find(name, caller, reach);
    await this.embedders.assertUnchanged(collection);
    return { collectionId: collection.id, requestText: embeddingRequest(collection, [query]) };
  }

  /** `resultText` is that job's answer. Gives the JSON text of `[{id, text, metadata, score}]`, with the best first. */
  nearest(collectionId: string, resultText: string, options: SearchOptions, owner: Owner): Promise<string> {
    return this.turns.searches.use(owner, async () => {
      const collection = await this.current(collectionId, owner);
      const [query] = vectorsIn(resultText, 1);
      if (!query || collection.width === null) return '[]';
      assertWidth([query], collection.width);
      const terms = termsOf(collectionId, options.filterText);
      const search = { query, terms, limit: options.limit ?? DEFAULT_SEARCH_LIMIT };
      return this.results(collectionId, await this.candidates(collection, search), search);
    });
  }

  /** It may have been deleted, or no longer be shared, since the search began. */
  private async current(id: string, { user }: Owner): Promise<Rows.Collection> {
    const collection = await this.database.prisma.collection.findUnique({ where: { id } });
    if (!collection || collection.deleted || (user && user !== collection.userSlug && !collection.shared))
      throw collectionNotFound(collection?.name ?? id);
    await this.embedders.assertUnchanged(collection);
    return collection;
  }

  /** The best of those in the index, and the best of the rest. */
  private async candidates(collection: Rows.Collection, search: Search): Promise<bigint[]> {
    const { name, width, entryCount, indexedSerial } = collection;
    const indexed = await this.fromIndex(collection, search);
    const scanned = await this.scans.nearest(collection, indexed ? (indexedSerial ?? 0n) : 0n, search);
    if (scanned) return [...new Set([...(indexed ?? []), ...scanned.map(BigInt)])];
    if (await this.pgvector.isUsableFor(entryCount)) throw stillIndexing(name);
    const message = `The collection ${quote(name)} has more than ${mostScanned(width)} entries, and cannot be searched until Postgres has pgvector again.`;
    throw conflict('pgvector_missing', message);
  }

  /** Undefined if it has no index. */
  private async fromIndex(
    { id, indexedSerial }: Rows.Collection,
    { query, terms, limit }: Search,
  ): Promise<bigint[] | undefined> {
    const table = indexedSerial === null ? undefined : await this.pgvector.tableOf(id, query.length);
    if (!table) return undefined;
    const values = { collectionId: id, query: table.literalOf(query), terms, limit: limit + SPARE_CANDIDATES };
    try {
      const near = await this.database.search(table.approximate, values);
      const found = near.length === values.limit ? near : await this.database.search(table.exact, values);
      return found.map(({ serial }) => serial);
    } catch (error) {
      if (!isIndexMissing(error)) throw error;
      await this.database.query(FORGET_INDEX, { id, indexedSerial });
      this.collections.wakeUpkeep();
      return undefined;
    }
  }

  /** Scores are worked out from the stored vectors, so they are the same with and without an index. */
  private async results(collectionId: string, serials: bigint[], { query, terms, limit }: Search): Promise<string> {
    const rows = await this.database.search(READ_CANDIDATES, { collectionId, serials, terms });
    const best = rows
      .map((entry) => ({ entry, score: dot(query, vectorFrom(entry.vector)) }))
      .sort((one, other) => other.score - one.score)
      .slice(0, limit);
    const items = best.map(({ entry, score }) =>
      joinMembers([...entryMembers(entry), ['score', String(Math.round(score * 1e6) / 1e6)]]),
    );
    return `[${items.join()}]`;
  }
}
