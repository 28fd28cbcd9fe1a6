import { Module } from '@nestjs/common';
import { AccessModule } from '@sluice/access';
import { BatchesModule } from '@sluice/batches';
import { BudgetsModule } from '@sluice/budgets';
import { CollectionsModule } from '@sluice/collections';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { InboxModule, JobsModule, PreparationModule } from '@sluice/jobs';
import { MailModule } from '@sluice/notify/mail';
import { MediaModule } from '@sluice/media';
import { PromptsModule } from '@sluice/prompts';
import { ReconciliationModule } from '@sluice/budgets/reconciliation';
import { ResponsesModule } from '@sluice/responses';
import { RetentionModule } from '@sluice/retention';
import { QueueModule } from '@sluice/runtime/queue';
import { RoutingModule } from '@sluice/routing';
import { ThrottlingModule } from '@sluice/jobs/throttling';
import { TrialsModule } from '@sluice/trials';
import { UpstreamModule } from '@sluice/upstream';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { WorkflowsModule } from '@sluice/workflows';
import { SettingsFileModule } from '@sluice/settings-file';
import { CatalogueController } from './admin/models/catalogue.controller.js';
import { RoutesController } from './admin/models/routes.controller.js';
import { UpstreamsController } from './admin/models/upstreams.controller.js';
import { AccountsController } from './admin/money/accounts.controller.js';
import { BudgetRequestsController } from './admin/money/budget-requests.controller.js';
import { BudgetsController } from './admin/money/budgets.controller.js';
import { ChargesController } from './admin/money/charges.controller.js';
import { ReconciliationController } from './admin/money/reconciliation.controller.js';
import { UsageController } from './admin/money/usage.controller.js';
import { OversightController } from './admin/operations/oversight.controller.js';
import { QueuesController } from './admin/operations/queues.controller.js';
import { RateLimitsController } from './admin/operations/rate-limits.controller.js';
import { EndUsersController } from './admin/people/end-users.controller.js';
import { ErasuresController } from './admin/people/erasures.controller.js';
import { InvitationsController } from './admin/people/invitations.controller.js';
import { KeysController } from './admin/people/keys.controller.js';
import { PeopleController } from './admin/people/people.controller.js';
import { SessionController } from './admin/people/session.controller.js';
import { SignInController } from './admin/people/sign-in.controller.js';
import { AdminBatchesController } from './admin/work/batches.controller.js';
import { DeadLettersController } from './admin/work/dead-letters.controller.js';
import { AdminJobsController } from './admin/work/jobs.controller.js';
import { KeyUsers } from './admin/work/key-users.js';
import { OnBehalfController } from './admin/work/on-behalf.controller.js';
import { AdminRequestsController } from './admin/work/requests.controller.js';
import { SheetTrials } from './admin/work/sheet-trials.js';
import { SheetsController } from './admin/work/sheets.controller.js';
import { BatchesController } from './callers/batches.controller.js';
import { BudgetController } from './callers/budget.controller.js';
import { EventsController } from './callers/events.controller.js';
import { FilesController } from './callers/files.controller.js';
import { InferenceController } from './callers/inference.controller.js';
import { JobsController } from './callers/jobs.controller.js';
import { KeyController } from './callers/key.controller.js';
import { MessageBatchesController } from './callers/message-batches.controller.js';
import { ModelsController } from './callers/models.controller.js';
import { RequestsController } from './callers/requests.controller.js';
import { ResponsesController } from './callers/responses.controller.js';
import { OwnUsageController } from './callers/usage.controller.js';
import { BackgroundResponses } from './calls/background-responses.js';
import { CallAnswers } from './calls/call-answers.js';
import { Estimates } from './calls/estimates.js';
import { JobWaits } from './calls/job-waits.js';
import { Payers } from './calls/payers.js';
import { Submissions } from './calls/submissions.js';
import { SyncCalls } from './calls/sync-calls.js';
import { CollectionCalls } from './collections/collection-calls.js';
import { AdminCollectionsController, CollectionsController } from './collections/collections.controller.js';
import { FleetGauges } from './fleet-gauges.js';
import { HealthController } from './health.controller.js';
import { Authentication } from './http/access/authentication.js';
import { RefusalNotes } from './http/answers/refusal-notes.js';
import { UnreadAnswers } from './http/answers/unread-answers.js';
import { ContentFilter } from './http/access/content-filter.js';
import { LongPolls } from './http/answers/long-polls.js';
import { OpenCalls } from './http/requests/capacity.js';
import { UploadRoom } from './http/requests/upload-room.js';
import { Uploads } from './http/requests/uploads.js';
import { MediaAnswers } from './media/media-answers.js';
import { MediaForms } from './media/media-forms.js';
import { MediaController } from './media/media.controller.js';
import { VideosController } from './media/videos.controller.js';
import { Videos } from './media/videos.js';
import { AdminTemplatesController, CallersTemplatesController } from './templates.controller.js';
import {
  AdminTrialsController,
  RouteReportsController,
  TrialStartsController,
} from './trials/admin-trials.controller.js';
import { FeedbackController, TrialsController } from './trials/trials.controller.js';
import { AdminWebhooksController, CallersWebhooksController } from './webhooks.controller.js';
import { AdminRunsController } from './workflows/admin-runs.controller.js';
import { AdminReviewsController, ReviewsController } from './workflows/reviews.controller.js';
import { RunAnswers } from './workflows/run-answers.js';
import { RunEvents } from './workflows/run-events.js';
import { AdminRunSheetsController, RunSheetsController } from './workflows/run-sheets.controller.js';
import { RunSheets } from './workflows/run-sheets.js';
import { RunsController } from './workflows/runs.controller.js';
import { AdminServicesController, CallersServicesController } from './workflows/services.controller.js';
import { StepVisits } from './workflows/step-visits.js';
import { AdminWorkflowsController, CallersWorkflowsController } from './workflows/workflows.controller.js';
import { CommandLoginController, LoginsController } from './admin/people/logins.controller.js';
import {
  ScimDescriptionController,
  ScimGroupsController,
  ScimUsersController,
} from './admin/people/scim.controller.js';
import { SettingsController } from './admin/operations/settings.controller.js';
import { StatementsController } from './admin/money/statements.controller.js';
import { WithdrawalsController } from './admin/people/withdrawals.controller.js';
import { Withdrawals } from './admin/people/withdrawals.js';
import { Preconditions } from './http/changes/preconditions.js';
import { Repeats } from './http/changes/repeats.js';

