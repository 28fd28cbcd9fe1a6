import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { Drivers, type Lease, leasedTable, type Next } from '@sluice/runtime';
import { LEAST_INDEXED, LOCK_COLLECTION, UPKEEP_CHANNEL } from '../collection-row.js';
import { EmbeddingJobs } from '../entries/embedding-jobs.js';
import { dropIndexTable, type IndexTable, isIndexMissing, SWEPT_PER_STEP } from '../search/index-table.js';
import { Pgvector } from '../search/pgvector.js';
import { vectorFrom } from '../vectors.js';

const INDEXED_PER_STEP = 100;
const REMOVED_PER_STEP = 1000;
/** A sweep reads all of a collection's serials, so removals are left to gather. */
const BETWEEN_SWEEPS_MS = 2000;
/** Within this time, Sluice notices that pgvector has been installed. */
const WITHOUT_PGVECTOR_MS = 60_000;

interface Due {
  deleted: boolean;
  width: number | null;
  lastSerial: bigint;
  indexedSerial: bigint | null;
  removals: bigint;
  sweptRemovals: bigint;
}

/** The condition is that of the index `collections_due`. */
const COLLECTIONS = leasedTable<Due>({
  table: 'collections',
  due: {
    at: 'next_at',
    where: `(deleted OR (indexed_serial IS NULL AND entry_count >= ${LEAST_INDEXED}) OR indexed_serial < last_serial
      OR (indexed_serial IS NOT NULL AND swept_removals < removals))`,
    order: 'next_at',
  },
  owners: ['department'],
  columns: `deleted, width, last_serial AS "lastSerial", indexed_serial AS "indexedSerial", removals, swept_removals AS "sweptRemovals"`,
  isFlushed: false,
});

const READ_UNINDEXED = statement<{ serial: bigint; vector: Buffer }>(
  'read_unindexed_vectors',
  `SELECT serial, vector FROM collection_entries WHERE collection_id = $id AND serial > $after AND serial <= $lastSerial
   ORDER BY serial LIMIT ${INDEXED_PER_STEP}`,
);

const MOVE_ON = statement(
  'note_indexed_serial',
  'UPDATE collections SET indexed_serial = $to WHERE id = $id AND indexed_serial IS NOT DISTINCT FROM $from',
);

const NOTE_SWEPT = statement('note_swept_removals', 'UPDATE collections SET swept_removals = $removals WHERE id = $id');

const REMOVE_ENTRIES = statement<{ count: number }>(
  'remove_collection_entries',
  `WITH removed AS (
     DELETE FROM collection_entries WHERE ctid = ANY(ARRAY(
       SELECT ctid FROM collection_entries WHERE collection_id = $id LIMIT ${REMOVED_PER_STEP}
     )) RETURNING 1
   ) SELECT count(*)::int FROM removed`,
);

const REMOVE_COLLECTION = statement('remove_collection', 'DELETE FROM collections WHERE id = $id');

/** Keeps each large collection's index in step with its entries, and removes what deleted collections have left. */
@Injectable()
export class CollectionDriver {
  constructor(
    private readonly database: Database,
    private readonly drivers: Drivers,
    private readonly pgvector: Pgvector,
    private readonly jobs: EmbeddingJobs,
  ) {}

  async start(): Promise<void> {
    await this.drivers.start({
      name: 'a collection',
      table: COLLECTIONS,
      channel: UPKEEP_CHANNEL,
      isRare: true,
      atOnce: [2, 1],
      retryMs: 2000,
      step: (row) => (row.deleted ? this.remove(row.id) : this.index(row)),
    });
  }

  private async remove(id: string): Promise<Next> {
    if (await this.jobs.abandonAllOf(id)) return 0;
    const [removed] = await this.database.search(REMOVE_ENTRIES, { id });
    if (removed?.count === REMOVED_PER_STEP) return 0;
    await this.database.search(dropIndexTable(id));
    await this.database.query(REMOVE_COLLECTION, { id });
    return 'stored';
  }

  private async index(row: Lease & Due): Promise<Next> {
    const { id, width, indexedSerial } = row;
    const table = width === null ? undefined : await this.pgvector.tableOf(id, width);
    if (indexedSerial === null) return table ? this.create(id, table) : WITHOUT_PGVECTOR_MS;
    if (!table) return this.forgetIndex(id, indexedSerial);
    try {
      const isBehind = await this.addPortion(row, indexedSerial, table);
      // While it catches up, only one step in many sweeps.
      if (row.sweptRemovals === row.removals || (isBehind && row.fence % 100 > 1)) return 0;
      const swept = await this.database.search(table.sweep, { collectionId: id });
      if (swept.length === SWEPT_PER_STEP) return 0;
      await this.database.query(NOTE_SWEPT, { id, removals: row.removals });
      return isBehind ? 0 : BETWEEN_SWEEPS_MS;
    } catch (error) {
      if (!isIndexMissing(error)) throw error;
      return this.forgetIndex(id, indexedSerial);
    }
  }

  private async forgetIndex(id: string, indexedSerial: bigint): Promise<Next> {
    await this.database.search(dropIndexTable(id));
    await this.database.query(MOVE_ON, { id, from: indexedSerial, to: null });
    return 0;
  }

  /** Under the collection's lock, so that no table is made for one that has been deleted. */
  private create(id: string, table: IndexTable): Promise<Next> {
    return this.database.transaction(async (transaction) => {
      const [locked] = await transaction.query(LOCK_COLLECTION, { id });
      if (locked?.indexedSerial !== null) return 0;
      for (const sql of [dropIndexTable(id), ...table.create]) transaction.send(sql);
      transaction.send(MOVE_ON, { id, from: null, to: 0n });
      return 0;
    });
  }

  /** True if there is more. */
  private async addPortion({ id, lastSerial }: Lease & Due, after: bigint, table: IndexTable): Promise<boolean> {
    if (after >= lastSerial) return false;
    const rows = await this.database.search(READ_UNINDEXED, { id, after, lastSerial });
    const serials = rows.map(({ serial }) => serial);
    const literals = rows.map(({ vector }) => table.literalOf(vectorFrom(vector)));
    await this.database.search(table.insert, { serials, literals });
    const to = serials[INDEXED_PER_STEP - 1] ?? lastSerial;
    await this.database.query(MOVE_ON, { id, from: after, to });
    return to < lastSerial;
  }
}
