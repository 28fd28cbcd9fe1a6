import { Injectable } from '@nestjs/common';
import { PART } from '@sluice/contracts';
import { Database, newId, statement, type Transaction } from '@sluice/database';
import { JobControl, JobErasure } from '@sluice/jobs';

const ABANDONED_PER_STEP = 20;
/** More tries than this are not noted. All but the first find its job, unless that was refused. */
const MAX_NOTED_TRIES = 1000;

/** One call for some of a collection's texts. */
export interface Embedding {
  collectionId: string;
  digest: string;
  /** For its job, unless an earlier try has made one under the same key. */
  jobId: string;
  idempotencyKey: string;
}

const NOTE = statement<{ firstId: string }>(
  'note_collection_job',
  `INSERT INTO collection_jobs (collection_id, digest, job_ids, expires_at)
   SELECT id, $digest, ARRAY[$jobId::text], now() + interval '1 hour' FROM collections WHERE id = $collectionId AND NOT deleted FOR KEY SHARE
   ON CONFLICT (collection_id, digest) DO UPDATE
   SET job_ids = collection_jobs.job_ids[:${MAX_NOTED_TRIES}] || excluded.job_ids, expires_at = excluded.expires_at
   RETURNING job_ids[1] AS "firstId"`,
);

const FORGET = statement<{ jobIds: string[] }>(
  'forget_collection_job',
  'DELETE FROM collection_jobs WHERE collection_id = $collectionId AND digest = $digest AND $jobId = ANY(job_ids) RETURNING job_ids AS "jobIds"',
);

type Noted = Pick<Embedding, 'collectionId' | 'digest'> & { jobIds: string[] };

const listSql = (condition: string): string =>
  `SELECT collection_id AS "collectionId", digest, job_ids AS "jobIds" FROM collection_jobs WHERE ${condition} LIMIT ${ABANDONED_PER_STEP}`;
const LIST_EXPIRED = statement<Noted>('list_expired_collection_jobs', listSql('expires_at < now()'));
const LIST_OF_COLLECTION = statement<Noted>('list_collection_jobs', listSql('collection_id = $collectionId'));

/**
 * Keeps track of the jobs that embed entries. A retry gets the key of its first try, and so does not pay again. Once the
 * entries are stored or given up, the job's copy of their texts and vectors is erased.
 */
@Injectable()
export class EmbeddingJobs {
  constructor(
    private readonly database: Database,
    private readonly control: JobControl,
    private readonly erasure: JobErasure,
  ) {}

  /** Undefined if the collection has been deleted. */
  async begin(collectionId: string, digest: string): Promise<Embedding | undefined> {
    const jobId = newId('job_');
    const [noted] = await this.database.query(NOTE, { collectionId, digest, jobId });
    // No caller's key can have a line break.
    return noted && { collectionId, digest, jobId, idempotencyKey: `collection\n${noted.firstId}` };
  }

  /** For one whose job has ended, or was never made. */
  async endWithin(
    transaction: Transaction,
    { collectionId, digest, jobId }: Omit<Embedding, 'idempotencyKey'>,
  ): Promise<void> {
    const [noted] = await transaction.query(FORGET, { collectionId, digest, jobId });
    await this.erasure.eraseWithin(transaction, noted?.jobIds ?? [jobId], PART.content);
  }

  end(embedding: Omit<Embedding, 'idempotencyKey'>): Promise<void> {
    return this.database.transaction((transaction) => this.endWithin(transaction, embedding));
  }

  /** Gives up those for which no caller has come back. True if there may be more. */
  async expire(): Promise<boolean> {
    return this.abandon(await this.database.query(LIST_EXPIRED));
  }

  /** True if there may be more. */
  async abandonAllOf(collectionId: string): Promise<boolean> {
    return this.abandon(await this.database.query(LIST_OF_COLLECTION, { collectionId }));
  }

  private async abandon(rows: Noted[]): Promise<boolean> {
    for (const { collectionId, digest, jobIds } of rows) {
      await this.control.cancel(jobIds, 'The job was cancelled, because its collection no longer needs it.');
      await this.end({ collectionId, digest, jobId: jobIds[0] ?? '' });
    }
    return rows.length === ABANDONED_PER_STEP;
  }
}
