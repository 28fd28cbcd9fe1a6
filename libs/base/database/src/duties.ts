import { type Queryable, statement } from './statement.js';
import { UNFLUSHED_SQL } from './unflushed.js';

function takeSql(alsoSet: string, returned: string): string {
  return `INSERT INTO duties (duty, next_at) SELECT $duty, now() + $intervalMs * interval '1 ms' WHERE ${UNFLUSHED_SQL}
    ON CONFLICT (duty) DO UPDATE SET next_at = excluded.next_at ${alsoSet} WHERE duties.next_at <= now()
    RETURNING ${returned}`;
}

const TAKE_DUTY = statement<object>('take_duty', takeSql('', 'duty'));

const isInGraceSql = (table: string): string =>
  `coalesce(${table}.grace_since > now() - $graceMs * interval '1 ms', false)`;
const BEGINS_GRACE = `duties.next_at <= now() - $maxLateMs * interval '1 ms' AND NOT ${isInGraceSql('duties')}`;

const TAKE_DUTY_WITH_GRACE = statement<{ gracedUntil: Date }>(
  'take_duty_with_grace',
  takeSql(
    `, grace_since = CASE WHEN ${BEGINS_GRACE} THEN now() ELSE duties.grace_since END,
       earlier_grace_since = CASE WHEN ${BEGINS_GRACE} THEN duties.grace_since ELSE duties.earlier_grace_since END`,
    `CASE WHEN ${isInGraceSql('duties')} THEN coalesce(earlier_grace_since, 'epoch') ELSE now() END AS "gracedUntil"`,
  ),
);

/** True for one process of the fleet in each interval. It saves repeated work; it is no lock. */
export async function takeDuty(database: Queryable, duty: string, intervalMs: number): Promise<boolean> {
  return (await database.query(TAKE_DUTY, { duty, intervalMs })).length > 0;
}

/**
 * The same, for a duty that acts on others' silence. If the whole fleet comes `maxLateMs` late to it, Postgres may have
 * been away, and a grace begins. Whoever was last heard before the time that this gives has had one grace already.
 */
export async function takeDutyWithGrace(
  database: Queryable,
  duty: string,
  { intervalMs, maxLateMs, graceMs }: { intervalMs: number; maxLateMs: number; graceMs: number },
): Promise<Date | undefined> {
  return (await database.query(TAKE_DUTY_WITH_GRACE, { duty, intervalMs, maxLateMs, graceMs }))[0]?.gracedUntil;
}
