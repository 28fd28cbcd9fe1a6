import { Group, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byId, LIVE, type Schemas } from '../../api';
import { dateTime, usd } from '../../format';
import { FormDialog } from '../../forms/changes';
import { AmountField, TextField } from '../../forms/fields';
import { BudgetBar, Outlook, shareSpent } from '../../parts/budget-bar';
import { Empty, Facts, Hint, Loaded, Panel, Problem } from '../../parts/layout';
import { Tag } from '../../parts/tag';

type Budget = Schemas['Allowance']['data'][number];
type Request = Schemas['BudgetRequest'];

function lasting(resetsAt: string | null): string {
  return resetsAt === null ? 'for good' : `until ${dateTime(resetsAt)}`;
}

/** Rounded up, so that asking for this much is enough. */
function lacking(shortfallUsd: string): string {
  return usd(Math.max(Math.ceil(Number(shortfallUsd) * 100), 1) / 100);
}

function RequestMore({ budget, primary }: { budget: Budget; primary: boolean }): ReactNode {
  const { id, name, shortfall_usd: shortfall } = budget;
  const who = /^(user|key)\//.test(id) ? 'your manager, or else to finance' : 'finance, or else to the admins';
  return (
    <FormDialog
      label="Request more"
      title={name}
      submit="Send the request"
      primary={primary}
      initial={() => ({ amount_usd: '', note: '' })}
      send={(writer, { amount_usd: amount, note }) =>
        writer.POST('/admin/v1/budget-requests', { body: { budget: id, amount_usd: amount, note: note || undefined } })
      }
      done={(_, values) => `You have asked for ${usd(values.amount_usd)} more.`}
    >
      {shortfall !== null && <Text size="sm">The call that was stopped needs at least {lacking(shortfall)} more.</Text>}
      <AmountField
        name="amount_usd"
        label="How much more?"
        description={`The request goes to ${who}. An approval lasts ${lasting(budget.resets_at)}.`}
        required
      />
      <TextField name="note" label="What it is for" />
    </FormDialog>
  );
}

/** Every budget that can stop this person, with the one that will do so first on top. */
export function Allowance({ user }: { user: string }): ReactNode {
  const query = api.useQuery('get', '/admin/v1/allowance', {}, LIVE);
  const requests = api
    .useQuery('get', '/admin/v1/budget-requests', { params: { query: { limit: 100 } } }, LIVE)
    .data?.data.filter((one) => one.user === user);
  return (
    <Panel title="What you can spend" hint="A call runs only if each of these has room for it.">
      <Loaded query={query}>
        {({ data, binding }) => {
          const budgets = data
            .filter(({ enforcement }) => enforcement === 'hard')
            .sort((a, b) => Number(b.id === binding) - Number(a.id === binding));
          if (budgets.length === 0) return <Empty>No budget limits you.</Empty>;
          return budgets.map((budget) => {
            const { shortfall_usd: shortfall } = budget;
            const request = requests?.find((one) => one.budget === budget.id);
            const notes = [
              `${usd(budget.remaining_usd)} of ${usd(budget.limit_usd)} left`,
              budget.resets_at && `resets ${dateTime(budget.resets_at)}`,
              request &&
                `your request for ${usd(request.amount_usd)} ${request.status === 'open' ? 'is waiting' : `was ${request.status}`}`,
              budget.scope === 'tag' && 'a manager or finance can raise it',
            ];
            // "On track" would be no comfort to someone whom another budget stops.
            const isBeside =
              budget.status === 'on_track' &&
              shortfall === null &&
              budgets.some((other) => other.shortfall_usd !== null);
            const isBinding = budget.id === binding;
            return (
              <Stack key={budget.id} gap={6} role="group" aria-label={budget.name}>
                <Group gap="xs" justify="space-between">
                  <div>
                    <Text size="sm" fw={500} className="prose">
                      {budget.name} {!isBeside && <Outlook budget={budget} isStopped={shortfall !== null} />}{' '}
                      {isBinding && budgets.length > 1 && <Tag tone="quiet">Stops you first</Tag>}
                    </Text>
                    <Hint>{notes.filter(Boolean).join(' · ')}</Hint>
                  </div>
                  {request?.status !== 'open' && budget.scope !== 'tag' && (
                    <RequestMore
                      budget={budget}
                      primary={isBinding && (shortfall !== null || shareSpent(budget) > 0.9)}
                    />
                  )}
                </Group>
                {shortfall !== null && (
                  <Problem>This has stopped a call of yours, which needs at least {lacking(shortfall)} more.</Problem>
                )}
                <BudgetBar budget={budget} />
              </Stack>
            );
          });
        }}
      </Loaded>
    </Panel>
  );
}

function Decide({ request, verb }: { request: Request; verb: 'approve' | 'decline' }): ReactNode {
  const { id, user, budget_now: budget, shortfall_usd: shortfall } = request;
  const [label, amount] = [verb === 'approve' ? 'Approve' : 'Decline', usd(request.amount_usd)];
  return (
    <FormDialog
      label={label}
      title={`${label} ${amount} for ${user}?`}
      button={verb === 'approve' ? { variant: 'filled' } : undefined}
      send={(writer) => writer.POST(`/admin/v1/budget-requests/{id}/${verb}`, byId(id))}
      done={`The request of ${user} for ${amount} is ${verb}d.`}
    >
      <Facts
        facts={{
          Budget: request.budget_name,
          Now: budget ? `${usd(budget.remaining_usd)} of ${usd(budget.limit_usd)} left` : 'It has been removed',
          'Their call lacked': shortfall !== null && lacking(shortfall),
          'What it is for': request.note,
          'If approved': budget && `${amount} more, ${lasting(budget.resets_at)}`,
        }}
      />
    </FormDialog>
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
      {requests.map((request) => (
        <Group
          key={request.id}
          gap="xs"
          justify="space-between"
          role="group"
          aria-label={`The request of ${request.user}`}
        >
          <div>
            <Text size="sm" className="prose">
              <b>{request.user}</b> asks for <b>{usd(request.amount_usd)}</b>
              {request.note && `: “${request.note}”`}
            </Text>
            <Hint>
              {request.budget_name} · {dateTime(request.created_at)}
            </Hint>
          </div>
          <Group gap={6}>
            <Decide request={request} verb="decline" />
            <Decide request={request} verb="approve" />
          </Group>
        </Group>
      ))}
    </Panel>
  );
}
