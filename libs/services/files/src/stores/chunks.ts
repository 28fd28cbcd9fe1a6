import { Injectable } from '@nestjs/common';
import { codeOf } from '@sluice/contracts';
import { Database, statement, type Statement, type Values } from '@sluice/database';
import { FairSemaphore } from '@sluice/runtime';
import { type ByteStore, FileGoneError } from './byte-store.js';

const WRITE_CHUNK = statement(
  'write_chunk',
  'INSERT INTO file_chunks (file_id, number, data) VALUES ($fileId, $number, $bytes) ON CONFLICT DO NOTHING',
);

/** Base64 is two thirds the size of the hex in which bytes otherwise travel. */
const READ_CHUNK = statement<{ data: string }>(
  'read_chunk',
  `SELECT encode(data, 'base64') AS data FROM file_chunks WHERE file_id = $fileId AND number = $number`,
);

const AT_ONCE = 4;
const FOREIGN_KEY_VIOLATION = '23503';

/** Files' bytes in Postgres. */
@Injectable()
export class Chunks implements ByteStore {
  readonly pieceBytes = 2 ** 19;
  /** Files take turns at a few of the connections, and leave the rest to jobs. */
  private readonly turns = new FairSemaphore(AT_ONCE, 'files');

  constructor(private readonly database: Database) {}

  async write(fileId: string, number: number, bytes: Buffer): Promise<void> {
    await this.inTurn(fileId, WRITE_CHUNK, { fileId, number, bytes }).catch((error: unknown) => {
      throw codeOf(error) === FOREIGN_KEY_VIOLATION ? new FileGoneError(fileId) : error;
    });
  }

  async read(fileId: string, number: number): Promise<Buffer | undefined> {
    const [chunk] = await this.inTurn(fileId, READ_CHUNK, { fileId, number });
    return chunk && Buffer.from(chunk.data, 'base64');
  }

  private inTurn<Row>(fileId: string, sql: Statement<Row>, values: Values): Promise<Row[]> {
    return this.turns.use({ department: fileId }, () => this.database.query(sql, values), { waitMs: Infinity });
  }
}
