import { Module } from '@nestjs/common';
import { WebhooksModule } from '@sluice/webhooks';
import { BudgetAlerts } from './budget-alerts.js';
import { Budgets } from './budgets.js';
import { Ledger } from './ledger.js';
import { Standings } from './standings.js';

const services = [BudgetAlerts, Budgets, Ledger, Standings];

@Module({ imports: [WebhooksModule], providers: services, exports: services })
export class BudgetsModule {}
