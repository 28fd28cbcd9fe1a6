import { Module } from '@nestjs/common';
import { Deliveries } from './deliveries.js';
import { Dispatcher } from './dispatcher.js';
import { EventErasure } from './event-erasure.js';
import { EventLog } from './event-log.js';
import { Receivers } from './receivers.js';
import { Outbox } from './outbox.js';

const services = [Deliveries, EventErasure, EventLog, Receivers, Outbox];

@Module({ providers: services, exports: services })
export class WebhooksModule {}

/** For a process that sends what is in the outbox. */
@Module({ imports: [WebhooksModule], providers: [Dispatcher] })
export class WebhookSendingModule {}
