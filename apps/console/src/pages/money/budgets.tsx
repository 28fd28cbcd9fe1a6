import { ActionIcon, Box, Group, SegmentedControl, Stack, Table, Text } from '@mantine/core';
import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { api, KEEP_LAST, LIVE, type Schemas } from '../../api';
import { counted, day, usd, words } from '../../format';
import { BudgetBar, Outlook } from '../../parts/budget-bar';
import { useFilters } from '../../parts/filters';
import { Hint, Loaded, Money, Page, Panel } from '../../parts/layout';
import { TableFrame, usePaging } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { useSession } from '../../session';
import { Allowance, OpenRequests } from './allowance';
import { Bill } from './bill';
import { BudgetOptions, LimitCell, type Period, PERIODS } from './budget-editing';
import { Charges } from './charges';
import { TagBudgets } from './tag-budgets';

type Scope = Schemas['Account']['scope'];

const BELOW: Partial<Record<Scope, Scope>> = { organization: 'department', department: 'user', user: 'key' };
const COLUMNS = [
  { title: 'Account' },
  { title: 'Spent', right: true },
  { title: 'Held', right: true, minor: true },
  { title: 'Remaining', right: true, minor: true },
  { title: 'Limit', right: true },
  { title: 'Outlook', minor: true },
  { title: 'More', right: true, minor: true },
];

interface Place {
  period: Period;
  depth: number;
}

function Level({ scope, parent, ...place }: Place & { scope: Scope; parent?: string }): ReactNode {
  const paging = usePaging(null, 100);
  const query = api.useQuery(
    'get',
    '/admin/v1/accounts',
    { params: { query: { scope, parent, period: place.period, ...paging.query } } },
    { ...LIVE, ...KEEP_LAST },
  );
  const { data: list } = query;
  const footer = list && (list.data.length === 0 ? <Hint>No {scope}s.</Hint> : paging.buttons(list));
  return (
    <>
      {list?.data.map((account) => (
        <AccountRow key={account.id} account={account} {...place} />
      ))}
      {(query.isError || footer !== false) && (
        <Table.Tr>
          <Table.Td colSpan={COLUMNS.length} pl={34 + 14 * place.depth}>
            <Loaded query={query}>{() => footer}</Loaded>
          </Table.Td>
        </Table.Tr>
      )}
    </>
  );
}

function AccountRow({ account, period, depth }: Place & { account: Schemas['Account'] }): ReactNode {
  const [isOpen, setOpen] = useState(depth === 0);
  const { id, scope, budgets, waiting_jobs: waitingJobs, default_user_limit_usd: userLimit } = account;
  const name = scope === 'organization' ? 'Organisation' : (account.name ?? id);
  const below = BELOW[scope];
  const budget = budgets.find((one) => one.period === period);
  const notes = [
    budget?.enforcement === 'alert' && 'Alerts only',
    budget?.inherited && "Department's default",
    budget?.increase && `Includes ${usd(budget.increase.amount_usd)} until ${day(budget.increase.expires_at)}`,
    userLimit && `${usd(userLimit)} for each user`,
    ...budgets
      .filter((other) => other !== budget)
      .map((other) => `${usd(other.limit_usd)} ${other.period === 'total' ? 'in total' : `a ${other.period}`}`),
  ].filter(Boolean);
  const options = <BudgetOptions {...{ account, budget, period, name }} />;
  return (
    <>
      <Table.Tr>
        <Table.Td>
          <Group gap={4} wrap="nowrap" pl={{ base: 6 * depth, sm: 14 * depth }} align="flex-start">
            <Box w={24} flex="none">
              {below && (
                <ActionIcon
                  size={24}
                  variant="subtle"
                  color="gray"
                  aria-expanded={isOpen}
                  aria-label={`Show the ${below}s of ${name}`}
                  onClick={() => setOpen(!isOpen)}
                >
                  {isOpen ? <IconChevronDown size={16} /> : <IconChevronRight size={16} />}
                </ActionIcon>
              )}
            </Box>
            <Stack gap={2} align="flex-start" pt={2}>
              <Text size="sm" fw={depth < 2 ? 600 : 400} className="prose">
                {name}
              </Text>
              {notes.length > 0 && <Hint>{notes.join(' · ')}</Hint>}
              {waitingJobs > 0 && <Tag tone="warn">{counted(waitingJobs, 'job')} waiting</Tag>}
              <Group hiddenFrom="sm" gap={4}>
                {budget && <Outlook budget={budget} />}
                {options}
              </Group>
            </Stack>
          </Group>
        </Table.Td>
        <Table.Td ta="right">
          <Money value={account.spent_usd} />
        </Table.Td>
        <Table.Td ta="right" visibleFrom="sm">
          <Money value={account.held_usd} />
        </Table.Td>
        <Table.Td ta="right" visibleFrom="sm">
          {budget ? <Money value={budget.remaining_usd} /> : '–'}
        </Table.Td>
        <Table.Td ta="right">
          <LimitCell {...{ account, budget, period, name }} />
        </Table.Td>
        <Table.Td visibleFrom="sm" w={150}>
          {budget && (
            <Stack gap={4}>
              <div>
                <Outlook budget={budget} />
              </div>
              <BudgetBar budget={budget} />
            </Stack>
          )}
        </Table.Td>
        <Table.Td ta="right" visibleFrom="sm">
          {options}
        </Table.Td>
      </Table.Tr>
      {isOpen && below && (
        <Level scope={below} parent={scope === 'organization' ? undefined : id} period={period} depth={depth + 1} />
      )}
    </>
  );
}

export function Budgets(): ReactNode {
  const { role, user, may } = useSession();
  const [filters, setFilter] = useFilters();
  const period = PERIODS.find((one) => one === filters.period) ?? 'month';
  const periods = PERIODS.map((value) => ({ value, label: words(value) }));
  return (
    <Page
      title="Budgets"
      hint="A call runs only if every budget above it has room."
      actions={
        <SegmentedControl
          aria-label="Period"
          value={period}
          onChange={(value) => setFilter('period', value)}
          data={periods}
        />
      }
    >
      {may('finance', 'manager') && <OpenRequests />}
      {role === 'member' && user !== null && <Allowance user={user} />}
      <Panel>
        <TableFrame label="Budgets" columns={COLUMNS}>
          <Level
            scope={may('finance') ? 'organization' : role === 'manager' ? 'department' : 'user'}
            period={period}
            depth={0}
          />
        </TableFrame>
      </Panel>
      {may('finance', 'manager') && <TagBudgets />}
      {may('finance') && <Bill />}
      {may('finance') && <Charges />}
    </Page>
  );
}
