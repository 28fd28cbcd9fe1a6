import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';

const REAP_EVERY_MS = 5000;
const CHUNKS_PER_STEP = 50;

/** A batch that is still reading its input keeps the chunks, so a client may delete the file as soon as it has a batch. */
const TAKE_EXPIRED = statement<{ id: string }>(
  'take_expired_file',
  `SELECT id FROM files f WHERE expires_at < now()
     AND NOT EXISTS (SELECT FROM batches WHERE finished_at IS NULL AND status = 'validating' AND input_file_id = f.id)
   ORDER BY expires_at LIMIT 1 FOR UPDATE SKIP LOCKED`,
);

const REMOVE_CHUNKS = statement<object>(
  'remove_chunks',
  `DELETE FROM file_chunks WHERE file_id = $1
     AND number IN (SELECT number FROM file_chunks WHERE file_id = $1 ORDER BY number LIMIT ${CHUNKS_PER_STEP})
   RETURNING number`,
);

const REMOVE_FILE = statement('remove_file', 'DELETE FROM files WHERE id = $1');

/** Frees the space of files that have expired or been deleted, in small steps. */
@Injectable()
export class FileReaper implements OnModuleDestroy {
  private readonly routine: Routine;

  constructor(
    private readonly database: Database,
    log: Log,
  ) {
    this.routine = new Routine('Removing expired files', log, () => this.step());
  }

  start(): void {
    this.routine.every(REAP_EVERY_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private step(): Promise<void> {
    return this.database.transaction(async (transaction) => {
      const [file] = await transaction.query(TAKE_EXPIRED);
      if (!file) return;
      const removed = await transaction.query(REMOVE_CHUNKS, [file.id]);
      if (removed.length < CHUNKS_PER_STEP) transaction.send(REMOVE_FILE, [file.id]);
      transaction.afterCommit(() => this.routine.trigger());
    });
  }
}
