import { Injectable } from '@nestjs/common';
import type { StoredEntries } from '@sluice/contracts';
import { Database, type Queryable, type Rows, RowSet, statement, type Transaction } from '@sluice/database';
import { collectionNotFound, LOCK_COLLECTION, type Locked } from '../collection-row.js';
import { termsOf } from '../terms.js';
import { assertWidth, base64Of, vectorFrom } from '../vectors.js';
import type { SentEntry } from './entry-text.js';
import { refusalOf, type Size } from './room.js';

/** A text as it is kept, which is JSON text, with its vector. */
export interface Embedded {
  text: string;
  vector: Float32Array;
}

export type Counts = Pick<StoredEntries, 'added' | 'replaced' | 'unchanged'>;

/** What a request would do to a collection. */
interface Difference {
  /** These are new, or have a new text. */
  rewritten: SentEntry[];
  /** Only the metadata of these is new. */
  relabelled: SentEntry[];
  added: number;
  size: Size;
}

const READ_EXISTING = statement<{ id: string; serial: bigint; digest: string; metadata: string }>(
  'read_existing_entries',
  `SELECT e.* FROM unnest($ids::text[]) AS wanted(id) CROSS JOIN LATERAL (
     SELECT id, serial, digest, metadata FROM collection_entries WHERE collection_id = $collectionId AND id = wanted.id OFFSET 0
   ) e`,
);

const COUNT_UNINDEXED = statement<{ count: number }>(
  'count_unindexed_entries',
  'SELECT count(*)::int FROM collection_entries WHERE collection_id = $collectionId AND serial > $indexedSerial',
);

const READ_EMBEDDED = statement<{ digest: string; text: string; vector: Buffer }>(
  'read_embedded_texts',
  `SELECT wanted.digest, e.* FROM unnest($digests::text[]) AS wanted(digest) CROSS JOIN LATERAL (
     SELECT text, vector FROM collection_entries WHERE collection_id = $collectionId AND digest = wanted.digest LIMIT 1
   ) e`,
);

type Labelled = SentEntry & { terms: string };

const REWRITTEN = new RowSet<Labelled & Embedded>({
  id: ['text', 'id'],
  digest: ['text', 'digest'],
  text: ['text', 'text'],
  metadata: ['text', 'metadata'],
  terms: ['text', 'terms'],
  vector: ['text', ({ vector }) => base64Of(vector)],
});

const REWRITE = statement(
  'rewrite_collection_entries',
  `INSERT INTO collection_entries (collection_id, id, serial, digest, text, metadata, terms, vector)
   SELECT $collectionId, id, $lastSerial + place, digest, text, metadata, string_to_array(terms, ' '), decode(vector, 'base64')
   FROM ${REWRITTEN.as('new', 'place')}
   ON CONFLICT (collection_id, id) DO UPDATE SET serial = excluded.serial, digest = excluded.digest, text = excluded.text,
     metadata = excluded.metadata, terms = excluded.terms, vector = excluded.vector`,
);

const RELABEL = statement(
  'relabel_collection_entry',
  `UPDATE collection_entries SET metadata = $metadata, terms = string_to_array($terms, ' ') WHERE collection_id = $collectionId AND id = $id`,
);

const COUNT_IN = statement(
  'count_in_collection_entries',
  `UPDATE collections SET width = $width, entry_count = entry_count + $added, last_serial = last_serial + $rewritten, removals = removals + $removed
   WHERE id = $collectionId`,
);

async function differenceOf(
  source: Queryable,
  collectionId: string,
  { width, entryCount, indexedSerial }: Locked,
  entries: SentEntry[],
): Promise<Difference> {
  const [rows, unindexed] = await Promise.all([
    source.query(READ_EXISTING, { collectionId, ids: entries.map(({ id }) => id) }),
    indexedSerial === null ? [{ count: entryCount }] : source.query(COUNT_UNINDEXED, { collectionId, indexedSerial }),
  ]);
  const existing = new Map(rows.map((row) => [row.id, row]));
  const isRewritten = ({ id, digest }: SentEntry): boolean => existing.get(id)?.digest !== digest;
  const rewritten = entries.filter(isRewritten);
  const added = entries.length - existing.size;
  const joining = rewritten.filter(({ id }) => (existing.get(id)?.serial ?? 0n) <= (indexedSerial ?? 0n));
  return {
    rewritten,
    relabelled: entries.filter((entry) => !isRewritten(entry) && existing.get(entry.id)?.metadata !== entry.metadata),
    added,
    size: { width, entries: entryCount + added, unindexed: (unindexed[0]?.count ?? 0) + joining.length },
  };
}

/** Compares entries with what a collection has, and stores the difference. */
@Injectable()
export class EntryStore {
  constructor(private readonly database: Database) {}

  differenceOf(collection: Rows.Collection, entries: SentEntry[]): Promise<Difference> {
    return differenceOf(this.database, collection.id, collection, entries);
  }

  /** By digest, those of the texts that the collection has under any id. */
  async embeddedOf(collectionId: string, entries: SentEntry[]): Promise<Map<string, Embedded>> {
    const digests = [...new Set(entries.map(({ digest }) => digest))];
    const rows = digests.length === 0 ? [] : await this.database.query(READ_EMBEDDED, { collectionId, digests });
    return new Map(rows.map(({ digest, text, vector }) => [digest, { text, vector: vectorFrom(vector) }]));
  }

  /** Stores all of them, or none if another request has meanwhile removed a text on which this one counted. */
  async store(
    transaction: Transaction,
    { id: collectionId, name, dimensions }: Rows.Collection,
    entries: SentEntry[],
    embedded: Map<string, Embedded>,
    hasPgvector: boolean,
  ): Promise<Counts | undefined> {
    const [locked] = await transaction.query(LOCK_COLLECTION, { id: collectionId });
    if (!locked) throw collectionNotFound(name);
    const { rewritten, relabelled, added, size } = await differenceOf(transaction, collectionId, locked, entries);
    const termsIn = ({ metadata }: SentEntry): string => termsOf(collectionId, metadata).join(' ');
    const rows = rewritten.flatMap((entry) => {
      const known = embedded.get(entry.digest);
      return known ? { ...entry, ...known, terms: termsIn(entry) } : [];
    });
    if (rows.length < rewritten.length) return undefined;
    if (rows[0]) {
      const width = locked.width ?? dimensions ?? rows[0].vector.length;
      assertWidth(
        rows.map(({ vector }) => vector),
        width,
      );
      const refusal = refusalOf(name, { ...size, width }, { hasPgvector });
      if (refusal) throw refusal;
      transaction.send(REWRITE, { collectionId, lastSerial: locked.lastSerial, ...REWRITTEN.values(rows) });
      transaction.send(COUNT_IN, { collectionId, width, added, rewritten: rows.length, removed: rows.length - added });
    }
    for (const entry of relabelled)
      transaction.send(RELABEL, { collectionId, id: entry.id, metadata: entry.metadata, terms: termsIn(entry) });
    const changed = rows.length + relabelled.length;
    return { added, replaced: changed - added, unchanged: entries.length - changed };
  }
}
