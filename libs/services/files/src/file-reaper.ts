import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Parts } from './stores/parts.js';

const REAP_EVERY_MS = 5000;
const CHUNKS_PER_STEP = 50;
const FILES_PER_STEP = 16;

/** A batch that is still reading its input keeps the bytes, so a client may delete the file as soon as it has a batch. */
const IS_DUE = `expires_at < now()
  AND NOT EXISTS (SELECT FROM batches WHERE finished_at IS NULL AND status = 'validating' AND input_file_id = f.id)`;

const TAKE_IN_POSTGRES = statement<{ id: string }>(
  'take_expired_file',
  `SELECT id FROM files f WHERE ${IS_DUE} AND parts IS NULL ORDER BY expires_at LIMIT 1 FOR UPDATE SKIP LOCKED`,
);

/** No transaction stays open while the store is asked. `writing_until` keeps other workers off meanwhile. */
const TAKE_IN_STORE = statement<{ id: string; parts: number }>(
  'take_expired_stored_files',
  `UPDATE files SET writing_until = now() + interval '15 s' WHERE id = ANY(ARRAY(
     SELECT id FROM files f WHERE ${IS_DUE} AND parts IS NOT NULL AND (writing_until IS NULL OR writing_until < now())
     ORDER BY expires_at LIMIT ${FILES_PER_STEP} FOR UPDATE SKIP LOCKED
   )) RETURNING id, parts`,
);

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
  private readonly inStore: Routine;

  constructor(
    private readonly database: Database,
    private readonly parts: Parts,
    log: Log,
  ) {
    this.inPostgres = new Routine('Removing expired files', log, () => this.removeChunks());
    this.inStore = new Routine('Removing expired files from the object store', log, () => this.removeParts());
  }

  start(): void {
    this.inPostgres.every(REAP_EVERY_MS);
    if (this.parts.areUsed) this.inStore.every(REAP_EVERY_MS);
  }

  async onModuleDestroy(): Promise<void> {
    await Promise.all([this.inPostgres.stop(), this.inStore.stop()]);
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

  private async removeParts(): Promise<void> {
    const files = await this.database.query(TAKE_IN_STORE);
    await Promise.all(
      files.map(async ({ id, parts }) => {
        for (let number = 0; number < parts; number++) await this.parts.remove(id, number);
        await this.database.query(REMOVE_FILE, { id });
      }),
    );
    if (files.length > 0) this.inStore.trigger();
  }
}
