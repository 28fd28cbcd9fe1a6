import {
  type BudgetRequestView,
  type BudgetView,
  type Deletion,
  DIMENSIONS,
  type KeyView,
  type OwnUsageView,
  parseBudgetId,
  quote,
  type SessionView,
  UsageError,
  type UsageView,
} from '@sluice/contracts';
import type { Command } from 'commander';
import { dollars } from '../run/progress.js';
import { answers, answersAnyone, at, type Columns, minute } from './output.js';

const BUDGET: Columns<BudgetView> = {
  BUDGET: (budget) => budget.id,
  LIMIT: (budget) => dollars(budget.limit_usd),
  SPENT: (budget) => dollars(budget.spent_usd),
  HELD: (budget) => dollars(budget.held_usd),
  LEFT: (budget) => dollars(budget.remaining_usd),
  RESETS: (budget) => minute(budget.resets_at),
  'AT THE LIMIT': (budget) => (budget.enforcement === 'hard' ? 'refuses' : 'alerts'),
};

const REQUEST: Columns<BudgetRequestView> = {
  ID: (request) => request.id,
  USER: (request) => request.user,
  BUDGET: (request) => request.budget,
  AMOUNT: (request) => dollars(request.amount_usd),
  STATUS: (request) => request.status,
  NOTE: (request) => request.note,
};

function budgetPath(id = ''): string {
  const address = parseBudgetId(id);
  if (address) return at`/budgets/${address.scope}/${address.subject}/${address.period}`;
  throw new UsageError(
    `${quote(id)} is no budget. Write scope/subject/period, such as department/legal/month or organization/default/day.`,
  );
}

export function addBudgets(budgets: Command): void {
  answers(budgets.command('list').description('List budgets'), BUDGET, (api) => api.list<BudgetView>('/budgets'));
  answers(
    budgets
      .command('set')
      .description('Set a limit')
      .argument('<budget>', 'scope/subject/period, such as department/legal/month')
      .argument('<usd>')
      .option('--alert-only', 'Warn at the limit, and refuse nothing'),
    BUDGET,
    async (api, { alertOnly }: { alertOnly?: boolean }, id, usd) => {
      const budget = await api.send<BudgetView>('put', budgetPath(id), {
        limit_usd: usd,
        enforcement: alertOnly ? 'alert' : 'hard',
      });
      const [key] = budget.scope === 'key' ? await api.list<KeyView>('/keys', { search: budget.subject }, 1) : [];
      if (key?.status === 'revoked' || key?.status === 'expired')
        console.error('This key has ended, so no new call meets this limit.');
      return budget;
    },
  );
  answers<Deletion>(
    budgets.command('remove <budget>').description('Remove a limit'),
    { REMOVED: ({ id }) => id },
    (api, _flags, id) => api.send('delete', budgetPath(id)),
  );
  answers(budgets.command('requests').description('List the open requests for more'), REQUEST, (api) =>
    api.list<BudgetRequestView>('/budget-requests', { status: 'open' }),
  );
  for (const [verb, description] of Object.entries({ approve: 'Grant a request', decline: 'Decline a request' }))
    answers(budgets.command(`${verb} <request>`).description(description), REQUEST, (api, _flags, id) =>
      api.send<BudgetRequestView>('post', at`/budget-requests/${id}/${verb}`),
    );
}

/** The options by which both spending and jobs are narrowed. */
export function filtered(command: Command): Command {
  return command
    .option('--from <day>', 'Such as 2027-01-31')
    .option('--to <day>', 'Included')
    .option('--department <id>')
    .option('--user <id>')
    .option('--key <id>')
    .option('--model <name>')
    .option('--tag <name[=value]>')
    .option('--csv', 'Print CSV, with totals');
}

interface UsageFlags {
  by: string;
  from?: string;
  to?: string;
  tag?: string;
  csv?: boolean;
}

type UsageRow = UsageView['data'][number] & { key_name?: string };

export function addUsage(usage: Command): void {
  const columns = ({ by }: UsageFlags): Columns<UsageRow> => ({
    ...Object.fromEntries(
      by
        .split(',')
        .map((name) => [name.toUpperCase(), (row: UsageRow) => (name === 'key' && row.key_name) || row.group[name]]),
    ),
    CALLS: (row) => row.calls,
    FAILED: (row) => row.failures,
    'TOKENS IN': (row) => row.input_tokens,
    'TOKENS OUT': (row) => row.output_tokens,
    COST: (row) => dollars(row.cost_usd),
  });
  filtered(usage).option('--by <a,b>', `Any of ${DIMENSIONS.join(', ')}`, 'department');
  answersAnyone(usage, columns, async (api, { by, tag, csv, ...filter }) => {
    // The callers' API has the same defaults.
    const today = api.isOwn ? undefined : (await api.get<SessionView>('/session')).today;
    const [name, ...value] = tag?.split('=') ?? [];
    const query = {
      from: today && `${today.slice(0, 7)}-01`,
      to: today,
      ...filter,
      group_by: by,
      tag: name,
      tag_value: value.join('=') || undefined,
    };
    if (csv) return api.download('/usage/export', query).then(() => undefined);
    const {
      data,
      total,
      key_names: names,
      has_more: hasMore,
      from = query.from,
      to = query.to,
    } = await api.get<UsageView & Partial<OwnUsageView>>('/usage', { ...query, limit: 10_000 });
    console.error(
      `${from ?? ''} to ${to ?? ''}: ${dollars(total.cost_usd)} for ${total.calls} calls.${hasMore ? ' Only the dearest rows are listed.' : ''}`,
    );
    return data.map((row) => ({ ...row, key_name: names[row.group.key ?? ''] }));
  });
}
