import { Module } from '@nestjs/common';
import { Deliveries } from './deliveries.js';
import { Dispatcher } from './dispatcher.js';
import { Receivers } from './receivers.js';
import { Outbox } from './outbox.js';

const services = [Deliveries, Receivers, Outbox];

@Module({ providers: services, exports: services })
export class WebhooksModule {}

/** For a process that sends what is in the outbox. */
@Module({ imports: [WebhooksModule], providers: [Dispatcher] })
export class WebhookSendingModule {}
