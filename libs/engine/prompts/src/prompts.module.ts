import { Module } from '@nestjs/common';
import { RoutingModule } from '@sluice/routing';
import { Prompts } from './prompts.js';
import { Templates } from './templates.js';
import { UploadRedaction } from './upload-redaction.js';

const services = [Prompts, Templates, UploadRedaction];

@Module({ imports: [RoutingModule], providers: services, exports: services })
export class PromptsModule {}
