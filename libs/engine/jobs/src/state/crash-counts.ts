// The rows that say how often work has been in the hands of a worker that died.
import { fault } from '@sluice/contracts';
import { byKeySql, type Queryable, RowSet, statement, UNFLUSHED_SQL } from '@sluice/database';
import type { AttemptId } from './attempt-rows.js';

/** From `suspect`, work runs beside no other that has been through a crash. At `end`, it fails. */
export const CRASHES = { suspect: 2, end: 3 };
/** One more, so that a single bad job fails alone. It is a second one that ends its batch or run. */
export const GROUP_CRASHES_TO_END = CRASHES.end + 1;

export const TOO_MANY_CRASHES = fault(
  500,
  'too_many_crashes',
  `A worker stopped ${CRASHES.end} times while it had this work in hand, so the work is taken to be the cause, and is not tried again.`,
);

/** The id under which all the jobs of a batch or a run are counted together. */
export function jobsOf(groupId: string): string {
  return `${groupId}/jobs`;
}

/** SQL for the count under an id, or null. */
export function crashesSql(workIdSql: string): string {
  return `(SELECT count FROM crash_counts WHERE work_id = ${workIdSql})`;
}

/** SQL for the count of the jobs of a batch or a run. */
export function groupCrashesSql(groupIdSql: string): string {
  return `coalesce(${crashesSql(`${groupIdSql} || '${jobsOf('')}'`)}, 0)`;
}

/**
 * SQL that is true if a lease that ran out at that time was lost in another crash than the one last counted in `c`. One
 * crash's leases run out within a third of their length, and those of work that was then taken again a whole length later.
 */
export function isNewCrashSql(lostAtSql: string, leaseMsSql: string): string {
  return `(c.count = 0 OR c.counted_at < ${lostAtSql} - ${leaseMsSql} * interval '0.5 ms')`;
}

function countSql(lossesSql: string, leaseMsSql: string): string {
  return `INSERT INTO crash_counts AS c (work_id, count, counted_at)
    SELECT work_id, 1, max(lost_at) FROM (${lossesSql}) AS lost(work_id, lost_at) WHERE work_id IS NOT NULL GROUP BY 1 ORDER BY 1
    ON CONFLICT (work_id) DO UPDATE SET count = c.count + 1, counted_at = excluded.counted_at
    WHERE ${isNewCrashSql('excluded.counted_at', leaseMsSql)}`;
}

const LOST = new RowSet<AttemptId>({ job_id: ['text', 'jobId'], number: ['int', 'attempt'] });

const COUNT_ATTEMPTS = statement(
  'count_crashes_of_attempts',
  countSql(
    `SELECT unnest(ARRAY[j.id, j.group_id || '${jobsOf('')}']), a.lease_expires_at
     FROM ${LOST.as('expired')} JOIN open_attempts a ON ${byKeySql('a.job_id', 'expired.job_id')} AND a.number = expired.number
     CROSS JOIN LATERAL (SELECT * FROM open_jobs WHERE id = a.job_id OFFSET 0) j
     WHERE j.attempt = a.number AND j.status = 'running' AND a.lease_expires_at < now()`,
    `$leaseMs::int`,
  ),
);

const COUNT_ONE = statement('count_crash', countSql('SELECT $workId::text, $lostAt::timestamptz', '$leaseMs::int'));

const WATCH = statement(
  'watch_for_crashes',
  `INSERT INTO crash_counts (work_id, counted_at) SELECT id, now() FROM unnest($jobIds::text[]) AS id WHERE ${UNFLUSHED_SQL}
   ORDER BY id ON CONFLICT DO NOTHING`,
);

const READ_GROUP = statement<{ count: number }>(
  'read_group_crashes',
  `SELECT ${groupCrashesSql('$groupId::text')} AS count`,
);

const FORGET_OLD = statement(
  'forget_old_crashes',
  `DELETE FROM crash_counts WHERE counted_at < now() - interval '1 day' AND (held_until > now()) IS NOT TRUE`,
);

/** For attempts whose leases have run out. It may be repeated. */
export async function countLostAttempts(source: Queryable, attempts: AttemptId[], leaseMs: number): Promise<void> {
  await source.query(COUNT_ATTEMPTS, { ...LOST.values(attempts), leaseMs });
}

/** Does nothing for a crash that has been counted already. */
export async function countCrash(source: Queryable, workId: string, lostAt: Date, leaseMs: number): Promise<void> {
  await source.query(COUNT_ONE, { workId, lostAt, leaseMs });
}

/** For jobs whose tickets have gone missing. A worker may have died of one before its claim, when it had no lease yet. */
export async function watchForCrashes(source: Queryable, jobIds: string[]): Promise<void> {
  if (jobIds.length > 0) await source.query(WATCH, { jobIds });
}

export async function haveJobsCrashedTooOften(source: Queryable, groupId: string): Promise<boolean> {
  return ((await source.query(READ_GROUP, { groupId }))[0]?.count ?? 0) >= GROUP_CRASHES_TO_END;
}

export async function forgetOldCrashes(source: Queryable): Promise<void> {
  await source.query(FORGET_OLD);
}
