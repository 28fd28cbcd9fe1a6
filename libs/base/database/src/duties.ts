import { type Queryable, statement } from './statement.js';
import { UNFLUSHED_SQL } from './unflushed.js';

const TAKE_DUTY = statement<{ steadyMs: number }>(
  'take_duty',
  `INSERT INTO turns (duty, next_at, steady_since) SELECT $1, now() + $2 * interval '1 ms', now() WHERE ${UNFLUSHED_SQL}
   ON CONFLICT (duty) DO UPDATE SET next_at = excluded.next_at,
     steady_since = CASE WHEN turns.next_at > now() - $3 * interval '1 ms' THEN turns.steady_since ELSE now() END
   WHERE turns.next_at <= now()
   RETURNING (extract(epoch FROM now() - steady_since) * 1000)::float8 AS "steadyMs"`,
);

/** True for one process of the fleet in each interval. It saves repeated work; it is no lock. */
export async function takeDuty(database: Queryable, duty: string, intervalMs: number): Promise<boolean> {
  return (await takeSteadyDuty(database, duty, { intervalMs, maxLateMs: 0 })) !== undefined;
}

/** The same, but gives the time for which the fleet has done this duty without ever being more than `maxLateMs` late. */
export async function takeSteadyDuty(
  database: Queryable,
  duty: string,
  { intervalMs, maxLateMs }: { intervalMs: number; maxLateMs: number },
): Promise<number | undefined> {
  return (await database.query(TAKE_DUTY, [duty, intervalMs, maxLateMs]))[0]?.steadyMs;
}
