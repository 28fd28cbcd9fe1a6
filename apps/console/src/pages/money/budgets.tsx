import { ActionIcon, Box, Group, SegmentedControl, Stack, Table, Text } from '@mantine/core';
import { IconChevronDown, IconChevronRight } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { api, LIVE, type Schemas } from '../../api';
import { counted, dateTime, usd, words } from '../../format';
import { BudgetBar, Outlook } from '../../parts/budget-bar';
import { Hint, Loaded, Money, Page, Panel } from '../../parts/layout';
import { TableFrame, usePaging } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { useSession } from '../../session';
import { Allowance, OpenRequests } from './allowance';
import { Bill } from './bill';
import {
  AlertsEditor,
  DefaultEditor,
  EndIncrease,
  IncreaseEditor,
  LimitEditor,
  type Period,
  PERIODS,
  perPeriod,
} from './budget-editing';
import { Charges } from './charges';
import { TagBudgets } from './tag-budgets';
import { useAddress } from '../../address';
import { Actions } from '../../parts/actions';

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
  const paging = usePaging({ list: `${scope}_${parent ?? ''}`, limit: 100 });
  const query = api.useQuery(
    'get',
    '/admin/v1/accounts',
    { params: { query: { scope, parent, period: place.period, ...paging.query } } },
    LIVE,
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
  const { may } = useSession();
  const { params, show } = useAddress();
  // The top is open unless the address names it, and the others are closed unless it does.
  const [toggled, own] = [params.getAll('toggled'), `${account.scope}/${account.id}`];
  const isOpen = toggled.includes(own) !== (depth === 0);
  const toggle = (): void =>
    show({ toggled: toggled.includes(own) ? toggled.filter((one) => one !== own) : [...toggled, own] });
  const { id, scope, budgets, waiting_jobs: waitingJobs, default_user_limit_usd: userLimit } = account;
  const name = scope === 'organization' ? 'Organisation' : (account.name ?? id);
  const below = BELOW[scope];
  const budget = budgets.find((one) => one.period === period);
  const notes = [
    budget?.enforcement === 'alert' && 'Alerts only',
    budget?.inherited && "Department's default",
    userLimit && `${usd(userLimit)} for each user`,
    ...budgets.filter((other) => other !== budget).map((other) => `${usd(other.limit_usd)} ${perPeriod(other.period)}`),
    account.stopped_by && `${account.stopped_by} stops calls`,
  ].filter(Boolean);
  const target = { path: { scope, subject: id, period }, name };
  const [mayEdit, mayRaise] = [
    may('finance', 'manager'),
    scope === 'department' ? may('finance') : may('finance', 'manager'),
  ];
  const limit = budget ? usd(budget.limit_usd) : 'None';
  const outlook = (budget ?? account.stopped_by) && <Outlook budget={budget} isStopped={account.stopped_by !== null} />;
  const options = mayEdit && (
    <Actions>
      {budget && mayRaise && <IncreaseEditor {...target} />}
      {budget && <AlertsEditor {...target} />}
      {scope === 'department' && <DefaultEditor {...target} />}
    </Actions>
  );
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
                  onClick={toggle}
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
              {budget?.increases.map((increase) => (
                <Group key={increase.id} gap={6}>
                  <Hint>
                    Includes {usd(increase.amount_usd)} until {dateTime(increase.expires_at)}
                  </Hint>
                  {mayRaise && <EndIncrease {...target} increase={increase} />}
                </Group>
              ))}
              {waitingJobs > 0 && <Tag tone="warn">{counted(waitingJobs, 'job')} waiting</Tag>}
              <Group hiddenFrom="sm" gap={4}>
                {outlook}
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
          {mayEdit || scope === 'key' ? <LimitEditor {...target} shown={limit} spent={account.spent_usd} /> : limit}
        </Table.Td>
        <Table.Td visibleFrom="sm" w={150}>
          <Stack gap={4}>
            <div>{outlook}</div>
            {budget && <BudgetBar budget={budget} />}
          </Stack>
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
  const { filters, filter } = useAddress();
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
          onChange={(value) => filter({ period: value })}
          data={periods}
        />
      }
    >
      {may('finance', 'manager') && <OpenRequests />}
      {!may('finance') && user !== null && <Allowance user={user} />}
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
