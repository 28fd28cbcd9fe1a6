import { Module } from '@nestjs/common';
import { BudgetsModule } from '@sluice/budgets';
import { FilesModule } from '@sluice/files';
import { IdentityModule } from '@sluice/identity';
import { UpstreamModule } from '@sluice/upstream';
import { Catalogue } from './catalogue/catalogue.js';
import { ModelDirectory } from './catalogue/model-directory.js';
import { ModelSearch } from './catalogue/model-search.js';
import { ProviderOffers } from './catalogue/provider-offers.js';
import { LanePlanner } from './economy/lane-planner.js';
import { Calibration } from './measures/calibration.js';
import { MeasuredPrompts } from './measures/measured-prompts.js';
import { Overruns } from './measures/overruns.js';
import { MediaPlanner } from './media/media-planner.js';
import { MediaPrices } from './media/media-prices.js';
import { AllowLists } from './permission/allow-lists.js';
import { Planner } from './planner.js';
import { BudgetPayers } from './routes/budget-payers.js';
import { ConfiguredRoutes } from './routes/configured-routes.js';
import { Routes } from './routes/routes.js';

@Module({
  imports: [BudgetsModule, FilesModule, IdentityModule, UpstreamModule],
  providers: [
    AllowLists,
    BudgetPayers,
    Calibration,
    Catalogue,
    ConfiguredRoutes,
    LanePlanner,
    MeasuredPrompts,
    MediaPlanner,
    MediaPrices,
    ModelDirectory,
    ModelSearch,
    Overruns,
    Planner,
    ProviderOffers,
    Routes,
  ],
  exports: [BudgetPayers, Calibration, LanePlanner, MeasuredPrompts, ModelDirectory, ModelSearch, Planner, Routes],
})
export class RoutingModule {}
