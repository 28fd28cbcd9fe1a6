import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { EarlierAnswersModule, JobRunningModule, JobsModule, PreparationModule } from '@sluice/jobs';
import { CacheModule } from '@sluice/jobs/cache';
import { ThrottlingModule } from '@sluice/jobs/throttling';
import { PromptsModule } from '@sluice/prompts';
import { RoutingModule } from '@sluice/routing';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { BatchDriver } from './batch-driver.js';
import { BatchErasure } from './batch-erasure.js';
import { BatchFeature } from './batch-feature.js';
import { BatchFeeder } from './batch-feeder.js';
import { BatchQueries } from './batch-queries.js';
import { BatchResults } from './batch-results.js';
import { BatchStages } from './batch-stages.js';
import { Batches } from './batches.js';
import { FileCheck } from './check/file-check.js';
import { LinePrices } from './check/line-prices.js';
import { SparedLines } from './check/spared-lines.js';
import { DeadlineDriver } from './deadlines/deadline-driver.js';
import { DirectPace } from './deadlines/direct-pace.js';
import { BatchEstimates } from './estimates/batch-estimates.js';
import { Samples } from './estimates/samples.js';
import { MessageBatches } from './message-batches.js';
import { MissedSavings } from './missed-savings.js';
import { SheetBatches } from './sheet-batches.js';

const capabilities = [
  BudgetsModule,
  CacheModule,
  EarlierAnswersModule,
  FilesModule,
  IdentityModule,
  JobsModule,
  PreparationModule,
  PromptsModule,
  RoutingModule,
  ThrottlingModule,
  WebhooksModule,
];
const services = [
  Batches,
  BatchErasure,
  BatchEstimates,
  BatchQueries,
  BatchResults,
  BatchStages,
  DirectPace,
  FileCheck,
  MessageBatches,
  MissedSavings,
  SheetBatches,
];

@Module({
  imports: capabilities,
  providers: [...services, BatchFeature, LinePrices, Samples, SparedLines],
  exports: services,
})
export class BatchesModule {}

/** For a process that moves batches along. */
@Module({
  imports: [...capabilities, BatchesModule, JobRunningModule],
  providers: [BatchDriver, BatchFeeder, DeadlineDriver],
})
export class BatchRunningModule {}
