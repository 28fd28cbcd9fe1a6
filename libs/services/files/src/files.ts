import { setTimeout as sleep } from 'node:timers/promises';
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
  inPortions,
  type List,
  MAX_FILE_LIFE_SECONDS,
  notFound,
  now,
  nowMs,
  type Reach,
  toList,
} from '@sluice/contracts';
import {
  awaitedLater,
  Database,
  isDatabaseOutage,
  newId,
  type Queryable,
  type Rows,
  RowSet,
  rowsOf,
  statement,
  type Transaction,
} from '@sluice/database';
import { fileView } from './file-view.js';
import { DepartmentStorage } from './storage.js';
import { type ByteStore, FileGoneError, inPieces } from './stores/byte-store.js';
import { Chunks } from './stores/chunks.js';
import { Parts } from './stores/parts.js';

/** A draft whose writer has died is removed after this long. */
const DRAFT_LIFE_MS = 86_400_000;

const WRITTEN = statement('note_file_written', 'UPDATE files SET bytes = $bytes, writing_until = NULL WHERE id = $id');

const PUBLISH = statement(
  'publish_file',
  `UPDATE files SET purpose = $purpose, filename = $filename, bytes = $bytes, sheet = $sheet, expires_at = created_at + $lifeSeconds * interval '1 s' WHERE id = $id`,
);

const DISCARD = statement('discard_files', `UPDATE files SET expires_at = 'epoch' WHERE id = ANY($ids::text[])`);

const CUTOFFS = new RowSet<Cutoff>({
  department: ['text', 'department'],
  before: ['timestamptz', 'before'],
});

