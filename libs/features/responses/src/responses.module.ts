import { Module } from '@nestjs/common';
import { JobsModule } from '@sluice/jobs';
import { PromptsModule } from '@sluice/prompts';
import { QueueModule } from '@sluice/runtime/queue';
import { ItemReferences } from './item-references.js';
import { ResponseEvents } from './response-events.js';
import { ResponseHistory } from './response-history.js';
import { StoredResponses } from './stored-responses.js';

const services = [ItemReferences, ResponseEvents, ResponseHistory, StoredResponses];

@Module({ imports: [JobsModule, PromptsModule, QueueModule], providers: services, exports: services })
export class ResponsesModule {}
