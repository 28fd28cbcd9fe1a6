import { Module } from '@nestjs/common';
import { CacheModule } from '@sluice/jobs/cache';
import { JobRunningModule } from '@sluice/jobs';
import { RoutingModule } from '@sluice/routing';
import { UpstreamModule } from '@sluice/upstream';
import { ValidationModule } from '@sluice/prompts/validation';
import { AwayLines } from './away-lines.js';
import { Departures } from './departures.js';
import { EconomyDriver } from './economy-driver.js';
import { Collection } from './stages/collection.js';
import { Deletion } from './stages/deletion.js';
import { Gathering } from './stages/gathering.js';
import { Settling } from './stages/settling.js';
import { Submission } from './stages/submission.js';
import { UpstreamBatches } from './upstream-batches.js';

@Module({ providers: [AwayLines], exports: [AwayLines] })
export class AwayLinesModule {}

/** For a process that runs jobs. */
@Module({
  imports: [AwayLinesModule, CacheModule, JobRunningModule, RoutingModule, UpstreamModule, ValidationModule],
  providers: [Collection, Deletion, Departures, EconomyDriver, Gathering, Settling, Submission, UpstreamBatches],
  exports: [Departures],
})
export class EconomyModule {}
