import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { Drivers, type Lease, leasedTable, Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Parts } from './stores/parts.js';

const REAP_EVERY_MS = 5000;
const CHUNKS_PER_STEP = 50;
const FILES_AT_ONCE = 16;

/** A batch that is still reading its input keeps the bytes, so a client may delete the file as soon as it has a batch. */
const IS_DUE = `expires_at < now()
  AND NOT EXISTS (SELECT FROM groups JOIN batches USING (id)
    WHERE kind = 'batch' AND finished_at IS NULL AND outcome IS NULL AND in_progress_at IS NULL AND input_file_id = t.id)`;

const TAKE_IN_POSTGRES = statement<{ id: string }>(
  'take_expired_file',
  `SELECT id FROM files t WHERE ${IS_DUE} AND parts IS NULL ORDER BY expires_at LIMIT 1 FOR UPDATE SKIP LOCKED`,
);

/** These are leased, so that no transaction stays open while the store is asked. */
const IN_STORE = leasedTable<{ parts: number }>({
  table: 'files',
  nextAt: 'writing_until',
  due: { at: 'greatest(expires_at, writing_until)', where: `${IS_DUE} AND parts IS NOT NULL`, order: 'expires_at' },
  columns: 'parts',
  isFlushed: false,
});

const REMOVE_CHUNKS = statement<object>(
  'remove_chunks',
  `DELETE FROM file_chunks WHERE file_id = $id
     AND number IN (SELECT number FROM file_chunks WHERE file_id = $id ORDER BY number LIMIT ${CHUNKS_PER_STEP})
   RETURNING number`,
);

const REMOVE_FILE = statement('remove_file', 'DELETE FROM files WHERE id = $id');

/** Frees the space of files that have expired or been deleted, in small steps. */
@Injectable()
export class FileReaper implements OnModuleDestroy {
  private readonly inPostgres: Routine;

  constructor(
    private readonly database: Database,
    private readonly parts: Parts,
    private readonly drivers: Drivers,
    log: Log,
  ) {
    this.inPostgres = new Routine('Removing expired files', log, () => this.removeChunks());
  }

  async start(): Promise<void> {
    this.inPostgres.every(REAP_EVERY_MS);
    if (!this.parts.areUsed) return;
    await this.drivers.start({
      name: 'an expired file',
      table: IN_STORE,
      atOnce: [FILES_AT_ONCE],
      retryMs: REAP_EVERY_MS,
      step: (file) => this.removeParts(file),
    });
  }

  onModuleDestroy(): Promise<void> {
    return this.inPostgres.stop();
  }

  private removeChunks(): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const [file] = await transaction.query(TAKE_IN_POSTGRES);
      if (!file) return;
      const removed = await transaction.query(REMOVE_CHUNKS, { id: file.id });
      if (removed.length < CHUNKS_PER_STEP) transaction.send(REMOVE_FILE, { id: file.id });
      transaction.afterCommit(() => this.inPostgres.trigger());
    });
  }

  private async removeParts({ id, parts }: Lease & { parts: number }): Promise<'stored'> {
    for (let number = 0; number < parts; number++) await this.parts.remove(id, number);
    await this.database.query(REMOVE_FILE, { id });
    return 'stored';
  }
}
