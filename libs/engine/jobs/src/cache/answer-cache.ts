import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type Nanos, PART } from '@sluice/contracts';
import { Database, RowSet, statement, type Transaction } from '@sluice/database';
import type { CacheUse } from './cache-key.js';

const REMOVED_PER_STEP = 1000;

/** A key may have no row to lock yet. */
const LOCK_KEYS = statement(
  'lock_cache_keys',
  'SELECT pg_advisory_xact_lock(lock) FROM (SELECT hashtextextended(unnest($keys::text[]), 0) AS lock ORDER BY 1) locks',
);

const USES = new RowSet<Pick<CacheUse, 'key' | 'ttlSeconds'>>({
  key: ['text', 'key'],
  ttl_seconds: ['int', 'ttlSeconds'],
});

/** A result that is being erased is not ready, and one that is ready cannot be erased until it has been copied. */
const READ_ENTRIES = statement<CacheEntry & { key: string }>(
  'read_cache_entries',
  `SELECT e.key, e.job_id AS "jobId", j.status = 'succeeded' AND EXISTS (SELECT FROM job_results WHERE id = e.job_id FOR KEY SHARE SKIP LOCKED) AS "isReady",
      (SELECT coalesce(sum(cost_nanos), 0)::bigint FROM attempts
       WHERE job_id = e.job_id AND number >= e.attempt AND kind <> 'shadow' AND error IS NULL) AS "costNanos"
   FROM ${USES.as('wanted')} JOIN cache_entries e USING (key)
   CROSS JOIN LATERAL (SELECT status, finished_at, erased FROM all_jobs WHERE id = e.job_id AND attempt = e.attempt OFFSET 0) j
   WHERE j.status = 'running' OR (j.status = 'succeeded' AND j.erased & ${PART.result} = 0 AND j.finished_at + ttl_seconds * interval '1 s' > now())`,
);

type Leader = CacheUse & { jobId: string; attempt: number };

const LEADERS = new RowSet<Leader>({
  key: ['text', 'key'],
  job_id: ['text', 'jobId'],
  attempt: ['int', 'attempt'],
  ttl_seconds: ['int', 'ttlSeconds'],
});

const LEAD = statement(
  'lead_cache_entries',
  `INSERT INTO cache_entries (key, job_id, attempt, expires_at)
   SELECT key, job_id, attempt, now() + (ttl_seconds + $timeoutSeconds) * interval '1 s'
   FROM ${LEADERS.as('entry')}
   ON CONFLICT (key) DO UPDATE SET job_id = excluded.job_id, attempt = excluded.attempt, expires_at = excluded.expires_at`,
);

const REMOVE_EXPIRED = statement(
  'remove_cache_entries',
  `DELETE FROM cache_entries WHERE key = ANY(ARRAY(
     SELECT key FROM cache_entries WHERE expires_at < now() LIMIT ${REMOVED_PER_STEP} FOR UPDATE SKIP LOCKED
   ))`,
);

export interface CacheEntry {
  jobId: string;
  /** Otherwise its call is in flight. */
  isReady: boolean;
  costNanos: Nanos;
}

/**
 * An entry only names a job's attempt, and counts for as long as that is running or has succeeded. So a failure, a
 * cancellation or a crash withdraws it with no further step, and only whole, good answers are ever served.
 */
@Injectable()
export class AnswerCache {
  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
  ) {}

  /** Until the transaction ends, nobody else can decide about these keys. */
  async lock(transaction: Transaction, uses: CacheUse[]): Promise<Map<string, CacheEntry>> {
    if (uses.length === 0) return new Map();
    const distinct = [...new Map(uses.map((use) => [use.key, use])).values()];
    transaction.send(LOCK_KEYS, { keys: distinct.map(({ key }) => key) });
    const rows = await transaction.query(READ_ENTRIES, USES.values(distinct));
    return new Map(rows.map((row) => [row.key, row]));
  }

  lead(transaction: Transaction, leaders: Leader[]): void {
    if (leaders.length === 0) return;
    const distinct = [...new Map(leaders.map((leader) => [leader.key, leader])).values()];
    transaction.send(LEAD, { ...LEADERS.values(distinct), timeoutSeconds: this.settings.upstreamTimeoutMs / 1000 });
  }

  /** Those of the keys whose call is in flight. */
  async inFlight(keys: string[]): Promise<Set<string>> {
    const rows =
      keys.length === 0
        ? []
        : await this.database.query(READ_ENTRIES, USES.values(keys.map((key) => ({ key, ttlSeconds: 0 }))));
    return new Set(rows.filter(({ isReady }) => !isReady).map(({ key }) => key));
  }

  /** Those of the keys that have an answer now. */
  async answered(uses: CacheUse[]): Promise<Set<string>> {
    const rows = uses.length === 0 ? [] : await this.database.query(READ_ENTRIES, USES.values(uses));
    return new Set(rows.filter(({ isReady }) => isReady).map(({ key }) => key));
  }

  async removeExpired(): Promise<void> {
    await this.database.query(REMOVE_EXPIRED);
  }
}
