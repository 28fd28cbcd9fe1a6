import { Module } from '@nestjs/common';
import { WebhooksModule } from '@sluice/webhooks';
import { Accounts } from './accounts.js';
import { BudgetAlerts } from './budget-alerts.js';
import { BudgetDefaults } from './budget-defaults.js';
import { Chargeback } from './reports/chargeback.js';
import { TagUpkeep } from './tags/tag-upkeep.js';
import { UsageReports } from './reports/usage-reports.js';
import { Budgets } from './budgets.js';
import { KeySpend } from './reports/key-spend.js';
import { Ledger } from './ledger.js';
import { Standings } from './standings.js';

const services = [
  Accounts,
  BudgetAlerts,
  BudgetDefaults,
  Budgets,
  Chargeback,
  KeySpend,
  Ledger,
  Standings,
  TagUpkeep,
  UsageReports,
];

@Module({ imports: [WebhooksModule], providers: services, exports: services })
export class BudgetsModule {}
