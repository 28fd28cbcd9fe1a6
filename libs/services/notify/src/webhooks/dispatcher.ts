import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type DeliveryTry, messageOf, now } from '@sluice/contracts';
import { Database, Grouper, RowSet, statement } from '@sluice/database';
import { type Driver, Drivers, finishesWithin, type Lease, leasedTable, type Next, SecretBox } from '@sluice/runtime';
import { endSpan, Metrics, SpanKind, startSpan, traceparentOf } from '@sluice/telemetry';
import { isBeyondReachSql } from './address-reach.js';
import { authorizationFor, hasSealedCredentials } from './credentials.js';
import { Receivers } from './receivers.js';
import { OUTBOX_CHANNEL, withoutLabels } from './outbox.js';
import { GIVE_UP_AFTER_MS, nextGapMs } from './schedule.js';
import { Sender, type SendOutcome } from './sender.js';

/** In all, to one server and to one URL. Callers may give each job a URL of its own, all on one slow server. */
const AT_ONCE = [1024, 64, 16] as const;
const MAX_LOGGED_TRIES = 30;
const STOP_GRACE_MS = 2000;
const GONE = 410;

interface Delivery extends Lease {
  url: string;
  endpointId: string;
  eventId: string;
  payload: string;
  isBeyondReach: boolean;
  traceparent: string | null;
  log: string;
  /** Null if the endpoint has been removed or disabled, or its user has been disabled. */
  secrets: [current: string, previous: string | null, credentialsKey: string | null] | null;
}

const DELIVERIES = leasedTable<Delivery>({
  table: 'webhook_deliveries',
  since: 'queued_at',
  owners: [`split_part(url, '/', 3)`, 'url'],
  columns: `url, endpoint_id AS "endpointId", event_id AS "eventId", payload, traceparent, log,
     ${isBeyondReachSql('t')} AS "isBeyondReach",
     (SELECT ARRAY[secret, CASE WHEN previous_until > now() THEN previous_secret END, credentials_key]
      FROM webhook_endpoints e WHERE id = t.endpoint_id AND NOT disabled
       AND NOT EXISTS (SELECT FROM users u WHERE u.slug = e.user_slug AND u.disabled)) AS secrets`,
  isFlushed: false,
});

interface TryRecord {
  id: string;
  fence: number;
  status: string;
  gapMs: number | undefined;
  log: string;
}

const TRIES = new RowSet<TryRecord>({
  id: ['text', 'id'],
  fence: ['int', 'fence'],
  status: ['text', 'status'],
  gap_ms: ['float8', 'gapMs'],
  log: ['text', 'log'],
});

const RECORD = statement(
  'record_deliveries',
  `UPDATE webhook_deliveries d SET status = r.status, next_at = now() + r.gap_ms * interval '1 ms', log = r.log, fence = d.fence + 1
   FROM ${TRIES.as('r')}
   WHERE d.id = r.id AND d.fence = r.fence`,
);

/** Sends what is in the outbox, at least once. */
@Injectable()
export class Dispatcher implements OnModuleDestroy {
  private readonly sender: Sender;
  private driver: Driver | undefined;
  private readonly records = new Grouper<TryRecord, never>((records) =>
    this.database.query(RECORD, TRIES.values(records)),
  );

  constructor(
    private readonly database: Database,
    private readonly receivers: Receivers,
    private readonly box: SecretBox,
    private readonly drivers: Drivers,
    private readonly settings: Settings,
    private readonly metrics: Metrics,
  ) {
    this.sender = new Sender(settings);
  }

  async start(): Promise<void> {
    this.driver = await this.drivers.start({
      name: 'a webhook',
      table: DELIVERIES,
      channel: OUTBOX_CHANNEL,
      gatherMs: 5,
      atOnce: AT_ONCE,
      retryMs: this.settings.retryBaseMs,
      step: (delivery) => this.deliver(delivery),
      limit: {
        ageMs: GIVE_UP_AFTER_MS,
        giveUp: ({ id, fence, log }) => this.record({ id, fence, log, status: 'failed', gapMs: undefined }),
      },
    });
  }

  /** A slow receiver is cut off, and tried again later. */
  async onModuleDestroy(): Promise<void> {
    const stopping = this.driver?.stop() ?? Promise.resolve();
    await finishesWithin(STOP_GRACE_MS, stopping);
    await this.sender.close();
    await stopping;
  }

  private async deliver(delivery: Delivery): Promise<Next> {
    const { id, fence, tries, ageMs } = delivery;
    const span = startSpan('webhook', SpanKind.CLIENT, delivery.traceparent, {
      'server.address': new URL(delivery.url).hostname,
      'sluice.webhook.try': tries,
    });
    const payload = delivery.isBeyondReach ? withoutLabels(delivery.payload) : delivery.payload;
    const { retryAfterMs, ...tried } = await this.send({ ...delivery, payload, traceparent: traceparentOf(span) });
    endSpan(span, tried.error === null ? undefined : String(tried.status_code ?? 'no_answer'));
    if (tried.error === null) this.metrics.webhookLag.record((ageMs + tried.duration_ms) / 1000);
    if (tried.status_code === GONE) await this.receivers.setDisabled(delivery.endpointId, true);
    const isOver = tried.error === null || tried.status_code === GONE || !delivery.secrets;
    // That this worker lacks a secret which another has is no reason to back off from the receiver.
    const isForOthers = delivery.secrets && !this.box.canOpen(delivery.secrets[0]) && this.box.othersHaveMore;
    const gapMs = isOver
      ? undefined
      : nextGapMs(isForOthers ? 1 : tries, ageMs, this.settings.retryBaseMs, retryAfterMs);
    const status = tried.error === null ? 'delivered' : gapMs === undefined ? 'failed' : 'pending';
    const log = JSON.stringify([...(JSON.parse(delivery.log) as DeliveryTry[]), tried].slice(-MAX_LOGGED_TRIES));
    return this.record({ id, fence, status, gapMs, log });
  }

  private async record(record: TryRecord): Promise<Next> {
    await this.records.submit(record);
    return 'stored';
  }

  private async send({ secrets, ...message }: Delivery): Promise<SendOutcome> {
    const notSent = (error: string): SendOutcome => ({
      at: now().toISOString(),
      duration_ms: 0,
      status_code: null,
      error,
    });
    if (!secrets) return notSent('The webhook has been removed or disabled, or its user has been disabled.');
    const [current, previous, credentialsKey] = secrets;
    const opened: string[] = [];
    try {
      opened.push(this.box.open(current));
      if (previous !== null) opened.push(this.box.open(previous));
    } catch (error) {
      // Rotating is the way out of a lost SLUICE_SECRET, so an unreadable previous secret must not stop the send.
      if (opened.length === 0) return notSent(messageOf(error));
    }
    if (!hasSealedCredentials(message.url)) return this.sender.send({ ...message, secrets: opened });
    const canOpen = credentialsKey !== null && this.box.canOpen(credentialsKey);
    const authorization = canOpen ? authorizationFor(message.url, this.box.open(credentialsKey)) : undefined;
    if (!authorization) return notSent('The credentials in the address cannot be read. Give the address again.');
    return this.sender.send({ ...message, secrets: opened, authorization });
  }
}
