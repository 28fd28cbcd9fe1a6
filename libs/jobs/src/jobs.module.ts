import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { CacheModule } from '@sluice/cache';
import { IdentityModule } from '@sluice/identity';
import { QueueModule } from '@sluice/queue';
import { ThrottlingModule } from '@sluice/throttling';
import { UpstreamModule } from '@sluice/upstream';
import { WebhooksModule } from '@sluice/webhooks';
import { BacklogBound } from './backlog-bound.js';
import { BudgetWaiters } from './budget-waiters.js';
import { Charges } from './charges.js';
import { Claims } from './claims.js';
import { Corrections } from './corrections.js';
import { DeadLetters } from './dead-letters.js';
import { Feeder } from './feeder.js';
import { Fleet } from './fleet.js';
import { Gatekeeper } from './gatekeeper.js';
import { Inbox } from './inbox.js';
import { Intake } from './intake.js';
import { JobControl } from './job-control.js';
import { JobErasure } from './job-erasure.js';
import { JobQueries } from './job-queries.js';
import { Leases } from './leases.js';
import { LineJobs } from './line-jobs.js';
import { Notices } from './notices.js';
import { QueueCounts } from './queue-counts.js';
import { QueueRoom } from './queue-room.js';
import { QueuedJobs } from './queued-jobs.js';
import { Settlements } from './settlements.js';
import { SideAttempts } from './side-attempts.js';
import { Sweeper } from './sweeper.js';
import { Transitions } from './transitions.js';

const everywhere = [
  BacklogBound,
  Charges,
  DeadLetters,
  Fleet,
  QueueCounts,
  Intake,
  JobControl,
  JobErasure,
  JobQueries,
  LineJobs,
  Notices,
  QueueRoom,
  Transitions,
];
const inWorkers = [
  BudgetWaiters,
  Claims,
  Corrections,
  Feeder,
  Gatekeeper,
  Leases,
  QueuedJobs,
  Settlements,
  SideAttempts,
  Sweeper,
];

@Module({
  imports: [BudgetsModule, IdentityModule, QueueModule, ThrottlingModule, WebhooksModule],
  providers: everywhere,
  exports: everywhere,
})
export class JobsModule {}

/** For a process whose callers wait for jobs. */
@Module({ providers: [Inbox], exports: [Inbox] })
export class InboxModule {}

/** For a process that runs jobs. */
@Module({
  imports: [BudgetsModule, CacheModule, IdentityModule, JobsModule, QueueModule, ThrottlingModule, UpstreamModule],
  providers: inWorkers,
  exports: inWorkers,
})
export class JobRunningModule {}
