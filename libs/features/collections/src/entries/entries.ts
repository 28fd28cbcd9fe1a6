import { Injectable } from '@nestjs/common';
import {
  type Caller,
  type Deletion,
  entryIdSchema,
  inPortions,
  joinMembers,
  notFound,
  type PageQuery,
  type Reach,
  stringifyWith,
  toList,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { LOCK_COLLECTION } from '../collection-row.js';
import { Collections } from '../collections.js';
import { Turns } from '../turns.js';
import { entryMembers, type StoredEntry } from './entry-text.js';

const PORTION_ENTRIES = 100;

const READ = statement<StoredEntry>(
  'read_collection_entry',
  'SELECT id, text, metadata FROM collection_entries WHERE collection_id = $collectionId AND id = $id',
);

const LIST = statement<StoredEntry>(
  'list_collection_entries',
  'SELECT id, text, metadata FROM collection_entries WHERE collection_id = $collectionId AND id > $after ORDER BY id LIMIT $limit',
);

const REMOVE = statement<object>(
  'remove_collection_entry',
  `WITH removed AS (DELETE FROM collection_entries WHERE collection_id = $collectionId AND id = $id RETURNING id)
   UPDATE collections SET entry_count = entry_count - 1, removals = removals + 1
   WHERE id = $collectionId AND EXISTS (SELECT FROM removed) RETURNING id`,
);

function assertCouldBeEntry(id: string): void {
  if (!entryIdSchema.safeParse(id).success) throw notFound('entry', id);
}

/** Reads and removes entries. What is read is JSON text, so that metadata keeps its long integers. */
@Injectable()
export class Entries {
  constructor(
    private readonly database: Database,
    private readonly collections: Collections,
    private readonly turns: Turns,
  ) {}

  async get(name: string, id: string, caller: Caller, reach: Reach): Promise<string> {
    const { id: collectionId } = await this.collections.find(name, caller, reach);
    assertCouldBeEntry(id);
    const [entry] = await this.database.query(READ, { collectionId, id });
    if (!entry) throw notFound('entry', id);
    return joinMembers(entryMembers(entry));
  }

  /** In the order of their ids. */
  async list(name: string, query: PageQuery, caller: Caller, reach: Reach): Promise<string> {
    const { id: collectionId } = await this.collections.find(name, caller, reach);
    const { data, ...page } = await inPortions(query, { portion: PORTION_ENTRIES }, async ({ after = '', limit }) =>
      toList(await this.database.query(LIST, { collectionId, after, limit: limit + 1 }), limit),
    );
    return stringifyWith(page, 'data', `[${data.map((entry) => joinMembers(entryMembers(entry))).join()}]`);
  }

  async delete(name: string, id: string, caller: Caller, reach: Reach): Promise<Deletion> {
    const { id: collectionId, indexedSerial } = await this.collections.findToChange(name, caller, reach);
    assertCouldBeEntry(id);
    const removed = await this.turns.writes.use(caller, () =>
      this.database.transaction((transaction) => {
        transaction.send(LOCK_COLLECTION, { id: collectionId });
        return transaction.query(REMOVE, { collectionId, id });
      }),
    );
    if (removed.length === 0) throw notFound('entry', id);
    if (indexedSerial !== null) this.collections.wakeUpkeep();
    return { id, object: 'collection.entry', deleted: true };
  }
}
