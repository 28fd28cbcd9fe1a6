import { Module } from '@nestjs/common';
import { BatchRunningModule } from '@sluice/batches';
import { BudgetsModule } from '@sluice/budgets';
import { FilesModule } from '@sluice/files';
import { JobRunningModule, JobsModule } from '@sluice/jobs';
import { QueueModule } from '@sluice/queue';
import { RoutingModule } from '@sluice/routing';
import { ThrottlingModule } from '@sluice/throttling';
import { UpstreamModule } from '@sluice/upstream';
import { WebhookSendingModule } from '@sluice/webhooks';
import { Attempts } from './attempts.js';
import { CallObserver } from './call-observer.js';
import { Fallbacks } from './fallbacks.js';
import { JobRunner } from './job-runner.js';

@Module({
  imports: [
    BatchRunningModule,
    BudgetsModule,
    FilesModule,
    JobRunningModule,
    JobsModule,
    QueueModule,
    RoutingModule,
    ThrottlingModule,
    UpstreamModule,
    WebhookSendingModule,
  ],
  providers: [Attempts, CallObserver, Fallbacks, JobRunner],
})
export class WorkerModule {}
