import { constants, zstdCompressSync, zstdDecompressSync } from 'node:zlib';
import { codeOf } from '@sluice/contracts';
import { Database, type Queryable, RowSet, statement, Transaction } from '@sluice/database';
import { yieldIfDue } from '@sluice/runtime';
import { type CutRequest, MAX_PIECE_LENGTH, pieceIdsIn, putTogether } from './pieces.js';

const NOT_NULL_VIOLATION = '23502';

interface CutJob {
  id: string;
  department: string;
  cut?: CutRequest;
}

interface Use {
  jobId: string;
  id: string;
  department: string;
  /** Where its bytes are among those sent. Absent for a piece that is stored already. */
  start?: number;
  length?: number;
}

const USES = new RowSet<Use>({
  job_id: ['text', 'jobId'],
  id: ['text', 'id'],
  department: ['text', 'department'],
  start: ['int', 'start'],
  length: ['int', 'length'],
});

const FIND = statement<{ id: string }>(
  'find_request_pieces',
  'SELECT id FROM request_pieces WHERE id = ANY($ids::text[])',
);

/** A job that lost to its Idempotency-Key has no row, and uses nothing. Pieces are always locked in the order of their ids. */
const ADD = statement(
  'add_request_pieces',
  `INSERT INTO request_pieces AS p (id, department, uses, data)
   SELECT id, department, uses,
     coalesce(substring($data::bytea FROM start + 1 FOR length), (SELECT data FROM request_pieces WHERE id = used.id))
   FROM (
     SELECT id, department, start, length, count(*) AS uses FROM ${USES.as('new')}
     WHERE (SELECT true FROM jobs WHERE id = new.job_id) GROUP BY 1, 2, 3, 4 ORDER BY id
   ) used ON CONFLICT (id) DO UPDATE SET uses = p.uses + excluded.uses`,
);

const READ = statement<{ id: string; data: string }>(
  'read_request_pieces',
  `SELECT id, encode(data, 'base64') AS data FROM request_pieces WHERE id = ANY($ids::text[])`,
);

const LOCK = statement(
  'lock_request_pieces',
  'SELECT FROM request_pieces WHERE id = ANY($ids::text[]) ORDER BY id FOR UPDATE',
);

const RELEASE = statement(
  'release_request_pieces',
  `UPDATE request_pieces p SET uses = uses - freed.count
   FROM (SELECT id, count(*) FROM unnest($ids::text[]) AS id GROUP BY id) freed WHERE p.id = freed.id`,
);

const REMOVE = statement(
  'remove_request_pieces',
  'DELETE FROM request_pieces WHERE id = ANY($ids::text[]) AND uses <= 0',
);
const FORGET = statement('forget_job_pieces', 'UPDATE jobs SET pieces = NULL WHERE id = ANY($ids::text[])');

/** A buffer for each piece would soon cause a full garbage collection. */
const scratch = Buffer.allocUnsafe(3 * MAX_PIECE_LENGTH);

/** Postgres's own compression takes ten times as long. Told the size, zstd sets up far smaller tables. */
function compress(text: string): Buffer {
  const bytes = scratch.subarray(0, scratch.write(text));
  const params = { [constants.ZSTD_c_compressionLevel]: 1 };
  return zstdCompressSync(bytes, { params, pledgedSrcSize: bytes.length, chunkSize: Math.ceil(bytes.length / 2) });
}

function pieceIdsOf(jobs: CutJob[]): string[] {
  return jobs.flatMap(({ cut }) => [...(cut?.pieces.keys() ?? [])]);
}

function piecesToAdd(jobs: CutJob[], storedIds: string[]): { uses: Use[]; data: Buffer } {
  const data: Buffer[] = [];
  const uses: Use[] = [];
  const places = new Map<string, Pick<Use, 'start' | 'length'>>(storedIds.map((id) => [id, {}]));
  let bytes = 0;
  for (const { id: jobId, department, cut } of jobs) {
    for (const [id, text] of cut?.pieces ?? []) {
      let place = places.get(id);
      if (!place) {
        const compressed = compress(text);
        places.set(id, (place = { start: bytes, length: compressed.length }));
        data.push(compressed);
        bytes += compressed.length;
      }
      uses.push({ jobId, id, department, ...place });
    }
  }
  return { uses, data: Buffer.concat(data) };
}

/** Commits the jobs that `addJobs` sends, together with their pieces. Only new pieces are compressed and sent. */
export async function storingPieces<Result>(
  database: Database,
  jobs: CutJob[],
  addJobs: (transaction: Transaction) => Result,
): Promise<Result> {
  const ids = pieceIdsOf(jobs);
  if (ids.length === 0) return database.transaction(addJobs);
  const commit = (storedIds: string[]): Promise<Result> => {
    const { uses, data } = piecesToAdd(jobs, storedIds);
    return database.transaction((transaction) => {
      const result = addJobs(transaction);
      transaction.send(ADD, { ...USES.values(uses), data });
      return result;
    });
  };
  const stored = await database.query(FIND, { ids });
  return commit(stored.map(({ id }) => id)).catch((error: unknown) => {
    // A piece has been erased since it was found.
    if (codeOf(error) === NOT_NULL_VIOLATION) return commit([]);
    throw error;
  });
}

/** For jobs that this transaction has added. It fails if a piece is erased in between, and can then be tried again. */
export async function addPieces(transaction: Transaction, jobs: CutJob[]): Promise<void> {
  const ids = pieceIdsOf(jobs);
  if (ids.length === 0) return;
  const storedIds = (await transaction.query(FIND, { ids })).map(({ id }) => id);
  const { uses, data } = piecesToAdd(jobs, storedIds);
  transaction.send(ADD, { ...USES.values(uses), data });
}

/** Makes each row's `request` whole, exactly as it was sent. */
export async function withPieces<Row extends { request?: string | null; pieces: string | null }>(
  source: Queryable,
  rows: Row[],
): Promise<Row[]> {
  const cut = rows.filter(({ request, pieces }) => request && pieces);
  if (cut.length === 0) return rows;
  const ids = [...new Set(cut.flatMap(({ pieces }) => pieceIdsIn(pieces)))];
  const texts = new Map<string, string>();
  for (const { id, data } of await source.query(READ, { ids })) {
    texts.set(id, zstdDecompressSync(Buffer.from(data, 'base64'), { chunkSize: MAX_PIECE_LENGTH + 1 }).toString());
    await yieldIfDue();
  }
  for (const row of cut) row.request = putTogether(row.request ?? '', row.pieces ?? '', texts);
  return rows;
}

/** For jobs that are locked. A piece goes with the last job that has it. */
export function releasePieces(transaction: Transaction, jobs: { id: string; pieces: string | null }[]): void {
  const cut = jobs.filter(({ pieces }) => pieces !== null);
  if (cut.length === 0) return;
  const ids = cut.flatMap(({ pieces }) => pieceIdsIn(pieces));
  transaction.send(FORGET, { ids: cut.map(({ id }) => id) });
  for (const sql of [LOCK, RELEASE, REMOVE]) transaction.send(sql, { ids });
}
