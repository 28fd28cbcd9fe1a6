import { type Queryable, statement } from './statement.js';
import { UNFLUSHED_SQL } from './unflushed.js';

const TAKE_TURN = statement<object>(
  'take_turn',
  `INSERT INTO turns (duty, next_at) SELECT $1, now() + $2 * interval '1 ms' WHERE ${UNFLUSHED_SQL}
   ON CONFLICT (duty) DO UPDATE SET next_at = excluded.next_at WHERE turns.next_at <= now()
   RETURNING duty`,
);

/** True for one process of the fleet in each interval. It saves repeated work; it is no lock. */
export async function takeTurn(database: Queryable, duty: string, intervalMs: number): Promise<boolean> {
  return (await database.query(TAKE_TURN, [duty, intervalMs])).length > 0;
}
