import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { ValidationModule } from '@sluice/prompts/validation';
import { CacheModule } from './cache/index.js';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { PromptsModule } from '@sluice/prompts';
import { RoutingModule } from '@sluice/routing';
import { QueueModule } from '@sluice/runtime/queue';
import { EarlierAnswers } from './manage/earlier-answers.js';
import { Hurries } from './manage/hurries.js';
import { JobRetries } from './manage/job-retries.js';
import { OwnJobs } from './manage/reading/own-jobs.js';
import { Refusals } from './manage/requests/refusals.js';
import { RequestFinder } from './manage/requests/request-finder.js';
import { Reuses } from './run/reuses.js';
import { ThrottlingModule } from './throttling/index.js';
import { UpstreamModule } from '@sluice/upstream';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { DepartmentBounds } from './accept/department-bounds.js';
import { Intake } from './accept/intake.js';
import { LineJobs } from './accept/line-jobs.js';
import { Preparation } from './accept/preparation.js';
import { QueueRoom } from './accept/queue-room.js';
import { StepJobs } from './accept/step-jobs.js';
import { Charges } from './manage/charges.js';
import { DeadLetters } from './manage/dead-letters.js';
import { Fleet } from './manage/fleet.js';
import { GroupErasure } from './manage/group-erasure.js';
import { Groups } from './manage/groups.js';
import { JobContents } from './manage/reading/job-contents.js';
import { JobControl } from './manage/job-control.js';
import { JobErasure } from './manage/job-erasure.js';
import { JobFinder } from './manage/reading/job-finder.js';
import { JobQueries } from './manage/reading/job-queries.js';
import { QueueCounts } from './manage/queue-counts.js';
import { StoppedCalls } from './manage/stopped-calls.js';
import { Corrections } from './repair/corrections.js';
import { Sweeper } from './repair/sweeper.js';
import { Claims } from './run/claims.js';
import { CrashGuard } from './run/crash-guard.js';
import { Leases } from './run/leases.js';
import { OneTripClaims } from './run/one-trip-claims.js';
import { QueuedJobs } from './run/queued-jobs.js';
import { Settlements } from './run/settlements.js';
import { SideAttempts } from './run/side-attempts.js';
import { Features } from './state/features.js';
import { Inbox } from './state/inbox.js';
import { Notices } from './state/notices.js';
import { Transitions } from './state/transitions.js';
import { BacklogGate } from './wait/gates/backlog.js';
import { GroupGate } from './wait/gates/group.js';
import { BudgetGate } from './wait/gates/budget.js';
import { DetachedGate } from './wait/gates/detached.js';
import { HoldsGate } from './wait/gates/holds.js';
import { LimitGate } from './wait/gates/limit.js';
import { MemoryGate } from './wait/gates/memory.js';
import { OutageGate } from './wait/gates/outage.js';
import { SecretGate } from './wait/gates/secret.js';
import { TwinGate } from './wait/gates/twin.js';
import { ReleaseLoop } from './wait/release-loop.js';
import { Waits } from './wait/waits.js';

const everywhere = [
  DepartmentBounds,
  Charges,
  StoppedCalls,
  DeadLetters,
  Features,
  Fleet,
  GroupErasure,
  Groups,
  Hurries,
  QueueCounts,
  Intake,
  JobContents,
  JobControl,
  JobErasure,
  JobFinder,
  OwnJobs,
  JobQueries,
  JobRetries,
  LineJobs,
  Notices,
  QueueRoom,
  Refusals,
  RequestFinder,
  StepJobs,
  Transitions,
  Waits,
];
const keepers = [
  BacklogGate,
  GroupGate,
  BudgetGate,
  DetachedGate,
  HoldsGate,
  LimitGate,
  MemoryGate,
  OutageGate,
  SecretGate,
  TwinGate,
];
const inWorkers = [
  ...keepers,
  Claims,
  Corrections,
  CrashGuard,
  Leases,
  OneTripClaims,
  QueuedJobs,
  ReleaseLoop,
  Reuses,
  Settlements,
  SideAttempts,
  Sweeper,
];

@Module({
  imports: [BudgetsModule, FilesModule, IdentityModule, QueueModule, RoutingModule, ThrottlingModule, WebhooksModule],
  providers: everywhere,
  exports: everywhere,
})
export class JobsModule {}

/** For whatever makes jobs of requests. */
@Module({ imports: [PromptsModule, RoutingModule], providers: [Preparation], exports: [Preparation] })
export class PreparationModule {}

@Module({ imports: [JobsModule, ValidationModule], providers: [EarlierAnswers], exports: [EarlierAnswers] })
export class EarlierAnswersModule {}

/** For a process whose callers wait for jobs. */
@Module({ providers: [Inbox], exports: [Inbox] })
export class InboxModule {}

/** For a process that runs jobs. */
@Module({
  imports: [
    BudgetsModule,
    CacheModule,
    IdentityModule,
    JobsModule,
    PromptsModule,
    QueueModule,
    ThrottlingModule,
    UpstreamModule,
  ],
  providers: inWorkers,
  exports: inWorkers,
})
export class JobRunningModule {}
