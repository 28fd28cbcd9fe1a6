import { Injectable } from '@nestjs/common';
import {
  type AnyBudgetAddress,
  badRequest,
  type BudgetAddress,
  budgetId,
  type BudgetInput,
  type BudgetView,
  conflict,
  EACH_VALUE,
  type List,
  type Nanos,
  notFound,
  ORGANIZATION,
  type PageQuery,
  parseBudgetId,
  parseTagSubject,
  type Payer,
  type Period,
  type Reach,
  toList,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Clock } from '@sluice/runtime';
import { type Account, accountsOf } from './admission.js';
import { inherit } from './budget-defaults.js';
import { budgetView } from './budget-view.js';
import { excludeHolds } from './holds/hold-locks.js';
import { Standings } from './standings.js';

const PUT_BUDGET = statement(
  'put_budget',
  `INSERT INTO budgets (scope, subject, period, limit_nanos, alert_percents, enforcement, set_by) VALUES ($scope, $subject, $period, $limitNanos, $alertPercents, coalesce($enforcement, 'hard'), $setBy)
   ON CONFLICT (scope, subject, period) DO UPDATE SET limit_nanos = excluded.limit_nanos, inherited = false, set_by = excluded.set_by, updated_at = now(),
     alert_percents = CASE WHEN $setsPercents THEN excluded.alert_percents ELSE budgets.alert_percents END,
     enforcement = coalesce($enforcement, budgets.enforcement)`,
);

/** A value's own budget replaces the one for each value, so one that a user has set must not stay looser than that. */
const CAP_SELF_SET = statement(
  'cap_self_set_budgets',
  `UPDATE budgets b SET limit_nanos = least(b.limit_nanos, each.limit_nanos), enforcement = CASE each.enforcement WHEN 'hard' THEN 'hard' ELSE b.enforcement END
   FROM budgets each WHERE (each.scope, each.subject, each.period) = ('tag', $subject, $period)
     AND b.scope = 'tag' AND b.period = $period AND b.set_by IS NOT NULL AND starts_with(b.subject, left($subject, -1))`,
);

const SET_ALERTS = statement<object>(
  'set_budget_alerts',
  `UPDATE budgets SET alert_percents = CASE WHEN $setsPercents THEN $alertPercents ELSE alert_percents END,
     enforcement = coalesce($enforcement, enforcement), updated_at = now()
   WHERE scope = $scope AND subject = $subject AND period = $period RETURNING scope`,
);

/** `inherit` then gives it the default's limit, or removes it. Its increases stay. */
const FALL_BACK = statement(
  'fall_back_to_default',
  `UPDATE budgets SET inherited = true, set_by = NULL, enforcement = 'hard', alert_percents = NULL, updated_at = now()
   WHERE scope = 'user' AND subject = $subject AND period = $period`,
);

const REMOVE_BUDGET = statement(
  'remove_budget',
  'DELETE FROM budgets WHERE scope = $scope AND subject = $subject AND period = $period',
);

/** Batches' caps sort first, and are left out. */
const LIST_BUDGETS = statement<BudgetAddress>(
  'list_budgets',
  `SELECT scope, subject, period FROM budgets b WHERE (scope, subject, period) > ($scope, $subject, $period) AND scope > 'batch' AND (
     $departments::text[] IS NULL OR (scope IN ('department', 'tag') AND $user::text IS NULL AND split_part(subject, ':', 1) = ANY($departments)) OR EXISTS (
       SELECT FROM users WHERE department = ANY($departments) AND coalesce(slug = $user, true)
         AND slug = CASE b.scope WHEN 'user' THEN b.subject WHEN 'key' THEN (SELECT user_slug FROM api_keys WHERE id = b.subject) END
     )
   )
   ORDER BY scope, subject, period LIMIT $limit`,
);

export function inheritedBy({ scope }: BudgetAddress): Error {
  const message =
    scope === 'tag'
      ? "This is the tag's budget for each value. Change that, or give this value a limit."
      : "This is the department's default for its users. Change that, or set the user a limit.";
  return conflict('budget_inherited', message);
}

