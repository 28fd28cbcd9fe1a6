import { Anchor, Grid, Group, SegmentedControl, SimpleGrid, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { api, LIVE, type Schemas } from '../../api';
import { addDays, count, counted, day, usd } from '../../format';
import { BudgetBar, Outlook, shareSpent } from '../../parts/budget-bar';
import { Empty, Hint, Loaded, Page, Panel } from '../../parts/layout';
import { useReaders } from '../../parts/payer';
import { SpendChart } from '../../parts/spend-chart';
import { useSession } from '../../session';
import { Allowance, OpenRequests } from '../money/allowance';
import { Attention } from './attention';
import { Checklist } from './checklist';

const MAX_LISTED = 8;

function monthly({ budgets }: Schemas['Account']): Schemas['Budget'] | undefined {
  return budgets.find(({ period }) => period === 'month');
}

function Figure({
  label,
  value,
  note,
  children,
}: {
  label: string;
  value: string;
  note: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <Stack gap={3}>
      <Text size="sm" c="dimmed">
        {label}
      </Text>
      <Text fz={26} fw={650} lh={1.2} className="figure">
        {value}
      </Text>
      <Hint>{note}</Hint>
      {children}
    </Stack>
  );
}

function Spend({ accounts }: { accounts: Schemas['Account'][] }): ReactNode {
  const [only] = accounts;
  const budget = only && accounts.length === 1 ? monthly(only) : undefined;
  const total = (field: 'spent_usd' | 'forecast_usd'): number =>
    accounts.reduce((sum, account) => sum + Number(account[field]), 0);
  const limit = budget
    ? `of ${usd(budget.limit_usd)}, which resets ${day(budget.resets_at ?? '')}`
    : only?.scope === 'organization'
      ? 'with no overall limit'
      : 'within the limits above it';
  return (
    <Figure
      label="Spent this month"
      value={usd(total('spent_usd'))}
      note={`${limit}\nHeading for ${usd(total('forecast_usd'))}`}
    >
      {budget && <BudgetBar budget={budget} />}
    </Figure>
  );
}

function Savings({ total, from, to }: { total: Schemas['Usage']['total']; from: string; to: string }): ReactNode {
  const missed = api.useQuery('get', '/admin/v1/usage/missed-savings', { params: { query: { from, to } } }).data;
  const missedUsd = Number(missed?.could_have_saved_usd ?? 0);
  const lines = [
    `${usd(total.economy_saved_usd)} by the economy lane`,
    `${usd(total.saved_usd)} by the cache, in ${counted(total.cache_hits, 'hit')}`,
    missedUsd > 0 && `Direct batches could have saved about ${usd(missedUsd)}`,
  ];
  const value = usd(Number(total.saved_usd) + Number(total.economy_saved_usd));
  return <Figure label="Saved this month" value={value} note={lines.filter(Boolean).join('\n')} />;
}

function Backlog(): ReactNode {
  const queues = api.useQuery('get', '/admin/v1/queues', {}, LIVE);
  const workers = api.useQuery('get', '/admin/v1/status', {}, LIVE).data?.workers;
  return (
    <Loaded query={queues}>
      {({ data }) => {
        const sum = (field: 'ready' | 'throttled' | 'running'): number =>
          data.reduce((total, queue) => total + queue[field], 0);
        const note = `${count(sum('running'))} running\n${workers ? counted(workers.length, 'worker') : ''}`;
        return <Figure label="Backlog" value={count(sum('ready') + sum('throttled'))} note={note} />;
      }}
    </Loaded>
  );
}

/** Those nearest their limit come first, then the biggest spenders. */
function Spenders({ accounts }: { accounts: Schemas['Account'][] }): ReactNode {
  const shareOf = (account: Schemas['Account']): number => {
    const budget = monthly(account);
    return budget ? shareSpent(budget) : 0;
  };
  const ranked = accounts.toSorted((a, b) => shareOf(b) - shareOf(a) || Number(b.spent_usd) - Number(a.spent_usd));
  if (ranked.length === 0) return <Empty>There are none yet.</Empty>;
  return ranked.slice(0, MAX_LISTED).map((account) => {
    const budget = monthly(account);
    return (
      <Stack key={account.id} gap={4}>
        <Group gap="xs" wrap="nowrap">
          <Text size="sm" fw={500} truncate>
            {account.name ?? account.id}
          </Text>
          <Outlook budget={budget} />
          <Text size="sm" ml="auto" className="figure">
            {usd(account.spent_usd)}
            <Text span inherit c="dimmed">
              {budget && ` of ${usd(budget.limit_usd)}`}
            </Text>
          </Text>
        </Group>
        {budget && <BudgetBar budget={budget} />}
      </Stack>
    );
  });
}

export function Overview(): ReactNode {
  const { role, user, today, may } = useSession();
  const navigate = useNavigate();
  const readers = useReaders();
  const [scope, below] = may('finance')
    ? (['organization', 'department'] as const)
    : role === 'manager'
      ? (['department', 'user'] as const)
      : (['user', 'key'] as const);
  const top = api.useQuery('get', '/admin/v1/accounts', { params: { query: { scope } } });
  const spenders = api.useQuery('get', '/admin/v1/accounts', { params: { query: { scope: below, limit: 1000 } } });
  const thisMonth = { from: `${today.slice(0, 7)}-01`, to: today };
  const month = api.useQuery('get', '/admin/v1/usage', { params: { query: thisMonth } });
  const [by, setBy] = useState<string>(below);
  const titles = { department: 'Departments', user: 'Users', key: 'Keys' };
  return (
    <Page title="Overview" hint={role === 'member' ? readers : undefined}>
      {may() && <Checklist />}
      {may('finance', 'manager') && <OpenRequests />}
      {user !== null && !may('finance') && <Allowance user={user} />}
      <SimpleGrid cols={{ base: 2, md: may('finance') ? 4 : 3 }} spacing={{ base: 'xs', sm: 'md' }}>
        <Panel>
          <Loaded query={top}>{({ data }) => <Spend accounts={data} />}</Loaded>
        </Panel>
        <Panel>
          <Loaded query={month}>{({ total }) => <Savings total={total} {...thisMonth} />}</Loaded>
        </Panel>
        <Panel>
          <Loaded query={month}>
            {({ total }) => (
              <Figure
                label="Failed attempts"
                value={`${total.calls && +((100 * total.failures) / total.calls).toFixed(1)}%`}
                note={`${count(total.failures)} of ${count(total.calls)} this month`}
              />
            )}
          </Loaded>
        </Panel>
        {may('finance') && (
          <Panel>
            <Backlog />
          </Panel>
        )}
      </SimpleGrid>
      {role !== 'member' && (
        <Grid>
          <Grid.Col span={{ base: 12, md: 6 }} display="grid">
            <Panel
              title={`${titles[below]} this month`}
              actions={
                <Anchor component={Link} to="/budgets" size="sm">
                  All budgets
                </Anchor>
              }
            >
              <Loaded query={spenders}>{({ data }) => <Spenders accounts={data} />}</Loaded>
            </Panel>
          </Grid.Col>
          <Grid.Col span={{ base: 12, md: 6 }} display="grid">
            <Attention accounts={[...(top.data?.data ?? []), ...(spenders.data?.data ?? [])]} />
          </Grid.Col>
        </Grid>
      )}
      <Panel
        title="Spend in the last 30 days"
        actions={
          <SegmentedControl
            size="xs"
            aria-label="Split by"
            value={by}
            onChange={setBy}
            data={[below, 'model'].map((value) => ({ value, label: `By ${value}` }))}
          />
        }
      >
        <SpendChart
          by={by}
          filter={{ from: addDays(today, -29), to: today }}
          onDay={(date) => void navigate(`/usage?from=${date}&to=${date}&by=user`)}
        />
      </Panel>
    </Page>
  );
}
