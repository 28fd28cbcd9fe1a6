import { Injectable } from '@nestjs/common';
import {
  conflict,
  couldBeId,
  type Cutoff,
  type DeliveryQuery,
  type DeliveryTry,
  type DeliveryView,
  inPortions,
  type JsonObject,
  type List,
  MAX_REDELIVERED,
  notFound,
  now,
  type Reach,
  type RedeliveryInput,
  type RedeliveryView,
  toList,
} from '@sluice/contracts';
import { Database, newId, type Rows, RowSet, rowsOf, statement, timeInId } from '@sluice/database';
import { shownAddress } from './credentials.js';
import { Receivers } from './receivers.js';
import { DIRECT_PREFIX, Outbox, render, withoutLabels } from './outbox.js';

const REMOVED_PER_STEP = 500;

/** Ids sort by time, so a cutoff is the first id that is kept. */
const CUTOFFS = new RowSet<Cutoff>({
  department: ['text', 'department'],
  id: ['text', ({ before }) => `whd_${timeInId(Math.max(before.getTime(), 0))}`],
});

/** A department with no name stands for the admins' webhooks. */
const REMOVE_OLD = statement<object>(
  'remove_old_deliveries',
  `WITH cutoff AS (SELECT * FROM ${CUTOFFS.as('cutoff')})
   DELETE FROM webhook_deliveries WHERE id = ANY(ARRAY(
     SELECT old.id FROM cutoff JOIN users u USING (department) CROSS JOIN LATERAL (
       SELECT id FROM webhook_deliveries WHERE user_slug = u.slug AND id < cutoff.id AND next_at IS NULL ORDER BY user_slug, id LIMIT ${REMOVED_PER_STEP}
     ) old
     UNION ALL
     SELECT old.id FROM cutoff CROSS JOIN LATERAL (
       SELECT id FROM webhook_deliveries WHERE user_slug IS NULL AND id < cutoff.id AND next_at IS NULL ORDER BY user_slug, id LIMIT ${REMOVED_PER_STEP}
     ) old WHERE cutoff.department = ''
     LIMIT ${REMOVED_PER_STEP}
   )) AND next_at IS NULL RETURNING id`,
);

/** Those that have waited longest go first, so that a repeat does not only take those that fail again at once. */
const REDELIVER_FAILED = statement<{ count: number }>(
  'redeliver_failed',
  `WITH due AS (
     SELECT id FROM (
       SELECT * FROM webhook_deliveries WHERE status = 'failed' AND user_slug = $user::text
       UNION ALL SELECT * FROM webhook_deliveries WHERE status = 'failed' AND $user IS NULL
     ) d
     WHERE ($endpointId::text IS NULL OR endpoint_id = $endpointId) AND created_at >= coalesce($createdAfter::timestamptz, '-infinity')
       AND EXISTS (SELECT FROM webhook_endpoints e WHERE id = d.endpoint_id AND NOT disabled
         AND NOT EXISTS (SELECT FROM users WHERE slug = e.user_slug AND disabled) OFFSET 0)
     ORDER BY queued_at LIMIT ${MAX_REDELIVERED}
   ), queued AS (
     UPDATE webhook_deliveries d SET url = coalesce((SELECT url FROM webhook_endpoints WHERE id = d.endpoint_id), url),
       status = 'pending', tries = 0, fence = fence + 1, queued_at = date_trunc('ms', now()), next_at = date_trunc('ms', now())
     WHERE id = ANY(ARRAY(SELECT id FROM due)) AND status || '' = 'failed' RETURNING id
   )
   SELECT count(*)::int AS count FROM queued`,
);

/** The delivery log, and sending by hand. */
@Injectable()
export class Deliveries {
  constructor(
    private readonly database: Database,
    private readonly receivers: Receivers,
    private readonly outbox: Outbox,
  ) {}

  /** Newest first. */
  list(query: DeliveryQuery, reach: Reach): Promise<List<DeliveryView>> {
    return inPortions(query, { portion: 100 }, (part) => this.listPortion(part, reach));
  }

