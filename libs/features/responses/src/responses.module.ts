import { Global, Module } from '@nestjs/common';
import { Histories, JobsModule } from '@sluice/jobs';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { PromptsModule } from '@sluice/prompts';
import { QueueModule } from '@sluice/runtime/queue';
import { ItemReferences } from './item-references.js';
import { ResponseEvents } from './response-events.js';
import { ResponseHistory } from './response-history.js';
import { StoredResponses } from './stored-responses.js';

const services = [ItemReferences, ResponseEvents, { provide: Histories, useClass: ResponseHistory }, StoredResponses];

/** Global, so that the engine finds `Histories` without naming this library. */
@Global()
@Module({ imports: [JobsModule, PromptsModule, QueueModule, WebhooksModule], providers: services, exports: services })
export class ResponsesModule {}