/** The limits that admins set. */
@Injectable()
export class Budgets {
  constructor(
    private readonly database: Database,
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  /** `setBy` is a user who limits themselves. */
  async put(address: AnyBudgetAddress, input: BudgetInput, setBy?: string): Promise<BudgetView> {
    await this.store(address, input, setBy);
    return this.get(address);
  }

  async store(
    address: AnyBudgetAddress,
    { limit_usd: limitNanos, alert_percents: percents, enforcement }: BudgetInput,
    setBy?: string,
  ): Promise<void> {
    const { scope, subject, period } = address;
    const alerts = { alertPercents: percents && JSON.stringify(percents), setsPercents: percents !== undefined };
    await this.database.transaction((transaction) => {
      excludeHolds(transaction, address);
      transaction.send(PUT_BUDGET, { ...address, ...alerts, limitNanos, enforcement, setBy });
      if (scope === 'tag' && parseTagSubject(subject)?.value === EACH_VALUE)
        transaction.send(CAP_SELF_SET, { subject, period });
      return Promise.resolve();
    });
  }

  /** Nobody can be spending as these users yet, so no hold is in the way. */
  async putForNewUsers(users: string[], period: Period, limitNanos: Nanos): Promise<void> {
    const data = users.map((subject) => ({ scope: 'user', subject, period, limitNanos }));
    await this.database.prisma.budget.createMany({ data, skipDuplicates: true });
  }

  /** For a change of many budgets. It takes their locks in a claim's order, and every call waits until it commits. */
  async excludeAllHolds(): Promise<void> {
    const known = (await this.database.prisma.department.findMany({ select: { slug: true } })).map(({ slug }) => slug);
    await this.database.transaction((transaction) => {
      for (const subject of known.sort()) excludeHolds(transaction, { scope: 'department', subject });
      excludeHolds(transaction, { scope: 'organization', subject: ORGANIZATION });
      return Promise.resolve();
    });
  }

  /** Leaves the limit as it is, so a user stays on their department's default. */
  async setAlerts(
    address: BudgetAddress,
    { alert_percents: percents, enforcement }: Omit<BudgetInput, 'limit_usd'>,
  ): Promise<BudgetView> {
    const { scope, subject, period, inherited } = await this.get(address);
    // It would go on softening every later default, in any department.
    if (inherited && enforcement === 'alert') throw inheritedBy(address);
    const alerts = { alertPercents: percents && JSON.stringify(percents), setsPercents: percents !== undefined };
    await this.database.transaction(async (transaction) => {
      excludeHolds(transaction, address);
      const changed = await transaction.query(SET_ALERTS, { scope, subject, period, ...alerts, enforcement });
      if (changed.length === 0) throw inheritedBy(address);
      if (scope === 'tag' && parseTagSubject(subject)?.value === EACH_VALUE)
        transaction.send(CAP_SELF_SET, { subject, period });
    });
    return this.get(address);
  }

  async get(address: AnyBudgetAddress): Promise<BudgetView> {
    const budget = (await this.viewsOf([address])).find(({ period }) => period === address.period);
    if (!budget) throw notFound('budget', budgetId(address));
    return budget;
  }

  /** A user falls back to the department's default, with no moment in between. */
  async remove(address: BudgetAddress): Promise<void> {
    const { scope, subject, period, inherited } = await this.get(address);
    if (inherited) throw inheritedBy(address);
    await this.database.transaction((transaction) => {
      excludeHolds(transaction, address);
      if (scope === 'user') transaction.send(FALL_BACK, { subject, period });
      else transaction.send(REMOVE_BUDGET, { scope, subject, period });
      return inherit(transaction, { user: scope === 'user' ? subject : undefined });
    });
  }

  async list({ after, limit }: PageQuery, { departments, user }: Reach): Promise<List<BudgetView>> {
    const last = after === undefined ? { scope: '', subject: '', period: '' } : parseBudgetId(after);
    if (!last) throw badRequest('invalid_request', 'after: Expected the id of a budget.', 'after');
    const page = await this.database.query(LIST_BUDGETS, {
      scope: last.scope,
      subject: last.subject,
      period: last.period,
      limit: limit + 1,
      departments,
      user,
    });
    const views = new Map((await this.viewsOf(page)).map((view) => [view.id, view]));
    return toList(
      page.flatMap((address) => views.get(budgetId(address)) ?? []),
      limit,
    );
  }

  async applyingTo(payer: Payer): Promise<List<BudgetView>> {
    return toList(await this.viewsOf(accountsOf(payer)));
  }

  async viewsOf(accounts: Account[]): Promise<BudgetView[]> {
    return (await this.standings.of(this.database, accounts)).map((standing) => budgetView(standing, this.clock.now()));
  }
}
