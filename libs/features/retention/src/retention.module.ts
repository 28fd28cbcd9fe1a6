import { Module } from '@nestjs/common';
import { BatchesModule } from '@sluice/batches';
import { BudgetsModule } from '@sluice/budgets';
import { CollectionsModule } from '@sluice/collections';
import { AwayLinesModule } from '@sluice/economy';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { JobsModule } from '@sluice/jobs';
import { RoutingModule } from '@sluice/routing';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { KeptAnswers } from '@sluice/access';
import { TrialsModule } from '@sluice/trials';
import { DeliveredContent } from './delivered-content.js';
import { EndUserErasures } from './end-user-erasures.js';
import { Expiry } from './expiry.js';
import { JobRemovals } from './job-removals.js';
import { UserErasures } from './user-erasures.js';

const services = [DeliveredContent, EndUserErasures, Expiry, JobRemovals, UserErasures];

@Module({
  imports: [
    AwayLinesModule,
    BatchesModule,
    BudgetsModule,
    CollectionsModule,
    FilesModule,
    IdentityModule,
    JobsModule,
    RoutingModule,
    TrialsModule,
    WebhooksModule,
  ],
  providers: [...services, KeptAnswers],
  exports: services,
})
export class RetentionModule {}
