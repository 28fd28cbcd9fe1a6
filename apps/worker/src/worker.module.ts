import { Module } from '@nestjs/common';
import { BatchRunningModule } from '@sluice/batches';
import { BudgetsModule } from '@sluice/budgets';
import { CollectionUpkeepModule } from '@sluice/collections';
import { EconomyModule } from '@sluice/economy';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { JobRunningModule, JobsModule } from '@sluice/jobs';
import { MailModule } from '@sluice/notify/mail';
import { MediaRunningModule } from '@sluice/media';
import { PromptsModule } from '@sluice/prompts';
import { QueueModule } from '@sluice/runtime/queue';
import { ReconciliationModule } from '@sluice/budgets/reconciliation';
import { ResponsesModule } from '@sluice/responses';
import { RetentionModule } from '@sluice/retention';
import { RoutingModule } from '@sluice/routing';
import { Resealing } from '@sluice/runtime';
import { ThrottlingModule } from '@sluice/jobs/throttling';
import { TrialRunningModule } from '@sluice/trials';
import { UpstreamModule } from '@sluice/upstream';
import { ValidationModule } from '@sluice/prompts/validation';
import { WebhookSendingModule } from '@sluice/notify/webhooks';
import { WorkflowRunningModule } from '@sluice/workflows';
import { Attempts } from './attempts/attempts.js';
import { Breakers } from './attempts/breakers.js';
import { CallObserver } from './tracing/call-observer.js';
import { Calls } from './calls/calls.js';
import { EconomyAttempts } from './attempts/economy-attempts.js';
import { Hedging } from './attempts/hedging.js';
import { JobRunner } from './job-runner.js';
import { ModelChooser } from './attempts/model-chooser.js';
import { Shadows } from './attempts/shadows.js';

@Module({
  imports: [
    BatchRunningModule,
    BudgetsModule,
    EconomyModule,
    FilesModule,
    IdentityModule,
    JobRunningModule,
    JobsModule,
    MailModule,
    MediaRunningModule,
    ResponsesModule,
    PromptsModule,
    QueueModule,
    ReconciliationModule,
    RetentionModule,
    RoutingModule,
    ThrottlingModule,
    CollectionUpkeepModule,
    TrialRunningModule,
    UpstreamModule,
    ValidationModule,
    WebhookSendingModule,
    WorkflowRunningModule,
  ],
  providers: [
    Attempts,
    Breakers,
    CallObserver,
    Calls,
    EconomyAttempts,
    Hedging,
    JobRunner,
    ModelChooser,
    Resealing,
    Shadows,
  ],
})
export class WorkerModule {}
