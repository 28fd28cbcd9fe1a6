import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { IdentityModule } from '@sluice/identity';
import { UpstreamModule } from '@sluice/upstream';
import { Catalogue } from './catalogue.js';
import { ConfiguredRoutes } from './configured-routes.js';
import { Planner } from './planner.js';
import { Routes } from './routes.js';

@Module({
  imports: [BudgetsModule, IdentityModule, UpstreamModule],
  providers: [Catalogue, ConfiguredRoutes, Planner, Routes],
  exports: [Planner, Routes],
})
export class RoutingModule {}
