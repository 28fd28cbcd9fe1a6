import { Module } from '@nestjs/common';
import { MailModule } from '@sluice/notify/mail';
import { WebhooksModule } from '@sluice/notify/webhooks';
import { Accounts } from './accounts.js';
import { BalanceUpkeep } from './balances/balance-upkeep.js';
import { BudgetAlerts } from './budget-alerts.js';
import { BudgetDefaults } from './budget-defaults.js';
import { BudgetRequests } from './requests/budget-requests.js';
import { Budgets } from './budgets.js';
import { Ledger } from './ledger.js';
import { Chargeback } from './reports/chargeback.js';
import { KeySpend } from './reports/key-spend.js';
import { UsageReports } from './reports/usage-reports.js';
import { Standings } from './standings.js';
import { TagUpkeep } from './tags/tag-upkeep.js';
import { Statements } from './reports/statements.js';
import { Allowances } from './requests/allowances.js';
import { Increases } from './increases/increases.js';

const services = [
  Accounts,
  Allowances,
  Increases,
  BalanceUpkeep,
  BudgetAlerts,
  BudgetDefaults,
  BudgetRequests,
  Budgets,
  Chargeback,
  KeySpend,
  Ledger,
  Standings,
  Statements,
  TagUpkeep,
  UsageReports,
];

@Module({ imports: [MailModule, WebhooksModule], providers: services, exports: services })
export class BudgetsModule {}
