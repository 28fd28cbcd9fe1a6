import { type Queryable, statement } from './statement.js';
import { UNFLUSHED_SQL } from './unflushed.js';

const TAKE_TURN = statement<{ steadyMs: number }>(
  'take_turn',
  `INSERT INTO turns (duty, next_at, steady_since) SELECT $1, now() + $2 * interval '1 ms', now() WHERE ${UNFLUSHED_SQL}
   ON CONFLICT (duty) DO UPDATE SET next_at = excluded.next_at,
     steady_since = CASE WHEN turns.next_at > now() - $3 * interval '1 ms' THEN turns.steady_since ELSE now() END
   WHERE turns.next_at <= now()
   RETURNING (extract(epoch FROM now() - steady_since) * 1000)::float8 AS "steadyMs"`,
);

/** True for one process of the fleet in each interval. It saves repeated work; it is no lock. */
export async function takeTurn(database: Queryable, duty: string, intervalMs: number): Promise<boolean> {
  return (await takeSteadyTurn(database, duty, { intervalMs, maxLateMs: 0 })) !== undefined;
}

/** The same, but gives the time for which the fleet has taken this turn without ever being more than `maxLateMs` late. */
export async function takeSteadyTurn(
  database: Queryable,
  duty: string,
  { intervalMs, maxLateMs }: { intervalMs: number; maxLateMs: number },
): Promise<number | undefined> {
  return (await database.query(TAKE_TURN, [duty, intervalMs, maxLateMs]))[0]?.steadyMs;
}
