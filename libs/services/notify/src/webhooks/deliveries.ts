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
  notFound,
  now,
  type Reach,
  toList,
} from '@sluice/contracts';
import { Database, newId, type Rows, RowSet, statement, timeInId } from '@sluice/database';
import { Receivers } from './receivers.js';
import { DIRECT_PREFIX, Outbox, render } from './outbox.js';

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
    { user }: Reach,
  ): Promise<List<DeliveryView>> {
    const rows = await this.database.prisma.webhookDelivery.findMany({
      where: { userSlug: user, endpointId, status, id: { lt: after } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(rows.map(deliveryView), limit);
  }

  /** Sends it again now, under the same event id, with three more days of retries. */
  async redeliver(id: string, { user }: Reach): Promise<DeliveryView> {
    const { webhookDelivery, webhookEndpoint } = this.database.prisma;
    const delivery = couldBeId(id) && (await webhookDelivery.findUnique({ where: { id, userSlug: user } }));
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
    return deliveryView(row);
  }

  /** Removes some that are no longer being tried. True if there may be more. */
  async expire(cutoffs: Cutoff[]): Promise<boolean> {
    return (await this.database.query(REMOVE_OLD, CUTOFFS.values(cutoffs))).length === REMOVED_PER_STEP;
  }

  async sendTest(endpointId: string, reach: Reach): Promise<DeliveryView> {
    const { url, user, format } = await this.receivers.get(endpointId, reach);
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
    url: row.url,
    event_id: row.eventId,
    event_type: row.eventType,
    payload: JSON.parse(row.payload) as JsonObject,
    status: row.status as DeliveryView['status'],
    next_try_at: row.nextAt?.toISOString() ?? null,
    tries: JSON.parse(row.log) as DeliveryTry[],
    created_at: row.createdAt.toISOString(),
  };
}
