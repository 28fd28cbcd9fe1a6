import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { type ByteStore, FileGoneError } from './byte-store.js';
import { ObjectStore, STORE_LIMIT_MS } from './object-store.js';

const ANNOUNCE_PART = statement<object>(
  'announce_file_part',
  `UPDATE files SET parts = greatest(parts, $number::int + 1), writing_until = now() + interval '${2 * STORE_LIMIT_MS} ms'
   WHERE id = $fileId AND expires_at > now() RETURNING id`,
);

/**
 * Files' bytes in the object store. A part is counted in its file's row before it is sent, and the row goes only after
 * its parts. So whatever a crash leaves in the store is known, and is removed.
 */
@Injectable()
export class Parts implements ByteStore {
  readonly pieceBytes = 2 ** 22;

  constructor(
    private readonly database: Database,
    private readonly store: ObjectStore,
  ) {}

  get areUsed(): boolean {
    return this.store.isSet;
  }

  async write(fileId: string, number: number, bytes: Buffer): Promise<void> {
    if ((await this.database.query(ANNOUNCE_PART, { fileId, number })).length === 0) throw new FileGoneError(fileId);
    await this.store.put(`${fileId}.${number}`, bytes);
  }

  read(fileId: string, number: number): Promise<Buffer | undefined> {
    return this.store.get(`${fileId}.${number}`);
  }

  remove(fileId: string, number: number): Promise<void> {
    return this.store.remove(`${fileId}.${number}`);
  }
}
