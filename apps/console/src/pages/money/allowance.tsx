import { Group, Stack, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byId, client, LIVE, type Schemas } from '../../api';
import { dateTime, day, usd } from '../../format';
import { Action, FormDialog, type Values } from '../../parts/actions';
import { BudgetBar, Outlook, shareSpent } from '../../parts/budget-bar';
import { UsdInput } from '../../parts/inputs';
import { Empty, Hint, Loaded, Panel, Problem } from '../../parts/layout';
import { Tag } from '../../parts/tag';

type Budget = Schemas['Allowance']['data'][number];

function RequestMore({ budget: { id, name }, primary }: { budget: Budget; primary: boolean }): ReactNode {
  const who = /^(user|key)\//.test(id) ? 'your manager, or else to finance' : 'finance, or else to the admins';
  const ask = ({ amount = '', note }: Values): Promise<unknown> =>
    client.POST('/admin/v1/budget-requests', { body: { budget: id, amount_usd: amount, note } });
  return (
    <FormDialog label="Request more" title={name} submit="Send the request" primary={primary} run={ask}>
      <UsdInput
        name="amount"
        label="How much more?"
        description={`The request goes to ${who}.`}
        required
        data-autofocus
      />
      <TextInput name="note" label="What it is for" maxLength={500} />
    </FormDialog>
  );
}

/** The latest job, if a budget refused it or holds it up, and no request has been granted since. */
function useRefusal(user: string, grantedAt: string | undefined): string | undefined {
  const [job] = api.useQuery('get', '/admin/v1/jobs', { params: { query: { user, limit: 1 } } }).data?.data ?? [];
  if (job?.status === 'waiting_for_budget' && job.waiting?.reason !== 'budget_holds') return job.waiting?.message;
  const isRecent = job && Date.parse(job.created_at) > Date.now() - 3_600_000 && job.created_at > (grantedAt ?? '');
  return isRecent && job.error?.code === 'budget_exceeded'
    ? `Your last call was refused. ${job.error.message}`
    : undefined;
}

/** Every budget that can stop this person, with the one that will do so first on top. */
export function Allowance({ user }: { user: string }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/allowance', {}, LIVE);
  const requests = api
    .useQuery('get', '/admin/v1/budget-requests', { params: { query: { limit: 100 } } }, LIVE)
    .data?.data.filter((one) => one.user === user);
  const refusal = useRefusal(user, requests?.find(({ status }) => status === 'approved')?.decided_at ?? undefined);
  return (
    <Panel title="What you can spend" hint="A call runs only if each of these has room for it.">
      {refusal && <Problem>{refusal.replace(/\d{4}-\d\d-\d\dT[\d:.]+Z/, dateTime)}</Problem>}
      <Loaded query={query}>
        {({ data, binding }) => {
          const budgets = data
            .filter(({ enforcement }) => enforcement === 'hard')
            .sort((a, b) => Number(b.id === binding) - Number(a.id === binding));
          if (budgets.length === 0) return <Empty>No budget limits you.</Empty>;
          return budgets.map((budget) => {
            const request = requests?.find((one) => one.budget === budget.id);
            const notes = [
              `${usd(budget.remaining_usd)} of ${usd(budget.limit_usd)} left`,
              budget.resets_at && `resets ${day(budget.resets_at)}`,
              request &&
                `your request for ${usd(request.amount_usd)} ${request.status === 'open' ? 'is waiting' : `was ${request.status}`}`,
            ];
            const isBinding = budget.id === binding;
            return (
              <Stack key={budget.id} gap={6} role="group" aria-label={budget.name}>
                <Group gap="xs" justify="space-between">
                  <div>
                    <Text size="sm" fw={500} className="prose">
                      {budget.name} <Outlook budget={budget} />{' '}
                      {isBinding && budgets.length > 1 && <Tag tone="quiet">Stops you first</Tag>}
                    </Text>
                    <Hint>{notes.filter(Boolean).join(' · ')}</Hint>
                  </div>
                  {request?.status !== 'open' && (
                    <RequestMore
                      budget={budget}
                      primary={isBinding && (refusal !== undefined || shareSpent(budget) > 0.9)}
                    />
                  )}
                </Group>
                <BudgetBar budget={budget} />
              </Stack>
            );
          });
        }}
      </Loaded>
    </Panel>
  );
}

/** Shown only while there are some to decide. */
export function OpenRequests(): ReactNode {
  const query = api.useQuery(
    'get',
    '/admin/v1/budget-requests',
    { params: { query: { status: 'open', limit: 100 } } },
    LIVE,
  );
  const requests = query.data?.data.filter(({ may_decide: mayDecide }) => mayDecide) ?? [];
  if (requests.length === 0) return null;
  return (
    <Panel title="Requests for more" hint="An approved amount is added to the budget until its period ends.">
      {requests.map(({ id, user, amount_usd: amount, budget_name: name, note, created_at: at }) => (
        <Group key={id} gap="xs" justify="space-between">
          <div>
            <Text size="sm" className="prose">
              <b>{user}</b> asks for <b>{usd(amount)}</b>
              {note && `: “${note}”`}
            </Text>
            <Hint>
              {name} · {dateTime(at)}
            </Hint>
          </div>
          <Group gap={6}>
            <Action label="Decline" run={() => client.POST('/admin/v1/budget-requests/{id}/decline', byId(id))} />
            <Action
              label="Approve"
              primary
              run={() => client.POST('/admin/v1/budget-requests/{id}/approve', byId(id))}
            />
          </Group>
        </Group>
      ))}
    </Panel>
  );
}