@Module({
  imports: [
    AccessModule,
    BatchesModule,
    BudgetsModule,
    FilesModule,
    IdentityModule,
    InboxModule,
    JobsModule,
    MailModule,
    MediaModule,
    PreparationModule,
    PromptsModule,
    QueueModule,
    ReconciliationModule,
    ResponsesModule,
    RetentionModule,
    RoutingModule,
    SettingsFileModule,
    ThrottlingModule,
    CollectionsModule,
    TrialsModule,
    UpstreamModule,
    WebhooksModule,
    WorkflowsModule,
  ],
  controllers: [
    InferenceController,
    ResponsesController,
    MediaController,
    VideosController,
    ModelsController,
    JobsController,
    FilesController,
    BatchesController,
    MessageBatchesController,
    CallersTemplatesController,
    CallersServicesController,
    CallersWorkflowsController,
    RunsController,
    ReviewsController,
    RunSheetsController,
    CallersWebhooksController,
    EventsController,
    BudgetController,
    KeyController,
    OwnUsageController,
    RequestsController,
    SignInController,
    SessionController,
    CommandLoginController,
    LoginsController,
    ScimUsersController,
    ScimGroupsController,
    ScimDescriptionController,
    PeopleController,
    InvitationsController,
    ErasuresController,
    EndUsersController,
    KeysController,
    OnBehalfController,
    SheetsController,
    TrialsController,
    FeedbackController,
    AdminTrialsController,
    TrialStartsController,
    CollectionsController,
    AdminCollectionsController,
    RouteReportsController,
    BudgetsController,
    BudgetRequestsController,
    AccountsController,
    UsageController,
    StatementsController,
    SettingsController,
    WithdrawalsController,
    AdminJobsController,
    AdminRequestsController,
    AdminBatchesController,
    AdminServicesController,
    AdminWorkflowsController,
    AdminRunsController,
    AdminReviewsController,
    AdminRunSheetsController,
    OversightController,
    ChargesController,
    ReconciliationController,
    CatalogueController,
    RoutesController,
    AdminTemplatesController,
    UpstreamsController,
    RateLimitsController,
    QueuesController,
    DeadLettersController,
    AdminWebhooksController,
    HealthController,
  ],
  providers: [
    Authentication,
    BackgroundResponses,
    CallAnswers,
    ContentFilter,
    FleetGauges,
    JobWaits,
    KeyUsers,
    LongPolls,
    MediaAnswers,
    MediaForms,
    OpenCalls,
    Payers,
    Preconditions,
    RefusalNotes,
    Repeats,
    RunAnswers,
    RunEvents,
    RunSheets,
    StepVisits,
    SheetTrials,
    CollectionCalls,
    Estimates,
    Submissions,
    SyncCalls,
    UnreadAnswers,
    UploadRoom,
    Uploads,
    Videos,
    Withdrawals,
  ],
})
export class GatewayModule {}
