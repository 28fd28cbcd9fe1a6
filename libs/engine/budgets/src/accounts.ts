import { Injectable } from '@nestjs/common';
import {
  type AccountQuery,
  type AccountView,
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
import { budgetView, forecast } from './budget-view.js';
import { Standings } from './standings.js';
import { type Account, accountId, accountsOf, type Bid, leftOf, shortfallOf, type Standing } from './admission.js';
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
    private readonly standings: Standings,
    private readonly clock: Clock,
  ) {}

  /** `stoppedOf` gives the calls of these users that were refused, or wait, for want of money. */
  async list(
    query: AccountQuery,
    reach: Reach,
    stoppedOf: (users: string[]) => Promise<Bid[]>,
  ): Promise<List<AccountView>> {
    const { scope, period } = query;
    const span = this.standings.today().periods[period];
    const subjects = await this.subjectsOf(query, reach);
    const accounts = subjects.flatMap(({ id, above }) => [{ scope, subject: id }, ...above]);
    const users = new Set(accounts.flatMap((account) => (account.scope === 'user' ? account.subject : [])));
    const stopped = Map.groupBy(await stoppedOf([...users]), ({ caller }) =>
      scope === 'key' ? caller.keyId : caller.user,
    );
    const ofCalls = (calls: Bid[]): Account[] => calls.flatMap(({ caller }) => accountsOf(caller));
    const [rows, budgets] = await Promise.all([
      this.database.query(READ_ACCOUNTS, {
        scope,
        subjects: subjects.map(({ id }) => id),
        period,
        firstDay: span.firstDay,
        lastDay: span.lastDay,
      }),
      this.standings.of(this.database, [...accounts, ...ofCalls([...stopped.values()].flat())]),
    ]);
    const byAccount = Map.groupBy(budgets, accountId);
    const budgetsOf = (account: Account): Standing[] => byAccount.get(accountId(account)) ?? [];
    const nameOf = await budgetNamer(this.database, budgets);
    const usd = (nanos: Nanos | null): string | null => (nanos === null ? null : formatUsd(nanos));
    const views = subjects.map(({ id, name, above }, index): AccountView => {
      const own = budgetsOf({ scope, subject: id });
      const calls = stopped.get(id) ?? [];
      const stopping =
        [...own, ...above.flatMap(budgetsOf)].find(
          (budget) => budget.enforcement === 'hard' && leftOf(budget) === 0n,
        ) ??
        ofCalls(calls)
          .flatMap(budgetsOf)
          .find((budget) => shortfallOf(budget, calls) !== undefined);
      const { spentNanos = 0n, heldNanos = 0n, defaultNanos = null, waitingJobs = 0 } = rows[index] ?? {};
      return {
        ...{ id, object: 'account', scope, name },
        spent_usd: formatUsd(spentNanos),
        held_usd: formatUsd(heldNanos),
        forecast_usd: usd(forecast(spentNanos, span, this.clock.now())),
        budgets: own.map((budget) => budgetView(budget, this.clock.now())),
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
