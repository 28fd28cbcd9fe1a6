import { Module } from '@nestjs/common';
import { FilesModule } from '@sluice/files';
import { RoutingModule } from '@sluice/routing';
import { Documents } from './documents/documents.js';
import { InlinePdfs } from './documents/inline-pdfs.js';
import { Prompts } from './prompts.js';
import { Templates } from './templates.js';
import { UploadRedaction } from './upload-redaction.js';

const services = [Documents, Prompts, Templates, UploadRedaction];

@Module({ imports: [FilesModule, RoutingModule], providers: [...services, InlinePdfs], exports: services })
export class PromptsModule {}
