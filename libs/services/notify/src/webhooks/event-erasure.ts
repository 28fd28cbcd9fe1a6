import { Injectable } from '@nestjs/common';
import type { Cutoff, ErasureScope } from '@sluice/contracts';
import { byKeySql, Database, RowSet, statement, timeInId } from '@sluice/database';
import { PLACED_AT_ONCE, placeEvents } from './event-places.js';
import { LABELS_START } from './outbox.js';
import { GIVE_UP_AFTER_MS } from './schedule.js';

const USERS_PER_STEP = 10;

const CUTOFFS = new RowSet<Cutoff>({ department: ['text', 'department'], before: ['timestamptz', 'before'] });

const DUE = new RowSet<{ user: string; before: Date }>({ slug: ['text', 'user'], before: ['timestamptz', 'before'] });

const LABELS = `'${LABELS_START.source}.*$'`;

function withoutLabelsSql(column: string): string {
  return `regexp_replace(${column}, ${LABELS}, '}}')`;
}

/** A delivery's id begins with its event's. */
function isDeliveryOfSql(delivery: string, event: string): string {
  const prefix = `'whd_' || substr(${event}.id, 5)`;
  return `${delivery}.id > ${prefix} AND ${delivery}.id < ${prefix} || 'z'`;
}

/** SQL for the ids of the deliveries of the events in `source`. */
function deliveriesOfSql(source: string): string {
  return `ARRAY(SELECT d.id FROM ${source} e CROSS JOIN LATERAL (
    SELECT id FROM webhook_deliveries d WHERE ${isDeliveryOfSql('d', 'e')} OFFSET 0
  ) d)`;
}

/** A delivery's labels are found through its event. So the event stays while that is tried, though not for a delivery that is sent again and again. */
const IS_AWAITED_SQL = `(body ~ ${LABELS} AND created_at > now() - interval '${GIVE_UP_AFTER_MS} ms' AND EXISTS (
  SELECT FROM webhook_deliveries d WHERE ${isDeliveryOfSql('d', 'e')} AND (next_at IS NOT NULL) IS TRUE OFFSET 0
))`;

const FIND_DUE = statement<{ user: string; before: Date }>(
  'find_users_with_old_events',
  `SELECT slug AS "user", before FROM ${CUTOFFS.as('cutoff')} JOIN users u USING (department)
   WHERE (
     SELECT created_at < before AND NOT ${IS_AWAITED_SQL} FROM (SELECT * FROM events WHERE user_slug = u.slug ORDER BY place, id LIMIT 1) e
   ) LIMIT ${USERS_PER_STEP}`,
);

/** Only a log's beginning is removed, so that one place says which cursors are too old. A delivery can be kept for longer, but not its labels. */
const REMOVE_OLD = statement(
  'remove_old_events',
  `WITH cut AS MATERIALIZED (
     SELECT slug, (
       SELECT max(place) FROM (
         SELECT place, created_at, bool_or(${IS_AWAITED_SQL}) OVER (ORDER BY place) AS is_awaited
         FROM (SELECT * FROM events WHERE user_slug = slug ORDER BY place, id LIMIT ${PLACED_AT_ONCE}) e
       ) oldest WHERE created_at < before AND NOT is_awaited
     ) AS through FROM ${DUE.as('due')}
   ), removed AS (
     DELETE FROM events e USING cut CROSS JOIN LATERAL (SELECT id FROM events WHERE user_slug = slug AND place <= through OFFSET 0) old
     WHERE ${byKeySql('e.id', 'old.id')} AND e.user_slug || '' = slug RETURNING e.id, e.body ~ ${LABELS} AS has_labels
   ), unlabelled AS (
     UPDATE webhook_deliveries SET payload = ${withoutLabelsSql('payload')}
     WHERE id = ANY(${deliveriesOfSql('(SELECT id FROM removed WHERE has_labels)')})
   )
   UPDATE event_logs SET removed_through = through FROM cut WHERE user_slug = slug AND through IS NOT NULL`,
);

const FIND_OF_USER = statement<{ id: string; place: bigint }>(
  'find_events_of_user',
  `SELECT id, place FROM events WHERE user_slug = $user AND place > $after ORDER BY place LIMIT ${PLACED_AT_ONCE}`,
);

/** The time in the id of the work says whether it had been asked for by then. */
const ERASE_LABELS = statement(
  'erase_event_labels',
  `WITH erased AS (
     UPDATE events SET body = ${withoutLabelsSql('body')}
     WHERE id = ANY($ids::text[]) AND body ~ ${LABELS} AND ($departments::text[] IS NULL OR department = ANY($departments))
       AND substring(body FROM '"data":\\{"id":"[a-z]+_(.{12})') <= $until RETURNING id
   )
   UPDATE webhook_deliveries SET payload = ${withoutLabelsSql('payload')} WHERE id = ANY(${deliveriesOfSql('erased')})`,
);

const REPLACE_LABEL = statement(
  'replace_event_label',
  `WITH replaced AS (
     UPDATE events SET body = replace(body, $pair, $replacement) WHERE id = ANY($ids::text[]) RETURNING id
   )
   UPDATE webhook_deliveries SET payload = replace(payload, $pair, $replacement) WHERE id = ANY(${deliveriesOfSql('replaced')})`,
);

const FIND_WITH_LABEL = statement<{ id: string }>(
  'find_events_with_label',
  'SELECT id FROM events WHERE department = $department AND strpos(body, $pair) > 0',
);

/** Removes old events, and erases the labels in others: a job's `reference`, and any `metadata`. */
@Injectable()
export class EventErasure {
  constructor(private readonly database: Database) {}

  /** One step. True if there may be more. */
  async expire(cutoffs: Cutoff[]): Promise<boolean> {
    const due = await this.database.query(FIND_DUE, CUTOFFS.values(cutoffs));
    if (due.length === 0) return false;
    await this.database.transaction((transaction) => {
      placeEvents(
        transaction,
        due.map(({ user }) => user),
      );
      transaction.send(REMOVE_OLD, DUE.values(due));
    });
    return true;
  }

  /** The events themselves stay, so that a reader still hears that the work has ended. */
  async eraseOf({ user, departments, until }: ErasureScope): Promise<void> {
    for (let after: bigint | undefined = 0n; after !== undefined;) {
      const from: bigint = after;
      const page = await this.database.transaction(async (transaction) => {
        placeEvents(transaction, [user]);
        const found = await transaction.query(FIND_OF_USER, { user, after: from });
        transaction.send(ERASE_LABELS, {
          ids: found.map(({ id }) => id),
          departments,
          until: timeInId(until.getTime()),
        });
        return found;
      });
      after = page[PLACED_AT_ONCE - 1]?.place;
    }
  }

  /** Both pairs are as JSON spells them. */
  async replaceLabel(department: string, pair: string, replacement: string): Promise<void> {
    const ids = (await this.database.query(FIND_WITH_LABEL, { department, pair })).map(({ id }) => id);
    await this.database.query(REPLACE_LABEL, { ids, pair, replacement });
  }
}