  private async listPortion(
    { after, limit, status, webhook_id: endpointId }: DeliveryQuery,
    reach: Reach,
  ): Promise<List<DeliveryView>> {
    const rows = await this.database.prisma.webhookDelivery.findMany({
      where: { userSlug: reach.user, endpointId, status, id: { lt: after } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(rows.map(await this.viewerOf(rows, reach)), limit);
  }

  /** A delivery is its user's, but the labels in it are its work's, which a key may be unable to read. */
  private async viewerOf(rows: Rows.WebhookDelivery[], reach: Reach): Promise<typeof deliveryView> {
    const ids = rows.flatMap(({ eventId, payload }) => (withoutLabels(payload) === payload ? [] : eventId));
    if (reach.of !== 'key' || ids.length === 0) return deliveryView;
    const where = { id: { in: ids }, ...rowsOf(reach) };
    const readable = new Set(
      (await this.database.prisma.event.findMany({ where, select: { id: true } })).map(({ id }) => id),
    );
    return (row) => deliveryView(readable.has(row.eventId) ? row : { ...row, payload: withoutLabels(row.payload) });
  }

  /** Sends it again now, under the same event id, with three more days of retries. */
  async redeliver(id: string, reach: Reach): Promise<DeliveryView> {
    const { webhookDelivery, webhookEndpoint } = this.database.prisma;
    const delivery = couldBeId(id) && (await webhookDelivery.findUnique({ where: { id, userSlug: reach.user } }));
    if (!delivery) throw notFound('delivery', id);
    const receiver = await webhookEndpoint.findUnique({ where: { id: delivery.endpointId } });
    if (!receiver || receiver.disabled)
      throw conflict(
        'webhook_unusable',
        `Its webhook has been ${receiver ? 'disabled' : 'removed'}, so it was left as it is.`,
      );
    const at = now();
    const [row] = await webhookDelivery.updateManyAndReturn({
      where: { id },
      data: {
        url: receiver.url ?? undefined,
        status: 'pending',
        tries: 0,
        fence: { increment: 1 },
        queuedAt: at,
        nextAt: at,
      },
    });
    if (!row) throw notFound('delivery', id);
    this.outbox.announce();
    return (await this.viewerOf([row], reach))(row);
  }

  /** Sends the failed ones again, as `redeliver` does. Those of a webhook that cannot be used are left as they are. */
  async redeliverFailed(input: RedeliveryInput, reach: Reach): Promise<RedeliveryView> {
    const { webhook_id: endpointId, created_after: createdAfter } = input;
    if (endpointId !== undefined && (await this.receivers.get(endpointId, reach)).disabled)
      throw conflict('webhook_unusable', 'The webhook has been disabled. Enable it first.');
    const [queued] = await this.database.query(REDELIVER_FAILED, { user: reach.user, endpointId, createdAfter });
    const count = queued?.count ?? 0;
    this.outbox.announce();
    return { object: 'webhook.redelivery', redelivered: count, has_more: count === MAX_REDELIVERED };
  }

  /** Removes some that are no longer being tried. True if there may be more. */
  async expire(cutoffs: Cutoff[]): Promise<boolean> {
    return (await this.database.query(REMOVE_OLD, CUTOFFS.values(cutoffs))).length === REMOVED_PER_STEP;
  }

  async sendTest(endpointId: string, reach: Reach): Promise<DeliveryView> {
    const { user, format } = await this.receivers.get(endpointId, reach);
    // As it is stored, with its credentials.
    const { url } = (await this.database.prisma.webhookEndpoint.findUnique({ where: { id: endpointId } })) ?? {};
    if (!url) throw notFound('webhook', endpointId);
    const type = 'webhook.test';
    const event = render({ type, data: { id: endpointId }, summary: 'This is a test from Sluice.' });
    const row = await this.database.prisma.webhookDelivery.create({
      data: {
        id: newId('whd_'),
        endpointId,
        userSlug: user,
        url,
        eventId: event.id,
        eventType: type,
        payload: event[format],
      },
    });
    this.outbox.announce();
    return deliveryView(row);
  }
}

function deliveryView(row: Rows.WebhookDelivery): DeliveryView {
  return {
    id: row.id,
    object: 'webhook.delivery',
    webhook_id: row.endpointId.startsWith(DIRECT_PREFIX) ? null : row.endpointId,
    url: shownAddress(row.url),
    event_id: row.eventId,
    event_type: row.eventType,
    payload: JSON.parse(row.payload) as JsonObject,
    status: row.status as DeliveryView['status'],
    next_try_at: row.nextAt?.toISOString() ?? null,
    tries: JSON.parse(row.log) as DeliveryTry[],
    created_at: row.createdAt.toISOString(),
  };
}
