import { Anchor, Group, Text } from '@mantine/core';
import { IconAlertCircle, IconAlertTriangle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, type Schemas, SELDOM } from '../../api';
import { counted, day, keyName, words } from '../../format';
import { outlookOf } from '../../parts/budget-bar';
import { Empty, Hint, Loaded, Panel } from '../../parts/layout';
import { useSession } from '../../session';
import { differenceIn, lowKeysIn, useBill } from '../money/bill';

const MAX_LISTED = 8;
const NOTABLE_DIFFERENCE_USD = 0.01;
const ADJECTIVES = { day: 'daily', week: 'weekly', month: 'monthly', total: 'total' };

interface Concern {
  text: string;
  path: string;
  urgent?: boolean;
}

function ofBudgets(budgets: Schemas['Budget'][], accounts: Schemas['Account'][], keys: Schemas['Key'][]): Concern[] {
  const keyNameOf = (id: string): string | undefined =>
    keys.filter((key) => key.id === id).map((key) => `${keyName(key)} of ${key.user}`)[0];
  const nameOf = (scope: string, id: string): string =>
    scope === 'organization'
      ? 'The organisation'
      : (accounts.find((account) => account.scope === scope && account.id === id)?.name ?? keyNameOf(id) ?? id);
  const waiting = accounts.filter((account) => account.waiting_jobs > 0);
  return [
    ...waiting.map(({ scope, id, waiting_jobs: jobs }) => ({
      text: `${nameOf(scope, id)}: ${counted(jobs, 'job')} waiting for budget`,
      path: '/budgets',
      urgent: true,
    })),
    ...budgets.flatMap((budget) => {
      const [tone, outlook] = outlookOf(budget);
      const text = `${nameOf(budget.scope, budget.subject)}: ${ADJECTIVES[budget.period]} budget ${outlook.replace(/^./, (letter) => letter.toLowerCase())}`;
      return tone === 'bad' || tone === 'warn'
        ? [{ text, path: `/budgets?period=${budget.period}`, urgent: tone === 'bad' }]
        : [];
    }),
  ];
}

function ofBill(days: Schemas['Reconciliation'][]): Concern[] {
  const differences = days.flatMap((row) =>
    Math.abs(Number(row.difference_usd)) < NOTABLE_DIFFERENCE_USD
      ? []
      : `OpenRouter billed ${differenceIn(row) ?? ''} on ${day(row.day)}`,
  );
  return [...lowKeysIn(days), ...differences].map((text) => ({ text, path: '/budgets' }));
}

function ofSystem(status: Schemas['Status'], outages: Schemas['Outage'][], queues: Schemas['Queue'][]): Concern[] {
  const some = (amount: number, noun: string, path: string, plural?: string): Concern[] =>
    amount > 0 ? [{ text: counted(amount, noun, plural), path }] : [];
  const unserved = queues.filter(
    ({ id, ready }) => ready > 0 && !status.workers.some(({ pools }) => pools.includes(id)),
  );
  return [
    ...outages.map(({ id, code }) => ({
      text: `Work for ${id} is paused: ${words(code).toLowerCase()}`,
      path: '/queues',
      urgent: true,
    })),
    ...unserved.map(({ id }) => ({ text: `No worker serves the ${id} pool`, path: '/queues', urgent: true })),
    ...queues.filter(({ paused }) => paused).map(({ id }) => ({ text: `The ${id} pool is paused`, path: '/queues' })),
    ...some(status.dead_letters, 'dead letter', '/dead-letters'),
    ...some(status.unconfirmed_charges, 'unconfirmed charge', '/budgets'),
    ...some(status.recent_overruns, 'charge above its hold', '/budgets', 'charges above their holds'),
    ...some(status.failing_deliveries, 'failing webhook delivery', '/webhooks', 'failing webhook deliveries'),
    ...some(status.failing_mail, 'mail was not sent', '/people', 'mails were not sent'),
    ...status.routes_with_retired_models.map((route) => ({
      text: `The route ${route} has a retired model`,
      path: '/routes',
    })),
  ];
}

export function Attention({ accounts }: { accounts: Schemas['Account'][] }): ReactNode {
  const { role, may } = useSession();
  const enabled = may('finance');
  const budgets = api.useQuery('get', '/admin/v1/budgets', { params: { query: { limit: 1000 } } });
  const status = api.useQuery('get', '/admin/v1/status', {}, { enabled }).data;
  const outages = api.useQuery('get', '/admin/v1/outages', {}, { enabled }).data?.data ?? [];
  const queues = api.useQuery('get', '/admin/v1/queues', {}, { enabled }).data?.data ?? [];
  const keys = api.useQuery('get', '/admin/v1/keys', { params: { query: { limit: 1000 } } }, SELDOM).data?.data ?? [];
  const bill = useBill(enabled);
  return (
    <Panel title="Needs attention">
      <Loaded query={budgets}>
        {({ data }) => {
          const concerns = [
            ...ofBudgets(data, accounts, keys),
            ...ofBill(bill),
            ...(status ? ofSystem(status, outages, queues) : []),
          ].sort((a, b) => Number(!a.urgent) - Number(!b.urgent));
          if (concerns.length === 0) return <Empty>Nothing needs attention.</Empty>;
          return (
            <>
              {concerns.slice(0, MAX_LISTED).map(({ text, path, urgent }) => (
                <Group key={text} gap="xs" wrap="nowrap">
                  {urgent ? (
                    <IconAlertCircle size={18} color="var(--bad)" style={{ flex: 'none' }} />
                  ) : (
                    <IconAlertTriangle size={18} color="var(--warn)" style={{ flex: 'none' }} />
                  )}
                  {role === 'admin' || path.startsWith('/budgets') ? (
                    <Anchor component={Link} to={path} size="sm" c="inherit" underline="not-hover" className="prose">
                      {text}
                    </Anchor>
                  ) : (
                    <Text size="sm">{text}</Text>
                  )}
                </Group>
              ))}
              {concerns.length > MAX_LISTED && <Hint>And {concerns.length - MAX_LISTED} more.</Hint>}
            </>
          );
        }}
      </Loaded>
    </Panel>
  );
}
