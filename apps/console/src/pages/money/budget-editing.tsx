import { Button, Divider, NativeSelect, Popover, Stack, TextInput } from '@mantine/core';
import { IconPencil } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { client, type Schemas } from '../../api';
import { addDays, listIn, usd } from '../../format';
import { Dialog, Form, type Values } from '../../parts/actions';
import { UsdInput } from '../../parts/inputs';
import { useSession } from '../../session';

export type Period = Schemas['Budget']['period'];

export const PERIODS: Period[] = ['day', 'week', 'month', 'total'];
export const BUDGET = '/admin/v1/budgets/{scope}/{subject}/{period}';
const INCREASE = '/admin/v1/budgets/{scope}/{subject}/{period}/increase';
const DEFAULT = '/admin/v1/budget-defaults/{department}/{period}';

interface Props {
  account: Schemas['Account'];
  budget: Schemas['Budget'] | undefined;
  period: Period;
  name: string;
}

export function EnforcementSelect({ defaultValue }: { defaultValue?: string }): ReactNode {
  const data = [
    { value: 'hard', label: 'Refuse calls' },
    { value: 'alert', label: 'Only send alerts' },
  ];
  return <NativeSelect name="enforcement" label="At the limit" data={data} defaultValue={defaultValue} />;
}

export function LimitCell({ account, budget, period, name }: Props): ReactNode {
  const [isEditing, setEditing] = useState(false);
  const shown = budget ? usd(budget.limit_usd) : 'None';
  if (!useSession().may('finance', 'manager')) return shown;
  const params = { path: { scope: account.scope, subject: account.id, period } };
  const save = async ({ limit }: Values): Promise<void> => {
    if (limit !== undefined) await client.PUT(BUDGET, { params, body: { limit_usd: limit } });
    else if (budget) await client.DELETE(BUDGET, { params });
    setEditing(false);
  };
  return (
    <Popover
      opened={isEditing}
      onChange={setEditing}
      trapFocus
      returnFocus
      width={260}
      shadow="md"
      position="bottom-end"
    >
      <Popover.Target>
        <Button
          variant="default"
          size="compact-sm"
          fw={500}
          rightSection={<IconPencil size={14} />}
          aria-label={`${shown}: change the limit of ${name}`}
          onClick={() => setEditing(!isEditing)}
        >
          {shown}
        </Button>
      </Popover.Target>
      <Popover.Dropdown>
        <Form submit="Save" run={save}>
          <UsdInput
            name="limit"
            label={period === 'total' ? 'Limit in total' : `Limit for a ${period}`}
            description="Leave it empty for no limit."
            defaultValue={budget?.base_limit_usd}
            onFocus={(event) => event.currentTarget.select()}
          />
        </Form>
      </Popover.Dropdown>
    </Popover>
  );
}

export function BudgetOptions({ account, budget, period, name }: Props): ReactNode {
  const { today, may } = useSession();
  const isDepartment = account.scope === 'department';
  if (!may('finance', 'manager') || !(budget ?? isDepartment)) return null;
  const params = { path: { scope: account.scope, subject: account.id, period } };
  const increase = ({ amount, until = '' }: Values): Promise<unknown> =>
    amount === undefined
      ? client.DELETE(INCREASE, { params })
      : client.PUT(INCREASE, {
          params,
          body: { amount_usd: amount, expires_at: new Date(`${until}T23:59:59`).toISOString() },
        });
  const setAlerts = ({ percents, enforcement }: Values): Promise<unknown> =>
    client.PUT(BUDGET, {
      params,
      body: {
        limit_usd: budget?.base_limit_usd ?? '',
        alert_percents: listIn(percents).map(Number),
        enforcement: enforcement as Schemas['Budget']['enforcement'],
      },
    });
  const setDefault = ({ limit }: Values): Promise<unknown> => {
    const address = { params: { path: { department: account.id, period } } };
    return limit === undefined
      ? client.DELETE(DEFAULT, address)
      : client.PUT(DEFAULT, { ...address, body: { limit_usd: limit } });
  };
  return (
    <Dialog label="Options" title={name}>
      {(close) => (
        <Stack>
          {budget && (may('finance') || !isDepartment) && (
            <>
              <Form submit="Save the increase" run={(values) => increase(values).then(close)}>
                <UsdInput
                  name="amount"
                  label="Temporary increase"
                  description="On top of the limit. Leave it empty for none."
                  defaultValue={budget.increase?.amount_usd}
                />
                <TextInput
                  name="until"
                  type="date"
                  label="Until the end of"
                  min={today}
                  required
                  defaultValue={budget.increase?.expires_at.slice(0, 10) ?? addDays(today, 7)}
                />
              </Form>
              <Divider />
            </>
          )}
          {budget && (
            <Form submit="Save the alerts" run={(values) => setAlerts(values).then(close)}>
              <TextInput
                name="percents"
                label="Alert at these percentages"
                description="Sent to webhooks, once in a period."
                pattern="[\d, ]*"
                defaultValue={budget.alert_percents.join(', ')}
              />
              <EnforcementSelect defaultValue={budget.enforcement} />
            </Form>
          )}
          {budget && isDepartment && <Divider />}
          {isDepartment && (
            <Form submit="Save the default" run={(values) => setDefault(values).then(close)}>
              <UsdInput
                name="limit"
                label="Default limit for each user"
                description="For those with no limit of their own. Leave it empty for none."
                defaultValue={account.default_user_limit_usd ?? ''}
              />
            </Form>
          )}
        </Stack>
      )}
    </Dialog>
  );
}
