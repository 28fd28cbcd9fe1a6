// A number that is drawn when an event is written says nothing of when it commits, so a reader could pass one that is still
// to appear. Events therefore get their places only once they are visible, under a lock that no writer takes.
import { byKeySql, statement, type Transaction } from '@sluice/database';

export const PLACED_AT_ONCE = 1000;

const LOCK_LOGS = statement(
  'lock_event_logs',
  `INSERT INTO event_logs (user_slug) SELECT unnest($users::text[]) ORDER BY 1
   ON CONFLICT (user_slug) DO UPDATE SET last_place = event_logs.last_place`,
);

/** Places follow the clock, in microseconds. So after a restore, new events still come after the cursors that readers have. */
const PLACE = statement(
  'place_events',
  `WITH placed AS (
     SELECT l.user_slug, e.id,
       greatest(l.last_place, (extract(epoch FROM now()) * 1000000)::bigint) + row_number() OVER (PARTITION BY l.user_slug ORDER BY e.id) AS place
     FROM event_logs l CROSS JOIN LATERAL (
       SELECT id FROM events WHERE user_slug = l.user_slug AND place IS NULL ORDER BY place, id LIMIT ${PLACED_AT_ONCE}
     ) e WHERE l.user_slug = ANY($users::text[])
   ), changed AS (
     UPDATE events e SET place = placed.place FROM placed WHERE ${byKeySql('e.id', 'placed.id')} AND e.user_slug || '' = placed.user_slug
   )
   UPDATE event_logs l SET last_place = (SELECT max(place) FROM placed WHERE user_slug = l.user_slug)
   WHERE user_slug = ANY(ARRAY(SELECT DISTINCT user_slug FROM placed))`,
);

/** Gives places to the oldest events of each user that have none. The users' logs stay locked until the commit. */
export function placeEvents(transaction: Transaction, users: string[]): void {
  transaction.send(LOCK_LOGS, { users });
  transaction.send(PLACE, { users });
}
