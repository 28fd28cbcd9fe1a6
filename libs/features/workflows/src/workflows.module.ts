import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { CollectionsModule } from '@sluice/collections';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { JobRunningModule, JobsModule, PreparationModule } from '@sluice/jobs';
import { PromptsModule } from '@sluice/prompts';
import { QueueModule } from '@sluice/runtime/queue';
import { RoutingModule } from '@sluice/routing';
import { ValidationModule } from '@sluice/prompts/validation';
import { MailModule } from '@sluice/notify/mail';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { Advances } from './advance/advances.js';
import { Commits } from './advance/commits.js';
import { RunDriver } from './advance/run-driver.js';
import { RunMeans } from './advance/run-means.js';
import { StepCalls } from './advance/step-calls.js';
import { Transcripts } from './agents/transcripts.js';
import { DefinitionChecks } from './definitions/definition-checks.js';
import { Estimates } from './definitions/estimates.js';
import { Graphs } from './definitions/graphs.js';
import { Workflows } from './definitions/workflows.js';
import { Evaluators } from './expressions/evaluators.js';
import { RunControl } from './manage/run-control.js';
import { RunFeature } from './manage/run-feature.js';
import { RunQueries } from './manage/run-queries.js';
import { RunStarts } from './manage/run-starts.js';
import { ReviewNotices } from './reviews/review-notices.js';
import { Reviews } from './reviews/reviews.js';
import { StepInputs } from './reviews/step-inputs.js';
import { ServiceCalls } from './services/service-calls.js';
import { ServiceDriver } from './services/service-driver.js';
import { Services } from './services/services.js';

const capabilities = [
  BudgetsModule,
  CollectionsModule,
  FilesModule,
  IdentityModule,
  JobsModule,
  PreparationModule,
  PromptsModule,
  QueueModule,
  RoutingModule,
  ValidationModule,
  WebhooksModule,
];
const services = [
  DefinitionChecks,
  Estimates,
  Evaluators,
  Graphs,
  Reviews,
  RunControl,
  RunFeature,
  RunQueries,
  RunStarts,
  ServiceCalls,
  Services,
  StepInputs,
  Transcripts,
  Workflows,
];

@Module({ imports: capabilities, providers: services, exports: services })
export class WorkflowsModule {}

/** For a process that advances runs. */
@Module({
  imports: [...capabilities, JobRunningModule, MailModule, WorkflowsModule],
  providers: [Advances, Commits, ReviewNotices, RunDriver, RunMeans, ServiceDriver, StepCalls],
})
export class WorkflowRunningModule {}
