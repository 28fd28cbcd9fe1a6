import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import {
  ApiError,
  type Caller,
  couldBeId,
  type Cutoff,
  type ErasureScope,
  fault,
  type FileQuery,
  type FileView,
  type List,
  MAX_FILE_LIFE_SECONDS,
  notFound,
  now,
  nowMs,
  type Reach,
  toList,
  unixSeconds,
} from '@sluice/contracts';
import {
  begun,
  Database,
  newId,
  type Queryable,
  type Rows,
  RowSet,
  rowsOf,
  statement,
  type Transaction,
} from '@sluice/database';

const CHUNK_BYTES = 2 ** 19;
/** A draft whose writer has died is removed after this long. */
const DRAFT_LIFE_MS = 86_400_000;

const WRITE_CHUNK = statement('write_chunk', 'INSERT INTO file_chunks (file_id, number, data) VALUES ($1, $2, $3)');

/** Base64 is two thirds the size of the hex in which bytes otherwise travel. */
const READ_CHUNK = statement<{ data: string }>(
  'read_chunk',
  `SELECT encode(data, 'base64') AS data FROM file_chunks WHERE file_id = $1 AND number = $2`,
);

const PUBLISH = statement(
  'publish_file',
  `UPDATE files SET purpose = $2, filename = $3, bytes = $4, sheet = $6, expires_at = created_at + $5 * interval '1 s' WHERE id = $1`,
);

const DISCARD = statement('discard_files', `UPDATE files SET expires_at = 'epoch' WHERE id = ANY($1::text[])`);

const CUTOFFS = new RowSet<Cutoff>({
  department: ['text', 'department'],
  before: ['timestamptz', 'before'],
});

const EXPIRE = statement(
  'expire_files',
  `UPDATE files SET expires_at = 'epoch' WHERE id = ANY(ARRAY(
     SELECT f.id FROM ${CUTOFFS.as('cutoff')}
     JOIN files f USING (department)
     WHERE f.created_at < cutoff.before AND f.expires_at > now() AND f.purpose IS NOT NULL LIMIT 500
   ))`,
);

/** Written in full, but not yet visible. */
export interface Draft {
  id: string;
  bytes: number;
}

export interface Description {
  purpose: FileView['purpose'];
  filename: string;
  lifeSeconds: number;
  /** A `SheetLayout` as JSON text, for requests that were made from a spreadsheet. */
  sheet?: string;
}

export class FileGoneError extends Error {}

/** Files, kept in Postgres in chunks, so that any gateway serves them and none holds one in memory. */
@Injectable()
export class Files {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** For uploads. A batch's results are always written, so a user can pass the limit by those and by the last upload. */
  async assertRoomFor(user: string): Promise<void> {
    const { _sum: used } = await this.database.prisma.file.aggregate({
      where: { ...visible(), userSlug: user },
      _sum: { bytes: true },
    });
    const { maxUserFileBytes } = this.settings;
    if ((used.bytes ?? 0n) < maxUserFileBytes) return;
    const message = `Your files have reached ${maxUserFileBytes / 2 ** 20} MB, which is the most allowed. Delete some first.`;
    throw new ApiError(fault(413, 'storage_full', message, 'file'), { connection: 'close' });
  }

  async draft({ user, department, keyId }: Caller, source: AsyncIterable<Buffer>): Promise<Draft> {
    const draft = { id: newId('file-'), bytes: 0 };
    await this.database.prisma.file.create({
      data: { id: draft.id, userSlug: user, department, keyId, expiresAt: new Date(nowMs() + DRAFT_LIFE_MS) },
    });
    // Postgres stores one chunk while the next is gathered.
    let writing: Promise<unknown> = Promise.resolve();
    try {
      let number = 0;
      for await (const chunk of inChunks(source)) {
        await writing;
        writing = begun(this.database.query(WRITE_CHUNK, [draft.id, number++, chunk]));
        draft.bytes += chunk.length;
      }
      await writing;
      return draft;
    } catch (error) {
      await Promise.allSettled([writing]);
      await this.discard(draft).catch(() => undefined);
      throw error;
    }
  }

  async publish(
    { id, bytes }: Draft,
    { purpose, filename, lifeSeconds, sheet }: Description,
    within: Queryable = this.database,
  ): Promise<void> {
    await within.query(PUBLISH, [id, purpose, filename, bytes, lifeSeconds, sheet]);
  }

