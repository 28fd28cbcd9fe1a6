import { Module } from '@nestjs/common';
import { JobRunningModule, JobsModule } from '@sluice/jobs';
import { QueueModule } from '@sluice/queue';
import { RoutingModule } from '@sluice/routing';
import { UpstreamModule } from '@sluice/upstream';
import { Attempts } from './attempts.js';
import { JobRunner } from './job-runner.js';

@Module({
  imports: [JobRunningModule, JobsModule, QueueModule, RoutingModule, UpstreamModule],
  providers: [Attempts, JobRunner],
})
export class WorkerModule {}
