import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type DeliveryTry, messageOf, now } from '@sluice/contracts';
import { Database, Grouper, RowSet, statement } from '@sluice/database';
import { Bus } from '@sluice/runtime/queue';
import { finishesWithin, Routine, SecretBox } from '@sluice/runtime';
import { endSpan, Log, Metrics, SpanKind, startSpan, traceparentOf } from '@sluice/telemetry';
import { Receivers } from './receivers.js';
import { Lanes } from './lanes.js';
import { OUTBOX_CHANNEL } from './outbox.js';
import { nextGapMs } from './schedule.js';
import { SEND_TIMEOUT_MS, Sender, type SendOutcome } from './sender.js';

const POLL_MS = 500;
const GATHER_MS = 5;
const PAGE_ROWS = 200;
const MAX_LOGGED_TRIES = 30;
const STOP_GRACE_MS = 2000;
const GONE = 410;

const FIND_DUE = statement<{ id: string; url: string }>(
  'find_due_deliveries',
  `SELECT id, url FROM webhook_deliveries
   WHERE next_at <= now() AND url <> ALL($urls) AND split_part(url, '/', 1) || '//' || split_part(url, '/', 3) <> ALL($origins)
   ORDER BY next_at LIMIT ${PAGE_ROWS}`,
);

interface Delivery {
  id: string;
  url: string;
  endpointId: string;
  eventId: string;
  payload: string;
  traceparent: string | null;
  tries: number;
  ageMs: number;
  log: string;
  /** Null if the endpoint has been removed or disabled, or its user has been disabled. */
  secrets: [current: string, previous: string | null] | null;
}

/** Taking a delivery books its next try, which is what happens if this worker dies. */
const TAKE = statement<Delivery>(
  'take_deliveries',
  `UPDATE webhook_deliveries d SET tries = tries + 1, next_at = now() + interval '${SEND_TIMEOUT_MS + 3000} ms'
   WHERE id = ANY(ARRAY(SELECT id FROM webhook_deliveries WHERE id = ANY($ids) AND next_at - now() <= '0' FOR UPDATE SKIP LOCKED))
   RETURNING id, url, endpoint_id AS "endpointId", event_id AS "eventId", payload, traceparent, tries, log,
     (extract(epoch FROM now() - queued_at) * 1000)::float8 AS "ageMs",
     (SELECT ARRAY[secret, CASE WHEN previous_until > now() THEN previous_secret END]
      FROM webhook_endpoints e WHERE id = d.endpoint_id AND NOT disabled
       AND NOT EXISTS (SELECT FROM users u WHERE u.slug = e.user_slug AND u.disabled)) AS secrets`,
);

interface TryRecord {
  id: string;
  tries: number;
  status: string;
  gapMs: number | undefined;
  log: string;
}

const TRIES = new RowSet<TryRecord>({
  id: ['text', 'id'],
  tries: ['int', 'tries'],
  status: ['text', 'status'],
  gap_ms: ['float8', 'gapMs'],
  log: ['text', 'log'],
});

const RECORD = statement(
  'record_deliveries',
  `UPDATE webhook_deliveries d SET status = r.status, next_at = now() + r.gap_ms * interval '1 ms', log = r.log
   FROM ${TRIES.as('r')}
   WHERE d.id = r.id AND d.tries = r.tries`,
);

/** Sends what is in the outbox, at least once. */
@Injectable()
export class Dispatcher implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly sender: Sender;
  private readonly lanes = new Lanes();
  private readonly sending = new Set<Promise<void>>();
  private readonly records = new Grouper<TryRecord, never>((records) =>
    this.database.query(RECORD, TRIES.values(records)),
  );

  constructor(
    private readonly database: Database,
    private readonly receivers: Receivers,
    private readonly box: SecretBox,
    private readonly bus: Bus,
    private readonly settings: Settings,
    private readonly metrics: Metrics,
    private readonly log: Log,
  ) {
    this.sender = new Sender(settings);
    this.routine = new Routine('Sending webhooks', log, () => this.dispatch()).vital();
  }

  async start(): Promise<void> {
    await this.bus.subscribe(OUTBOX_CHANNEL, () => this.routine.within(GATHER_MS));
    this.routine.every(POLL_MS);
  }

  async onModuleDestroy(): Promise<void> {
    await this.routine.stop();
    await finishesWithin(STOP_GRACE_MS, Promise.all(this.sending));
    await this.sender.close();
    await Promise.all(this.sending);
  }

  private async dispatch(): Promise<void> {
    if (this.lanes.isFull) return;
    const { urls, origins } = this.lanes.full();
    const due = await this.database.query(FIND_DUE, { urls, origins });
    const entered = new Map(due.filter(({ url }) => this.lanes.enter(url)).map(({ id, url }) => [id, url]));
    if (entered.size === 0) return;
    try {
      for (const delivery of await this.database.query(TAKE, { ids: [...entered.keys()] })) {
        entered.delete(delivery.id);
        const sending = this.deliver(delivery).finally(() => this.sending.delete(sending));
        this.sending.add(sending);
      }
    } finally {
      for (const url of entered.values()) this.lanes.leave(url);
    }
    if (due.length === PAGE_ROWS) this.routine.within(GATHER_MS);
  }

  private async deliver(delivery: Delivery): Promise<void> {
    const { id, tries, ageMs } = delivery;
    try {
      const span = startSpan('webhook', SpanKind.CLIENT, delivery.traceparent, {
        'server.address': new URL(delivery.url).hostname,
        'sluice.webhook.try': tries,
      });
      const { retryAfterMs, ...tried } = await this.send({ ...delivery, traceparent: traceparentOf(span) });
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
      await this.records.submit({ id, tries, status, gapMs, log });
      if (gapMs !== undefined && gapMs < POLL_MS) setTimeout(() => this.routine.trigger(), gapMs + 1);
    } catch (error) {
      this.log.outage('A webhook try could not be recorded, and will be repeated', error);
    } finally {
      this.lanes.leave(delivery.url);
      this.routine.within(GATHER_MS);
    }
  }

  private async send({ secrets, ...message }: Delivery): Promise<SendOutcome> {
    const notSent = (error: string): SendOutcome => ({
      at: now().toISOString(),
      duration_ms: 0,
      status_code: null,
      error,
    });
    if (!secrets) return notSent('The webhook has been removed or disabled, or its user has been disabled.');
    const [current, previous] = secrets;
    const opened: string[] = [];
    try {
      opened.push(this.box.open(current));
      if (previous !== null) opened.push(this.box.open(previous));
    } catch (error) {
      // Rotating is the way out of a lost SLUICE_SECRET, so an unreadable previous secret must not stop the send.
      if (opened.length === 0) return notSent(messageOf(error));
    }
    return this.sender.send({ ...message, secrets: opened });
  }
}
