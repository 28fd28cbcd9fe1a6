import { Anchor, Grid, Group, SegmentedControl, SimpleGrid, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link, useNavigate } from 'react-router';
import { api, LIVE, type Schemas } from '../../api';
import { addDays, count, counted, day, savedIn, usd } from '../../format';
import { BudgetBar, Outlook, shareSpent } from '../../parts/budget-bar';
import { Empty, Hint, Loaded, Page, Panel } from '../../parts/layout';
import { useReaders } from '../../parts/payer';
import { SpendChart } from '../../parts/spend-chart';
import { useSession } from '../../session';
import { Allowance, OpenRequests } from '../money/allowance';
import { Attention } from './attention';
import { Checklist } from './checklist';
import { type Filters, useAddress } from '../../address';
import { CallsLink } from '../../parts/calls-link';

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
  value: ReactNode;
  note: ReactNode;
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

function Spend({ accounts, days }: { accounts: Schemas['Account'][]; days: Filters }): ReactNode {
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
      value={
        <CallsLink filter={days} figure="Cost">
          {usd(total('spent_usd'))}
        </CallsLink>
      }
      note={`${limit}\nHeading for ${usd(total('forecast_usd'))}`}
    >
      {budget && <BudgetBar budget={budget} />}
    </Figure>
  );
}

function Savings({ total, from, to }: { total: Schemas['Usage']['total']; from: string; to: string }): ReactNode {
  const missed = api.useQuery('get', '/admin/v1/usage/missed-savings', { params: { query: { from, to } } }).data;
  const missedUsd = Number(missed?.could_have_saved_usd ?? 0);
  const link = (figure: string, amount: string | number): ReactNode => (
    <CallsLink filter={{ from, to, only: 'savings' }} figure={figure}>
      {usd(amount)}
    </CallsLink>
  );
  const note = (
    <>
      {link('By the economy lane', total.economy_saved_usd)} by the economy lane{'\n'}
      {link('By the cache', total.saved_usd)} by the cache
      {missedUsd > 0 && `\nDirect batches could have saved about ${usd(missedUsd)}`}
    </>
  );
  return <Figure label="Saved this month" value={link('Saved', savedIn(total))} note={note} />;
}

function Failures({
  total: { calls, failures },
  days,
}: {
  total: Schemas['Usage']['total'];
  days: Filters;
}): ReactNode {
  const value = (
    <CallsLink filter={{ ...days, only: 'failed_attempts' }} figure="Failed calls">
      {count(failures)}
    </CallsLink>
  );
  const note = (
    <>
      {calls && +((100 * failures) / calls).toFixed(1)}% of{' '}
      <CallsLink filter={days} figure="Calls">
        {count(calls)}
      </CallsLink>{' '}
      this month
    </>
  );
  return <Figure label="Failed calls" value={value} note={note} />;
}

function Backlog(): ReactNode {
  const queues = api.useQuery('get', '/admin/v1/queues', {}, LIVE);
  const workers = api.useQuery('get', '/admin/v1/status', {}, LIVE).data?.workers;
  return (
    <Loaded query={queues}>
      {({ data }) => {
        const link = (filter: Filters, of: (queue: Schemas['Queue']) => number): ReactNode => (
          <CallsLink filter={filter} figure="Jobs">
            {count(data.reduce((total, queue) => total + of(queue), 0))}
          </CallsLink>
        );
        const note = (
          <>
            {link({ status: 'running' }, (queue) => queue.running + queue.away)} running{'\n'}
            {workers && counted(workers.length, 'worker')}
          </>
        );
        const waiting = link(
          { only: 'waiting' },
          (queue) => queue.ready + queue.throttled + queue.scheduled + queue.waiting_for_budget + queue.halted,
        );
        return <Figure label="Backlog" value={waiting} note={note} />;
      }}
    </Loaded>
  );
}

/** Those nearest their limit come first, then the biggest spenders. */
function Spenders({ accounts, days }: { accounts: Schemas['Account'][]; days: Filters }): ReactNode {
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
          <Outlook budget={budget} isStopped={account.stopped_by !== null} />
          <Text size="sm" ml="auto" className="figure">
            <CallsLink filter={{ ...days, [account.scope]: account.id }} figure="Cost">
              {usd(account.spent_usd)}
            </CallsLink>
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
  const { filters, filter } = useAddress();
  const by = filters.by === 'model' ? 'model' : below;
  const titles = { department: 'Departments', user: 'Users', key: 'Keys' };
  return (
    <Page title="Overview" hint={role === 'member' ? readers : undefined}>
      {may() && <Checklist />}
      {may('finance', 'manager') && <OpenRequests />}
      {user !== null && !may('finance') && <Allowance user={user} />}
      <SimpleGrid cols={{ base: 2, md: may('finance') ? 4 : 3 }} spacing={{ base: 'xs', sm: 'md' }}>
        <Panel>
          <Loaded query={top}>{({ data }) => <Spend accounts={data} days={thisMonth} />}</Loaded>
        </Panel>
        <Panel>
          <Loaded query={month}>{({ total }) => <Savings total={total} {...thisMonth} />}</Loaded>
        </Panel>
        <Panel>
          <Loaded query={month}>{({ total }) => <Failures total={total} days={thisMonth} />}</Loaded>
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
              <Loaded query={spenders}>{({ data }) => <Spenders accounts={data} days={thisMonth} />}</Loaded>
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
            onChange={(value) => filter({ by: value })}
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