const EXPIRE = statement(
  'expire_files',
  `UPDATE files SET expires_at = 'epoch' WHERE id = ANY(ARRAY(
     SELECT f.id FROM ${CUTOFFS.as('cutoff')}
     JOIN files f USING (department)
     WHERE f.created_at < cutoff.before AND f.expires_at > now() AND f.purpose IS NOT NULL AND f.job_id IS NULL LIMIT 500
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

export interface DraftOptions {
  /** For a medium, which goes with one part of a job. */
  medium?: { jobId: string; jobPart: number; mediaType?: string };
  /** For bytes that have been paid for: until then, an outage of Postgres or the store is waited out. */
  patience?: AbortSignal;
}

type FileSearch = FileQuery & { ids?: string[] };

const OUTAGE_RETRY_MS = 500;

/** Files, kept in pieces in Postgres or the object store, so that any gateway serves them and none holds one in memory. */
@Injectable()
export class Files {
  constructor(
    private readonly database: Database,
    private readonly chunks: Chunks,
    private readonly parts: Parts,
    private readonly storage: DepartmentStorage,
    private readonly settings: Settings,
  ) {}

  /** What a file has in memory while it is written or read: a piece on its way, the next, and a copy. */
  get bytesInHand(): number {
    return 3 * (this.parts.areUsed ? this.parts : this.chunks).pieceBytes;
  }

  /** For uploads. A batch's results are always written, so a user can pass the limit by those and by the last upload. */
  async assertRoomFor({ user, department }: Caller): Promise<void> {
    this.storage.assertRoomIn(department);
    const { _sum: used } = await this.database.prisma.file.aggregate({
      where: { ...visible(), userSlug: user },
      _sum: { bytes: true },
    });
    const { maxUserFileBytes } = this.settings;
    if ((used.bytes ?? 0n) < maxUserFileBytes) return;
    const message = `Your files have reached ${maxUserFileBytes / 2 ** 20} MB, which is the most allowed. Delete some first.`;
    throw new ApiError(fault(413, 'storage_full', message, 'file'), { connection: 'close' });
  }

  async draft(
    { user, department, keyId }: Caller,
    source: AsyncIterable<Buffer> | Iterable<Buffer>,
    { medium, patience }: DraftOptions = {},
  ): Promise<Draft> {
    const draft = { id: newId('file-'), bytes: 0 };
    const [store, parts] = this.parts.areUsed ? [this.parts, 0] : [this.chunks, null];
    const data = {
      id: draft.id,
      userSlug: user,
      department,
      keyId,
      parts,
      expiresAt: new Date(nowMs() + DRAFT_LIFE_MS),
      ...medium,
    };
    await throughOutages(() => this.database.prisma.file.createMany({ data, skipDuplicates: true }), patience);

    // One piece is stored while the next is gathered.
    let writing: Promise<unknown> = Promise.resolve();
    try {
      let count = 0;
      for await (const piece of inPieces(source, store.pieceBytes)) {
        await writing;
        const number = count++;
        writing = awaitedLater(throughOutages(() => store.write(draft.id, number, piece), patience));
        draft.bytes += piece.length;
      }
      await writing;
      await throughOutages(() => this.database.query(WRITTEN, { id: draft.id, bytes: draft.bytes }), patience);
      return draft;
    } catch (error) {
      // A part whose sending failed may still arrive, so only then must its removal wait.
      await writing.then(() => this.database.query(WRITTEN, { id: draft.id, bytes: 0 })).catch(() => undefined);
      await this.discard(draft).catch(() => undefined);
      throw error;
    }
  }

  async describe({ id }: Draft, mediaType: string, patience: AbortSignal): Promise<void> {
    await throughOutages(() => this.database.prisma.file.updateMany({ where: { id }, data: { mediaType } }), patience);
  }

  async publish(
    { id, bytes }: Draft,
    { purpose, filename, lifeSeconds, sheet }: Description,
    within: Queryable = this.database,
  ): Promise<void> {
    await within.query(PUBLISH, { id, purpose, filename, bytes, lifeSeconds, sheet });
  }

  /** The file vanishes at once, and the reaper frees its space. */
  async discard({ id }: { id: string }): Promise<void> {
    await this.database.query(DISCARD, { ids: [id] });
  }

  discardWithin(transaction: Transaction, ids: (string | null)[]): void {
    transaction.send(DISCARD, { ids });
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

  /** For an id that Sluice has stored, and no caller has chosen. */
  findStored(id: string): Promise<Rows.File | null> {
    return this.database.prisma.file.findFirst({ where: { ...visible(), id } });
  }

  async row(id: string, reach: Reach, param: string | null = null): Promise<Rows.File> {
    const row = await this.find(id, reach);
    if (!row) throw notFound('file', id, param);
    return row;
  }

  async get(id: string, reach: Reach, param: string | null = null): Promise<FileView> {
    return fileView(await this.row(id, reach, param));
  }

  list(query: FileSearch, reach: Reach): Promise<List<FileView>> {
    return inPortions(query, { portion: 1000, maxLength: Infinity }, (part) => this.listPortion(part, reach));
  }

  private async listPortion(search: FileSearch, reach: Reach): Promise<List<FileView>> {
    const { after, limit, purpose, order, sha256, ids } = search;
    const rows = await this.database.prisma.file.findMany({
      where: {
        ...visible(),
        ...rowsOf(reach),
        AND: { purpose: purpose ?? { not: 'media' }, sha256: sha256?.toLowerCase(), id: ids && { in: ids } },
        id: order === 'asc' ? { gt: after } : { lt: after },
      },
      omit: { sheet: true },
      orderBy: { id: order },
      take: limit + 1,
    });
    return toList(rows.map(fileView), limit);
  }

  async bytesOf(id: string): Promise<number> {
    return Number((await this.database.prisma.file.findUnique({ where: { id } }))?.bytes ?? 0);
  }

  /** Also reads a deleted file, for as long as its bytes last. It throws rather than end short. `end` is not included. */
  async *read(id: string, start = 0, end = Infinity): AsyncGenerator<Buffer> {
    const file = await this.database.prisma.file.findUnique({ where: { id } });
    if (!file) throw new FileGoneError(id);
    const store: ByteStore = file.parts === null ? this.chunks : this.parts;
    const [size, last] = [store.pieceBytes, Math.min(end, Number(file.bytes))];
    const readAt = (at: number): Promise<Buffer | undefined> | undefined =>
      at < last ? awaitedLater(store.read(id, at / size)) : undefined;

    let at = start - (start % size);
    for (let reading = readAt(at); reading; at += size) {
      const piece = await reading;
      if (!piece) throw new FileGoneError(id);
      // The next piece is read while this one is used.
      reading = readAt(at + size);
      yield piece.subarray(Math.max(start - at, 0), last - at);
    }
  }
}

async function throughOutages(work: () => Promise<unknown>, patience: AbortSignal | undefined): Promise<unknown> {
  while (true) {
    try {
      return await work();
    } catch (error) {
      if (!patience || patience.aborted || !(error instanceof ApiError || isDatabaseOutage(error))) throw error;
      await sleep(OUTAGE_RETRY_MS);
    }
  }
}

function visible(): { purpose: { not: null }; expiresAt: { gt: Date } } {
  return { purpose: { not: null }, expiresAt: { gt: now() } };
}
