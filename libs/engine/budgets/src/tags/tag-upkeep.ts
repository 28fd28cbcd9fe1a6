import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { END_USER_TAG, ERASED_VALUE, PERIODS, tagSubject } from '@sluice/contracts';
import { Database, statement, takeDuty } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { Standings } from '../standings.js';
import { AMOUNTS, KEY } from '../reports/usage-rows.js';

const TIDY_EVERY_MS = 3_600_000;
const BETWEEN_STEPS_MS = 20;
const ROWS_PER_STEP = 2000;
/** Longer than any period but `total`, so that no other is reset early. */
const IDLE_DAYS = 35;
const END_USER_REPORT_DAYS = 400;
const EARLIER_VALUE = '(earlier)';

const FORGET_ALERTS = `DELETE FROM budget_alerts WHERE budget_id = ANY(ARRAY(
  SELECT concat_ws('/', 'tag', subject, period) FROM gone, unnest('{${PERIODS.join()}}'::text[]) AS period
))`;

/** A value that has a budget of its own was named by an admin, and is kept. */
const EXPIRE_BALANCES = statement<{ last: string | null }>(
  'expire_tag_balances',
  `WITH page AS (
     SELECT DISTINCT subject FROM (
       SELECT subject FROM balances WHERE scope = 'tag' AND subject > $afterSubject ORDER BY subject LIMIT ${ROWS_PER_STEP}
     ) some_rows
   ), gone AS (
     SELECT subject FROM page
     WHERE NOT EXISTS (
       SELECT FROM balances WHERE scope = 'tag' AND subject = page.subject AND day >= $day::date - ${IDLE_DAYS}
     ) AND (SELECT sum(held_nanos) FROM balances WHERE scope = 'tag' AND subject = page.subject) = 0
       AND NOT EXISTS (SELECT FROM budgets WHERE scope = 'tag' AND subject = page.subject)
   ), removed AS (
     DELETE FROM balances WHERE scope = 'tag' AND subject = ANY(ARRAY(SELECT subject FROM gone))
   ), forgotten AS (${FORGET_ALERTS})
   SELECT max(subject) AS last FROM page`,
);

/** Moves end users' report rows to the value `$newValue`. No sum over a day, department, user, key or model changes. */
function merging(name: string, condition: string): ReturnType<typeof statement<{ count: number }>> {
  return statement(
    name,
    `WITH moved AS (
       DELETE FROM usage_days WHERE (${KEY}) IN (
         SELECT ${KEY} FROM usage_days WHERE tag = '${END_USER_TAG}' AND tag_value <> $newValue AND ${condition}
       ) RETURNING *
     ), added AS (
       INSERT INTO usage_days AS u (${KEY}, ${AMOUNTS.join(', ')})
       SELECT tag, day, $newValue, department, user_slug, key_id, model, route, ${AMOUNTS.map((amount) => `sum(${amount})`).join(', ')}
       FROM moved GROUP BY 1, 2, 4, 5, 6, 7, 8 ORDER BY 1, 2, 4, 5, 6, 7, 8
       ON CONFLICT (${KEY}) DO UPDATE SET ${AMOUNTS.map((amount) => `${amount} = u.${amount} + excluded.${amount}`).join(', ')}
     )
     SELECT count(*)::int AS count FROM moved`,
  );
}

const MERGE_OLD = merging('merge_old_end_users', `day < $day::date - ${END_USER_REPORT_DAYS} LIMIT ${ROWS_PER_STEP}`);
const MERGE_ONE = merging(
  'merge_end_user',
  'department = $department AND tag_value = $value AND day = ANY($days::date[])',
);

const FIND_DAYS = statement<{ day: string }>(
  'find_days_of_end_user',
  `SELECT DISTINCT day FROM usage_days WHERE tag = '${END_USER_TAG}' AND department = $department AND tag_value = $value`,
);

const FORGET_ACCOUNT = statement(
  'forget_tag_account',
  `WITH gone AS (SELECT $subject::text AS subject), forgotten AS (${FORGET_ALERTS}),
     unawaited AS (DELETE FROM awaited_charges WHERE scope = 'tag' AND subject = $subject)
   DELETE FROM balances WHERE scope = 'tag' AND subject = $subject
     AND (held_nanos = 0 OR (SELECT sum(held_nanos) FROM balances WHERE scope = 'tag' AND subject = $subject) = 0)`,
);

/** Keeps what tags leave behind from growing without bound, and erases an end user's id. */
@Injectable()
export class TagUpkeep implements OnModuleDestroy {
  private readonly routine: Routine;
  /** Set during a walk through the balances. */
  private afterSubject: string | undefined;
  private hasMoreToMerge = false;

  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    log: Log,
  ) {
    this.routine = new Routine('Removing idle tags', log, () => this.step());
  }

  start(): void {
    this.routine.every(TIDY_EVERY_MS).trigger();
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  /** Returns the number of report rows that had the id. */
  async eraseEndUser(department: string, value: string): Promise<number> {
    // The search comes before any lock, since a settlement that waited for one would hold up others.
    const days = (await this.database.query(FIND_DAYS, { department, value })).map(({ day }) => day);
    await this.database.query(FORGET_ACCOUNT, { subject: tagSubject({ department, name: END_USER_TAG, value }) });
    return (await this.database.query(MERGE_ONE, { newValue: ERASED_VALUE, department, value, days }))[0]?.count ?? 0;
  }

  private async step(): Promise<void> {
    if (this.afterSubject === undefined && !this.hasMoreToMerge) {
      if (!(await takeDuty(this.database, 'tidy_tags', TIDY_EVERY_MS * 0.9))) return;
      [this.afterSubject, this.hasMoreToMerge] = ['', true];
    }
    const { day } = this.standings.today();
    if (this.afterSubject !== undefined)
      this.afterSubject =
        (await this.database.query(EXPIRE_BALANCES, { afterSubject: this.afterSubject, day }))[0]?.last ?? undefined;
    else
      this.hasMoreToMerge =
        (await this.database.query(MERGE_OLD, { newValue: EARLIER_VALUE, day }))[0]?.count === ROWS_PER_STEP;
    if (this.afterSubject !== undefined || this.hasMoreToMerge) this.routine.within(BETWEEN_STEPS_MS);
  }
}
