import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  type EventQuery,
  fault,
  type KeyReach,
  type List,
  quote,
  toList,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { placeEvents } from './event-places.js';

/** Events that are beyond the key's reach count too. */
const MAX_SCANNED = 5000;
const MAX_PAGE_BYTES = 2 ** 20;

const CURSOR = /^cur_[\da-f]{14}$/;
const EVENT_ID = /^evt_[\da-f]{32}$/;

const HAS_UNPLACED = statement<object>(
  'has_unplaced_events',
  'SELECT id FROM events WHERE user_slug = $user AND place IS NULL ORDER BY place, id LIMIT 1',
);

const FIND_PLACE = statement<{ place: bigint | null }>(
  'find_event_place',
  `SELECT place FROM events WHERE id = $id AND user_slug || '' = $user`,
);

interface PageRow {
  lastPlace: bigint;
  removedThrough: bigint;
  place: bigint | null;
  id: string | null;
  /** Null if the row only marks where the page was cut short. */
  body: string | null;
}

/** One statement, so that nothing can be removed between the check of the cursor and the read. */
const READ_PAGE = statement<PageRow>(
  'read_events',
  `SELECT last_place AS "lastPlace", removed_through AS "removedThrough", page.* FROM event_logs LEFT JOIN LATERAL (
     SELECT place, id, CASE WHEN scanned < ${MAX_SCANNED} AND sum(octet_length(body)) OVER (ORDER BY place ROWS UNBOUNDED PRECEDING) <= ${MAX_PAGE_BYTES} THEN body END AS body
     FROM (
       SELECT *, row_number() OVER (ORDER BY place ROWS UNBOUNDED PRECEDING) AS scanned FROM events
       WHERE user_slug = $user AND place > $after ORDER BY place LIMIT ${MAX_SCANNED}
     ) e
     WHERE scanned = ${MAX_SCANNED} OR department IS NULL OR department = ANY($departments::text[]) OR (key_id = $keyId AND department = $department)
     ORDER BY place LIMIT $limit::int + 1
   ) page ON true WHERE user_slug = $user ORDER BY place`,
);

/** Each `body` is JSON text, as a webhook sends it. */
export type EventPage = List<{ id: string; body: string }> & { next_cursor: string };

function cursorAt(place: bigint): string {
  return `cur_${place.toString(16).padStart(14, '0')}`;
}

function expired(cause: string): ApiError {
  const remedy = 'Find what has ended with GET /v1/jobs?ended_after=, and read on without `after`.';
  return new ApiError({ ...fault(410, 'cursor_expired', `after: ${cause}. ${remedy}`), param: 'after' });
}

/** Reads a user's events in order, from a cursor. */
@Injectable()
export class EventLog {
  constructor(private readonly database: Database) {}

  async read({ after, limit }: EventQuery, { user, departments, ownWork }: KeyReach): Promise<EventPage> {
    let hasUnplaced = await this.hasUnplaced(user);
    if (hasUnplaced) {
      await this.database.transaction((transaction) => placeEvents(transaction, [user]));
      hasUnplaced = await this.hasUnplaced(user);
    }
    const from = after === undefined ? 0n : await this.placeOf(after, user);
    if (from === null) return { ...toList([]), has_more: true, next_cursor: after ?? '' };
    const rows = await this.database.query(READ_PAGE, { user, after: from, limit, departments, ...ownWork });
    const { lastPlace = 0n, removedThrough = 0n } = rows[0] ?? {};
    if (after !== undefined && from < removedThrough) throw expired('Events that came after this are no longer kept');
    const events = rows.slice(0, limit).flatMap(({ id, body }) => (id === null || body === null ? [] : { id, body }));
    const firstUnread = rows[events.length]?.place ?? null;
    return {
      ...toList(events),
      has_more: firstUnread !== null || hasUnplaced,
      next_cursor: cursorAt(firstUnread === null ? lastPlace : firstUnread - 1n),
    };
  }

  private async hasUnplaced(user: string): Promise<boolean> {
    return (await this.database.query(HAS_UNPLACED, { user })).length > 0;
  }

  /** Null for an event that a webhook has named before it has got its place. */
  private async placeOf(after: string, user: string): Promise<bigint | null> {
    if (CURSOR.test(after)) return BigInt(after.replace('cur_', '0x'));
    if (!EVENT_ID.test(after))
      throw badRequest(
        'invalid_request',
        `after: ${quote(after)} is neither a next_cursor nor an event's id.`,
        'after',
      );
    const [event] = await this.database.query(FIND_PLACE, { id: after, user });
    if (!event) throw expired('This event is no longer kept, or was never in your list');
    return event.place;
  }
}
