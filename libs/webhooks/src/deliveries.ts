import { Injectable } from '@nestjs/common';
import {
  couldBeId,
  type DeliveryQuery,
  type DeliveryTry,
  type DeliveryView,
  type JsonObject,
  type List,
  notFound,
  toList,
} from '@sluice/contracts';
import { Database, newId, type Rows } from '@sluice/database';
import { Endpoints, type WebhookOwner } from './endpoints.js';
import { DIRECT_PREFIX, Outbox, render } from './outbox.js';

/** The delivery log, and sending by hand. */
@Injectable()
export class Deliveries {
  constructor(
    private readonly database: Database,
    private readonly endpoints: Endpoints,
    private readonly outbox: Outbox,
  ) {}

  /** Newest first. */
  async list(
    { after, limit, status, webhook_id: endpointId }: DeliveryQuery,
    { user }: WebhookOwner,
  ): Promise<List<DeliveryView>> {
    const rows = await this.database.prisma.webhookDelivery.findMany({
      where: { userSlug: user, endpointId, status, id: { lt: after } },
      orderBy: { id: 'desc' },
      take: limit + 1,
    });
    return toList(rows.map(deliveryView), limit);
  }

  /** Sends it again now, under the same event id, with three more days of retries. */
  async redeliver(id: string, { user }: WebhookOwner): Promise<DeliveryView> {
    const now = new Date();
    const [row] = await this.database.prisma.webhookDelivery.updateManyAndReturn({
      where: { id: couldBeId(id) ? id : '', userSlug: user },
      data: { status: 'pending', tries: 0, queuedAt: now, nextAt: now },
    });
    if (!row) throw notFound('delivery', id);
    this.outbox.announce();
    return deliveryView(row);
  }

  async sendTest(endpointId: string, owner: WebhookOwner): Promise<DeliveryView> {
    const { url, user, format } = await this.endpoints.get(endpointId, owner);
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