  /** The file vanishes at once, and the reaper frees its space. */
  async discard({ id }: { id: string }): Promise<void> {
    await this.database.query(DISCARD, [[id]]);
  }

  discardWithin(transaction: Transaction, ids: (string | null)[]): void {
    transaction.send(DISCARD, [ids]);
  }

  /** True once the reaper has removed them all. */
  async discardAllOf({ user, departments, until }: ErasureScope): Promise<boolean> {
    const where = {
      userSlug: user,
      department: departments && { in: departments },
      OR: [{ createdAt: { lte: until } }, { expiresAt: new Date(0) }],
    };
    return (await this.database.prisma.file.updateMany({ where, data: { expiresAt: new Date(0) } })).count === 0;
  }

  async expire(cutoffs: Cutoff[]): Promise<void> {
    // No file outlives its own expiry, so a longer schedule needs no search.
    const shorter = cutoffs.filter(({ before }) => nowMs() - before.getTime() < MAX_FILE_LIFE_SECONDS * 1000);
    if (shorter.length > 0) await this.database.query(EXPIRE, CUTOFFS.values(shorter));
  }

  async find(id: string, reach: Reach): Promise<Rows.File | null> {
    return couldBeId(id)
      ? this.database.prisma.file.findFirst({ where: { ...visible(), ...rowsOf(reach), id } })
      : null;
  }

  async row(id: string, reach: Reach, param: string | null = null): Promise<Rows.File> {
    const row = await this.find(id, reach);
    if (!row) throw notFound('file', id, param);
    return row;
  }

  async get(id: string, reach: Reach, param: string | null = null): Promise<FileView> {
    return fileView(await this.row(id, reach, param));
  }

  async list({ after, limit, purpose, order }: FileQuery, reach: Reach): Promise<List<FileView>> {
    const rows = await this.database.prisma.file.findMany({
      where: { ...visible(), ...rowsOf(reach), AND: { purpose }, id: order === 'asc' ? { gt: after } : { lt: after } },
      orderBy: { id: order },
      take: limit + 1,
    });
    return toList(rows.map(fileView), limit);
  }

  async bytesOf(id: string): Promise<number> {
    return Number((await this.database.prisma.file.findUnique({ where: { id } }))?.bytes ?? 0);
  }

  /** Also reads a deleted file, for as long as its chunks last. It throws rather than end short. */
  async *read(id: string): AsyncGenerator<Buffer> {
    const file = await this.database.prisma.file.findUnique({ where: { id } });
    let reading = !file || file.bytes > 0 ? this.readChunk(id, 0) : undefined;
    for (let number = 1, bytes = 0; reading; number++) {
      const data = await reading;
      bytes += data.length;
      // Postgres reads the next chunk while this one is used.
      reading = !file || bytes < file.bytes ? begun(this.readChunk(id, number)) : undefined;
      yield data;
    }
  }

  private async readChunk(id: string, number: number): Promise<Buffer> {
    const [chunk] = await this.database.query(READ_CHUNK, [id, number]);
    if (!chunk) throw new FileGoneError(`The file ${id} has been deleted.`);
    return Buffer.from(chunk.data, 'base64');
  }
}

function visible(): { purpose: { not: null }; expiresAt: { gt: Date } } {
  return { purpose: { not: null }, expiresAt: { gt: now() } };
}

async function* inChunks(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let pieces: Buffer[] = [];
  let bytes = 0;
  for await (const piece of source) {
    pieces.push(piece);
    bytes += piece.length;
    if (bytes < CHUNK_BYTES) continue;
    let rest = Buffer.concat(pieces);
    for (; rest.length >= CHUNK_BYTES; rest = rest.subarray(CHUNK_BYTES)) yield rest.subarray(0, CHUNK_BYTES);
    [pieces, bytes] = [[rest], rest.length];
  }
  if (bytes > 0) yield Buffer.concat(pieces);
}

function fileView({ id, bytes, createdAt, expiresAt, filename, purpose }: Rows.File): FileView {
  return {
    id,
    object: 'file',
    bytes: Number(bytes),
    created_at: unixSeconds(createdAt),
    expires_at: unixSeconds(expiresAt),
    filename,
    purpose: purpose as FileView['purpose'],
    status: 'processed',
    status_details: null,
  };
}
