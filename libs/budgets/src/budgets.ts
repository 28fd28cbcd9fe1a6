import { Injectable } from '@nestjs/common';
import {
  type AnyBudgetAddress,
  badRequest,
  type BudgetAddress,
  budgetId,
  type BudgetInput,
  type BudgetView,
  type Caller,
  formatUsd,
  largest,
  type List,
  notFound,
  type PageQuery,
  parseBudgetId,
  toList,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { type Account, accountsOf, type Standing } from './admission.js';
import { Standings } from './standings.js';

/** Waits for the holds being decided, which could not have locked a budget that did not exist yet. */
const EXCLUDE_HOLDS = statement('exclude_holds', 'LOCK TABLE budgets IN EXCLUSIVE MODE');

const PUT_BUDGET = statement(
  'put_budget',
  `INSERT INTO budgets (scope, subject, period, limit_nanos, alert_percents) VALUES ($1, $2, $3, $4, $5)
   ON CONFLICT (scope, subject, period) DO UPDATE SET limit_nanos = excluded.limit_nanos, updated_at = now(),
     alert_percents = CASE WHEN $6 THEN excluded.alert_percents ELSE budgets.alert_percents END`,
);

/** Batches' caps sort first, and are left out. */
const LIST_BUDGETS = statement<BudgetAddress>(
  'list_budgets',
  `SELECT scope, subject, period FROM budgets WHERE (scope, subject, period) > ($1, $2, $3) AND scope > 'batch'
   ORDER BY scope, subject, period LIMIT $4`,
);

/** The limits that admins set. */
@Injectable()
export class Budgets {
  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
  ) {}

  async put(
    address: AnyBudgetAddress,
    { limit_usd: limitNanos, alert_percents: percents }: BudgetInput,
  ): Promise<BudgetView> {
    const values = [limitNanos, percents && JSON.stringify(percents), percents !== undefined];
    await this.database.transaction(async (transaction) => {
      transaction.send(EXCLUDE_HOLDS);
      await transaction.query(PUT_BUDGET, [address.scope, address.subject, address.period, ...values]);
    });
    return this.get(address);
  }

  async get(address: AnyBudgetAddress): Promise<BudgetView> {
    const budget = (await this.viewsOf([address])).find(({ period }) => period === address.period);
    if (!budget) throw notFound('budget', budgetId(address));
    return budget;
  }

  async remove(address: BudgetAddress): Promise<void> {
    const { count } = await this.database.prisma.budget.deleteMany({ where: address });
    if (count === 0) throw notFound('budget', budgetId(address));
  }

  async list({ after, limit }: PageQuery): Promise<List<BudgetView>> {
    const last = after === undefined ? { scope: '', subject: '', period: '' } : parseBudgetId(after);
    if (!last) throw badRequest('invalid_request', 'after: Expected the id of a budget.', 'after');
    const page = await this.database.query(LIST_BUDGETS, [last.scope, last.subject, last.period, limit + 1]);
    const views = new Map((await this.viewsOf(page)).map((view) => [view.id, view]));
    return toList(
      page.flatMap((address) => views.get(budgetId(address)) ?? []),
      limit,
    );
  }

  async applyingTo(caller: Caller): Promise<List<BudgetView>> {
    return toList(await this.viewsOf(accountsOf(caller)));
  }

  private async viewsOf(accounts: Account[]): Promise<BudgetView[]> {
    return (await this.standings.of(this.database, accounts)).map(budgetView);
  }
}

export function budgetView(standing: Standing): BudgetView {
  const { scope, subject, period, limitNanos, spentNanos, heldNanos, resetsAt } = standing;
  return {
    id: budgetId(standing),
    object: 'budget',
    scope,
    subject,
    period,
    limit_usd: formatUsd(limitNanos),
    spent_usd: formatUsd(spentNanos),
    held_usd: formatUsd(heldNanos),
    remaining_usd: formatUsd(largest(limitNanos - spentNanos - heldNanos)),
    resets_at: resetsAt?.toISOString() ?? null,
    alert_percents: standing.alertPercents,
  };
}
