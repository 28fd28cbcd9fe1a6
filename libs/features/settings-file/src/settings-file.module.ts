import { Module } from '@nestjs/common';
import { AccessModule } from '@sluice/access';
import { BudgetsModule } from '@sluice/budgets';
import { IdentityModule } from '@sluice/identity';
import { JobsModule } from '@sluice/jobs';
import { ThrottlingModule } from '@sluice/jobs/throttling';
import { PromptsModule } from '@sluice/prompts';
import { RoutingModule } from '@sluice/routing';
import { UpstreamModule } from '@sluice/upstream';
import { WorkflowsModule } from '@sluice/workflows';
import { LimitSections } from './limit-sections.js';
import { ModelSections } from './model-sections.js';
import { PeopleSections } from './people-sections.js';
import { ServiceSection } from './service-section.js';
import { SettingsFile } from './settings-file.js';

@Module({
  imports: [
    AccessModule,
    BudgetsModule,
    IdentityModule,
    JobsModule,
    PromptsModule,
    RoutingModule,
    ThrottlingModule,
    UpstreamModule,
    WorkflowsModule,
  ],
  providers: [LimitSections, ModelSections, PeopleSections, ServiceSection, SettingsFile],
  exports: [SettingsFile],
})
export class SettingsFileModule {}
