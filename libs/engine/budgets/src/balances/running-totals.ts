// An account's days before yesterday are merged, as far as no period tells them apart. So a budget's balance is the sum of
// a few rows, however old it is. Yesterday stays by itself for a claim that began just before midnight.
import { type Queryable, statement } from '@sluice/database';
import type { Account } from '../admission.js';

const ROWS_PER_STEP = 2000;

/** SQL for the first of the days that `day` may be merged with, once it is `today`. */
export function firstMergedDaySql(day: string, today: string): string {
  const [week, month] = ['week', 'month'].map((unit) => `date_trunc('${unit}', (${today} - 1)::timestamp)::date`);
  return `CASE WHEN ${day} >= ${today} - 1 THEN ${day} WHEN ${day} >= greatest(${week}, ${month}) THEN greatest(${week}, ${month})
    WHEN ${day} >= least(${week}, ${month}) THEN least(${week}, ${month}) ELSE '-infinity' END`;
}

const FIRST_DAY = firstMergedDaySql('day', '$today::date');

/** The sum goes to the last of the days, which still says when the account was last used. It never waits for a lock. */
const MERGE = statement<Account>(
  'merge_balances',
  `WITH page AS (
     SELECT DISTINCT scope, subject FROM (
       SELECT scope, subject FROM balances WHERE (scope, subject) > ($afterScope, $afterSubject) ORDER BY 1, 2 LIMIT ${ROWS_PER_STEP}
     ) some_rows
   ), sums AS (
     SELECT scope, subject, max(day) AS last_day, array_agg(day) AS days, sum(spent_nanos) AS spent, sum(held_nanos) AS held
     FROM page CROSS JOIN LATERAL (
       SELECT day, spent_nanos, held_nanos FROM balances WHERE scope = page.scope AND subject = page.subject AND day < $today::date - 1
         -- A batch has few days, and the report of missed savings goes by them.
         AND page.scope <> 'batch'
         AND (SELECT count(*) > count(DISTINCT ${FIRST_DAY}) FROM balances WHERE scope = page.scope AND subject = page.subject)
       FOR UPDATE SKIP LOCKED
     ) free
     GROUP BY scope, subject, ${FIRST_DAY} HAVING count(*) > 1
   ), removed AS (
     DELETE FROM balances b USING sums s WHERE b.scope = s.scope AND b.subject = s.subject AND day = ANY(days) AND day < last_day
   ), kept AS (
     UPDATE balances b SET spent_nanos = spent, held_nanos = held FROM sums s WHERE b.scope = s.scope AND b.subject = s.subject AND day = last_day
   )
   SELECT scope, subject FROM page ORDER BY 1 DESC, 2 DESC LIMIT 1`,
);

/** One step of a walk through all accounts. Returns the last that it has seen, or undefined at the end. */
export async function mergeEarlierDays(
  database: Queryable,
  today: string,
  after?: Account,
): Promise<Account | undefined> {
  return (
    await database.query(MERGE, { today, afterScope: after?.scope ?? '', afterSubject: after?.subject ?? '' })
  )[0];
}
