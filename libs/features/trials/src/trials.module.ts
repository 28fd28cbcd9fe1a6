import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { EarlierAnswersModule, JobRunningModule, JobsModule, PreparationModule } from '@sluice/jobs';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { PromptsModule } from '@sluice/prompts';
import { ValidationModule } from '@sluice/prompts/validation';
import { RoutingModule } from '@sluice/routing';
import { UpstreamModule } from '@sluice/upstream';
import { EarlierCalls } from './inputs/earlier-calls.js';
import { FileRows } from './inputs/file-rows.js';
import { RouteCalls } from './inputs/route-calls.js';
import { RowRequests } from './inputs/row-requests.js';
import { TrialContents } from './manage/trial-contents.js';
import { TrialFeature } from './manage/trial-feature.js';
import { TrialPlans } from './manage/trial-plans.js';
import { TrialQueries } from './manage/trial-queries.js';
import { Trials } from './manage/trials.js';
import { JobFeedback } from './routes/feedback.js';
import { RouteReports } from './routes/route-reports.js';
import { Scores } from './steps/scores.js';
import { TrialDriver } from './steps/trial-driver.js';
import { TrialSteps } from './steps/trial-steps.js';

const capabilities = [
  BudgetsModule,
  EarlierAnswersModule,
  FilesModule,
  IdentityModule,
  JobsModule,
  PreparationModule,
  PromptsModule,
  RoutingModule,
  UpstreamModule,
  ValidationModule,
  WebhooksModule,
];
const services = [
  EarlierCalls,
  JobFeedback,
  RouteReports,
  RowRequests,
  TrialContents,
  TrialFeature,
  TrialQueries,
  Trials,
];

@Module({ imports: capabilities, providers: [...services, FileRows, RouteCalls, TrialPlans], exports: services })
export class TrialsModule {}

/** For a process that moves trials along. */
@Module({ imports: [...capabilities, JobRunningModule, TrialsModule], providers: [Scores, TrialDriver, TrialSteps] })
export class TrialRunningModule {}
