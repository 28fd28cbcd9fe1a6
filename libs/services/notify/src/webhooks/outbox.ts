import { Injectable } from '@nestjs/common';
import { type Caller, now, unixSeconds } from '@sluice/contracts';
import { newId, RowSet, statement, type Transaction } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';

export const OUTBOX_CHANNEL = 'webhooks';
/** Its messages name the users who have new events, with spaces between them. */
export const EVENTS_CHANNEL = 'events';
/** Followed by a user's slug, it is the id of the row that holds the secret for that user's `webhook_url`s. */
export const DIRECT_PREFIX = 'direct/';

export interface WebhookEvent {
  type: string;
  data: { id: string; step?: string; reason?: string; error_code?: string };
  /** Whose receivers hear of it. Admins' always do. */
  users: string[];
  /** What it is about: a key must have that within reach to read it. The labels go into `data`, and `metadata` is JSON text. */
  work?: Pick<Caller, 'department' | 'keyId'> & { reference?: string | null; metadata: string | null };
  /** True if it goes only to receivers, and not into its users' logs. */
  isUnlogged?: boolean;
  /** One more receiver, for this event only. It is signed with the first user's secret. */
  url?: string | null;
  /** One sentence, for a chat channel. */
  summary?: string;
  traceparent?: string | null;
}

const EVENTS = new RowSet<WebhookEvent & { id: string; standard: string; slack: string }>({
  id: ['text', 'id'],
  type: ['text', 'type'],
  users: ['text', ({ users }) => users.join(' ')],
  url: ['text', 'url'],
  is_logged: ['boolean', ({ isUnlogged }) => !isUnlogged],
  department: ['text', ({ work }) => work?.department],
  key_id: ['text', ({ work }) => work?.keyId],
  standard: ['text', 'standard'],
  slack: ['text', 'slack'],
  traceparent: ['text', 'traceparent'],
});

const ADD_DELIVERIES = statement<object>(
  'add_deliveries',
  `WITH event AS (
     SELECT *, string_to_array(users, ' ') AS user_list
     FROM ${EVENTS.as('event')}
   ), logged AS (
     INSERT INTO events (user_slug, id, department, key_id, body)
     SELECT slug, id, department, key_id, standard FROM event CROSS JOIN LATERAL (SELECT DISTINCT unnest(user_list) AS slug) own WHERE is_logged
   ), receiver AS (
     SELECT event.id AS event_id, e.id, e.user_slug, e.url, type, CASE e.format WHEN 'slack' THEN slack ELSE standard END AS payload, traceparent
     FROM event CROSS JOIN LATERAL (
       SELECT * FROM webhook_endpoints WHERE user_slug = ANY(user_list)
       UNION ALL SELECT * FROM webhook_endpoints WHERE user_slug IS NULL
     ) e
     WHERE NOT e.disabled AND e.events && ARRAY[type, split_part(type, '.', 1) || '.*', '*']
       AND NOT EXISTS (SELECT FROM users WHERE slug = e.user_slug AND disabled)
     UNION ALL
     SELECT id, '${DIRECT_PREFIX}' || user_list[1], user_list[1], url, type, standard, traceparent FROM event WHERE url IS NOT NULL
   )
   INSERT INTO webhook_deliveries (id, event_id, endpoint_id, user_slug, url, event_type, payload, traceparent)
   SELECT 'whd_' || substr(event_id, 5) || left(md5(id), 8), * FROM receiver
   RETURNING id`,
);

/** An event in OpenAI's shape, and in Slack's, where only three characters have a meaning. */
export function render({ type, data, summary, work }: Pick<WebhookEvent, 'type' | 'data' | 'summary' | 'work'>): {
  id: string;
  standard: string;
  slack: string;
} {
  const id = newId('evt_');
  const text = (summary ?? `${type}: ${data.id}`)
    .replaceAll('&', '&amp;')
    .replaceAll('<', '&lt;')
    .replaceAll('>', '&gt;');
  // They come last, where an erasure cuts them off.
  const labels = {
    reference: work?.reference ?? undefined,
    metadata: work?.metadata ? (JSON.parse(work.metadata) as unknown) : undefined,
  };
  return {
    id,
    standard: JSON.stringify({
      id,
      object: 'event',
      type,
      created_at: unixSeconds(now()),
      data: { ...data, ...labels },
    }),
    slack: JSON.stringify({ text }),
  };
}

/** Within a JSON string quotes are escaped, so this can match only where an event's labels begin. */
export const LABELS_START = /,"(?:reference|metadata)":/;

export function withoutLabels(body: string): string {
  const at = body.search(LABELS_START);
  return at === -1 ? body : `${body.slice(0, at)}}}`;
}

/** Queues events in the transaction that causes them, so that neither can be committed without the other. */
@Injectable()
export class Outbox {
  constructor(private readonly bus: Bus) {}

  add(transaction: Transaction, events: WebhookEvent[]): void {
    if (events.length === 0) return;
    const rows = events.map((event) => {
      const { id, standard, slack } = render(event);
      return { ...event, id, standard, slack };
    });
    const added = transaction.query(ADD_DELIVERIES, EVENTS.values(rows));
    // It is not waited for here. If it fails, so does the commit.
    const count = added.then(
      ({ length }) => length,
      () => 0,
    );
    const readers = new Set(events.flatMap(({ users, isUnlogged }) => (isUnlogged ? [] : users)));
    transaction.afterCommit(() => {
      if (readers.size > 0) this.bus.publish(EVENTS_CHANNEL, [...readers].join(' '));
      void count.then((deliveries) => {
        if (deliveries > 0) this.announce();
      });
    });
  }

  announce(): void {
    this.bus.publish(OUTBOX_CHANNEL, '');
  }
}
