import { type ApiError, type CollectionView, notFound } from '@sluice/contracts';
import { type Rows, statement } from '@sluice/database';

/** A notice here says that a collection has something to be indexed or removed. */
export const UPKEEP_CHANNEL = 'collections';

/** A smaller collection is scanned in next to no time. The index `collections_due` has this number too. */
export const LEAST_INDEXED = 1000;

export interface Locked {
  width: number | null;
  entryCount: number;
  lastSerial: bigint;
  indexedSerial: bigint | null;
}

/** Every change of a collection's entries begins with this, so serials are committed in their order. */
export const LOCK_COLLECTION = statement<Locked>(
  'lock_collection',
  `SELECT width, entry_count AS "entryCount", last_serial AS "lastSerial", indexed_serial AS "indexedSerial"
   FROM collections WHERE id = $id AND NOT deleted FOR NO KEY UPDATE`,
);

export function collectionNotFound(name: string): ApiError {
  return notFound('collection', name);
}

export function viewOf(row: Rows.Collection): CollectionView {
  const { id, name, userSlug: user, department, model, dimensions, shared, indexedSerial } = row;
  return {
    ...{ id, object: 'collection', name, user, department, model, dimensions, shared },
    entry_count: row.entryCount,
    index: indexedSerial === null ? 'none' : indexedSerial < row.lastSerial ? 'building' : 'ready',
    created_at: row.createdAt.toISOString(),
  };
}
