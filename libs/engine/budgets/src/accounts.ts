import { Injectable } from '@nestjs/common';
import {
  type AccountQuery,
  type AccountView,
  type BudgetView,
  formatUsd,
  keyLabel,
  type List,
  type Nanos,
  ORGANIZATION,
  type Reach,
  toList,
} from '@sluice/contracts';
import { Database, departmentsOf, statement, usersOf } from '@sluice/database';
import { Clock } from '@sluice/runtime';
import { forecast, stopsCalls } from './budget-view.js';
import { Budgets } from './budgets.js';
import { Standings } from './standings.js';
import { type Account, accountId } from './admission.js';
import { budgetNamer } from './budget-names.js';

const READ_ACCOUNTS = statement<{
  spentNanos: Nanos;
  heldNanos: Nanos;
  defaultNanos: Nanos | null;
  waitingJobs: number;
}>(
  'read_accounts',
  `SELECT used.*, (SELECT limit_nanos FROM budget_defaults WHERE $scope = 'department' AND department = id AND period = $period) AS "defaultNanos",
     (SELECT count(*)::int FROM open_jobs WHERE gate = ANY(ARRAY(
       SELECT concat_ws('/', kind, $scope, account.id, period)
       FROM unnest(ARRAY['holds', 'budget']) AS kind, unnest(ARRAY['day', 'week', 'month', 'total']) AS period
     ))) AS "waitingJobs"
   FROM unnest($subjects::text[]) WITH ORDINALITY AS account(id, place) CROSS JOIN LATERAL (
     SELECT coalesce(sum(spent_nanos), 0)::bigint AS "spentNanos", coalesce(sum(held_nanos), 0)::bigint AS "heldNanos"
     FROM balances WHERE scope = $scope AND subject = id AND day BETWEEN $firstDay AND $lastDay
   ) used ORDER BY place`,
);

/** The nearest first. */
function accountsAbove(department?: string, user?: string): Account[] {
  const subjects = [
    ['user', user],
    ['department', department],
    ['organization', ORGANIZATION],
  ] as const;
  return subjects.flatMap(([scope, subject]) => (subject === undefined ? [] : { scope, subject }));
}

/** One level of the tree organisation → department → user → key, with what each has spent, budget or no budget. */
@Injectable()
export class Accounts {
  constructor(
    private readonly database: Database,
    private readonly budgets: Budgets,
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  async list(query: AccountQuery, reach: Reach): Promise<List<AccountView>> {
    const { scope, period } = query;
    const span = this.standings.today().periods[period];
    const subjects = await this.subjectsOf(query, reach);
    const above = subjects.flatMap((subject) => subject.above);
    const [rows, budgets] = await Promise.all([
      this.database.query(READ_ACCOUNTS, {
        scope,
        subjects: subjects.map(({ id }) => id),
        period,
        firstDay: span.firstDay,
        lastDay: span.lastDay,
      }),
      this.budgets.viewsOf([...above, ...subjects.map(({ id }) => ({ scope, subject: id }))]),
    ]);
    const byAccount = Map.groupBy(budgets, accountId);
    const budgetsOf = (account: Account): BudgetView[] => byAccount.get(accountId(account)) ?? [];
    const nameOf = await budgetNamer(this.database, budgets.filter(stopsCalls));
    const usd = (nanos: Nanos | null): string | null => (nanos === null ? null : formatUsd(nanos));
    const views = subjects.map(({ id, name, above }, index): AccountView => {
      const own = budgetsOf({ scope, subject: id });
      const stopping = [...own, ...above.flatMap(budgetsOf)].find(stopsCalls);
      const { spentNanos = 0n, heldNanos = 0n, defaultNanos = null, waitingJobs = 0 } = rows[index] ?? {};
      return {
        ...{ id, object: 'account', scope, name },
        spent_usd: formatUsd(spentNanos),
        held_usd: formatUsd(heldNanos),
        forecast_usd: usd(forecast(spentNanos, span, this.clock.now())),
        budgets: own,
        stopped_by: stopping ? nameOf(stopping) : null,
        default_user_limit_usd: usd(defaultNanos),
        waiting_jobs: waitingJobs,
      };
    });
    return toList(views, query.limit);
  }

  private async subjectsOf(
    { scope, parent, after, limit }: AccountQuery,
    reach: Reach,
  ): Promise<{ id: string; name: string | null; above: Account[] }[]> {
    const { prisma } = this.database;
    const page = { orderBy: { slug: 'asc' }, take: limit + 1 } as const;
    if (scope === 'organization') return reach.departments ? [] : [{ id: ORGANIZATION, name: null, above: [] }];
    if (scope === 'key') {
      const keys = await prisma.apiKey.findMany({
        ...page,
        orderBy: { id: 'asc' },
        where: { id: { gt: after }, userSlug: parent, user: usersOf(reach) },
        include: { user: { select: { departmentSlug: true } } },
      });
      return keys.map((key) => ({
        id: key.id,
        name: keyLabel(key),
        above: accountsAbove(key.user.departmentSlug, key.userSlug),
      }));
    }
    const rows = await (scope === 'user'
      ? prisma.user.findMany({ ...page, where: { slug: { gt: after }, departmentSlug: parent, AND: usersOf(reach) } })
      : prisma.department.findMany({ ...page, where: { slug: { gt: after }, AND: departmentsOf(reach) } }));
    return rows.map((row) => ({
      id: row.slug,
      name: row.name,
      above: accountsAbove('departmentSlug' in row ? row.departmentSlug : undefined),
    }));
  }
}
