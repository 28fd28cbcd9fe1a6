import { BullModule } from '@nestjs/bullmq';
import { Module } from '@nestjs/common';
import { POOLS } from '@sluice/contracts';
import { QueueBackend } from './queue-backend.js';
import { TicketQueues } from './ticket-queues.js';

/** Nothing reads BullMQ's event streams, which would otherwise keep 10,000 entries each. */
const EVENT_STREAM_LENGTH = 100;

@Module({
  imports: [
    BullModule.forRootAsync({
      inject: [QueueBackend],
      useFactory: (backend: QueueBackend) => ({
        connection: backend.producerConnection,
        prefix: backend.prefix,
        streams: { events: { maxLen: EVENT_STREAM_LENGTH } },
      }),
    }),
    BullModule.registerQueue(...POOLS.map((name) => ({ name }))),
  ],
  providers: [TicketQueues],
  exports: [TicketQueues],
})
export class QueueModule {}
