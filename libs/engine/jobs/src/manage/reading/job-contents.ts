import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { LARGE_READ_BYTES, LargeReads, type Owner } from '@sluice/runtime';
import { REQUEST_SQL } from '../../accept/line-jobs.js';
import { withPieces } from '../../state/stored-pieces.js';

const ANY_BYTES = 2 ** 30;

/** Postgres knows the length of a long text without reading it. */
const REQUEST_BYTES_SQL = `coalesce(split_part(j.pieces, ' ', 1)::int, octet_length(${REQUEST_SQL}), 0)`;
const RESULT_BYTES_SQL = 'coalesce(octet_length(result), 0)';

interface Stored {
  /** Null if it is larger than was asked for. */
  text: string | null;
  pieces: string | null;
  bytes: number;
}

const READ = {
  request: statement<Stored>(
    'read_request',
    `SELECT CASE WHEN ${REQUEST_BYTES_SQL} <= $maxBytes THEN ${REQUEST_SQL} END AS text, pieces, ${REQUEST_BYTES_SQL} AS bytes
     FROM jobs j WHERE id = $id`,
  ),
  result: statement<Stored>(
    'read_result',
    `SELECT CASE WHEN ${RESULT_BYTES_SQL} <= $maxBytes THEN result END AS text, NULL AS pieces, ${RESULT_BYTES_SQL} AS bytes
     FROM job_results WHERE id = $id`,
  ),
};

export interface ContentSize {
  id: string;
  requestBytes: number;
  resultBytes: number;
}

const MEASURE = statement<ContentSize>(
  'measure_job_contents',
  `SELECT id, ${REQUEST_BYTES_SQL} AS "requestBytes", ${RESULT_BYTES_SQL} AS "resultBytes"
   FROM jobs j LEFT JOIN LATERAL (SELECT result FROM job_results WHERE id = j.id OFFSET 0) r ON true
   WHERE id = ANY($ids::text[]) AND user_slug || '' = $user`,
);

/** Reads jobs' requests and results, the large ones by turns. It is for jobs that are known to be within reach. */
@Injectable()
export class JobContents {
  constructor(
    private readonly database: Database,
    private readonly largeReads: LargeReads,
  ) {}

  /** JSON text. Null if there is none. */
  read(job: Owner & { id: string }, part: keyof typeof READ): Promise<string | null> {
    const readUpTo = async (maxBytes: number): Promise<string | null> => {
      const [stored] = await this.database.query(READ[part], { id: job.id, maxBytes });
      if (!stored) return null;
      const { text, pieces, bytes } = stored;
      if (bytes > maxBytes) return this.largeReads.inTurn(job, () => readUpTo(ANY_BYTES));
      return (await withPieces(this.database, [{ request: text, pieces }]))[0]?.request ?? null;
    };
    return readUpTo(LARGE_READ_BYTES);
  }

  /** Of those that are the user's. */
  measure(ids: string[], user: string): Promise<ContentSize[]> {
    return this.database.query(MEASURE, { ids, user });
  }
}
