import { Text } from '@mantine/core';
import { IconPencil } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { client, type Schemas } from '../../api';
import { addDays, dateTime, day, endOfDay, usd } from '../../format';
import { FormDialog, orMissing } from '../../forms/changes';
import { AmountField, DayField, SelectField, TextField } from '../../forms/fields';
import { useSession } from '../../session';
import { Hint } from '../../parts/layout';

type Budget = Schemas['Budget'];
export type Period = Budget['period'];

export const PERIODS: Period[] = ['day', 'week', 'month', 'total'];
export const BUDGET = '/admin/v1/budgets/{scope}/{subject}/{period}';
const DEFAULT = '/admin/v1/budget-defaults/{department}/{period}';

export interface BudgetProps {
  path: { scope: Exclude<Budget['scope'], 'batch'>; subject: string; period: Period };
  /** Whose it is. */
  name: string;
}

export function perPeriod(period: Period): string {
  return period === 'total' ? 'in total' : `a ${period}`;
}

export function EnforcementField(): ReactNode {
  const data = [
    { value: 'hard', label: 'Refuse calls' },
    { value: 'alert', label: 'Only send alerts' },
  ];
  return <SelectField name="enforcement" label="At the limit" data={data} />;
}

function emptyMeans(budget: Budget | null, scope: string): string {
  if (budget?.inherited) return `Leave it empty for the department's default, which is ${usd(budget.base_limit_usd)}.`;
  const increases = budget?.increase
    ? ` Increases of ${usd(budget.increase.amount_usd)} come on top, and end if no limit is left.`
    : '';
  return `Leave it empty for ${scope === 'user' ? "the department's default, if there is one" : 'no limit'}.${increases}`;
}

function whatApplies(name: string, { limit_usd: limit, base_limit_usd: base, increase, period }: Budget): string {
  const parts = increase ? `: ${usd(base)}, and increases of ${usd(increase.amount_usd)}` : '';
  return `${name} may spend ${usd(limit)} ${perPeriod(period)}${parts}.`;
}

/** `label` is for a button that shows no amount. */
export function LimitEditor({
  path,
  name,
  shown,
  label,
  spent = '0',
}: BudgetProps & { shown?: string; label?: string; spent?: string }): ReactNode {
  const params = { path };
  const button = {
    rightSection: <IconPencil size={14} />,
    'aria-label': `${shown ?? ''}: change the limit of ${name}`,
  };
  return (
    <FormDialog
      label={label ?? shown ?? ''}
      button={label === undefined ? button : undefined}
      title={name}
      submit="Save"
      read={() => orMissing(client.GET(BUDGET, { params }))}
      initial={(budget) => ({ limit_usd: budget && !budget.inherited ? budget.base_limit_usd : '' })}
      send={async (api, body, budget) => {
        if (body.limit_usd !== '') return (await api.PUT(BUDGET, { params, body })).data;
        if (budget && !budget.inherited) await api.DELETE(BUDGET, { params });
        return (await orMissing(client.GET(BUDGET, { params }))).data;
      }}
      done={(budget) => (budget ? whatApplies(name, budget) : `${name} has no limit for this period.`)}
    >
      {(budget, { limit_usd: limit }) => (
        <>
          <AmountField
            name="limit_usd"
            label={path.period === 'total' ? 'Limit in total' : `Limit for a ${path.period}`}
            description={emptyMeans(budget, path.scope)}
          />
          <Text size="sm" c="var(--warn)" role="status" mih={20}>
            {limit !== '' &&
              Number(limit) + Number(budget?.increase?.amount_usd ?? 0) <= Number(spent) &&
              budget?.enforcement !== 'alert' &&
              `${usd(spent)} is spent already, so this stops its calls at once.`}
          </Text>
        </>
      )}
    </FormDialog>
  );
}

export function IncreaseEditor({ path, name }: BudgetProps): ReactNode {
  const { today, time_zone: zone } = useSession();
  const params = { path };
  const each = path.period === 'total' ? '' : `, in each ${path.period} until then`;
  return (
    <FormDialog
      label="Increase"
      title={`A temporary increase for ${name}`}
      submit="Add the increase"
      read={() => client.GET(BUDGET, { params })}
      initial={() => ({ amount_usd: '', expires_at: addDays(today, 7) })}
      send={(api, { amount_usd: amount, expires_at: lastDay }) =>
        api.POST(`${BUDGET}/increases`, { params, body: { amount_usd: amount, expires_at: endOfDay(lastDay) } })
      }
      done={(_, values) =>
        `${name} may spend ${usd(values.amount_usd)} more ${perPeriod(path.period)} until the end of ${day(values.expires_at)}.`
      }
    >
      {(budget) => (
        <>
          <AmountField
            name="amount_usd"
            label="Amount"
            description={`On top of ${usd(budget.limit_usd)}${each}.`}
            required
            check={(text) => (Number(text) > 0 ? undefined : 'This must be more than 0.')}
          />
          <DayField
            name="expires_at"
            label="Until the end of"
            description={`In the zone ${zone}.`}
            earliest={today}
            required
          />
        </>
      )}
    </FormDialog>
  );
}

export function EndIncrease({
  path,
  name,
  increase,
}: BudgetProps & { increase: Budget['increases'][number] }): ReactNode {
  const amount = usd(increase.amount_usd);
  return (
    <FormDialog
      label="End"
      button={{ size: 'compact-xs', 'aria-label': `End the increase of ${amount}` }}
      title={`End an increase for ${name}?`}
      submit="End it now"
      grave
      read={() => client.GET(BUDGET, { params: { path } })}
      send={(api) => api.DELETE(`${BUDGET}/increases/{id}`, { params: { path: { ...path, id: increase.id } } })}
      done={`The increase of ${amount} has ended.`}
    >
      <Text size="sm">
        Its {amount} would otherwise last until {dateTime(increase.expires_at)}.
      </Text>
    </FormDialog>
  );
}

export function AlertsEditor({ path, name }: BudgetProps): ReactNode {
  const params = { path };
  const percentsIn = (text: string): number[] =>
    text
      .split(/[\s,%]+/)
      .filter(Boolean)
      .map(Number);
  const check = (text: string): string | undefined =>
    percentsIn(text).every((percent) => Number.isInteger(percent) && percent >= 1 && percent <= 100)
      ? undefined
      : 'Write whole numbers from 1 to 100, such as 50, 80.';
  return (
    <FormDialog
      label="Alerts"
      title={`The alerts of ${name}`}
      submit="Save"
      read={() => client.GET(BUDGET, { params })}
      initial={({ alert_percents: percents, enforcement }) => ({ alert_percents: percents.join(', '), enforcement })}
      send={(api, { alert_percents: percents, enforcement }) =>
        api.PUT(BUDGET, { params, body: { alert_percents: percentsIn(percents), enforcement } })
      }
      done={`The alerts of ${name} are saved.`}
    >
      {({ inherited }) => (
        <>
          {' '}
          <TextField
            name="alert_percents"
            label="Alert at these percentages"
            description="Each is sent once in a period."
            check={check}
          />
          {inherited ? (
            <Hint>
              The department's default always refuses calls. To only send alerts, first give them a limit of their own.
            </Hint>
          ) : (
            <EnforcementField />
          )}
        </>
      )}
    </FormDialog>
  );
}

export function DefaultEditor({ path: { subject: department, period }, name }: BudgetProps): ReactNode {
  const params = { path: { department, period } };
  return (
    <FormDialog
      label="Default"
      title={`Each user of ${name}`}
      submit="Save"
      read={() => client.GET(DEFAULT, { params })}
      initial={({ limit_usd: limit }) => ({ limit_usd: limit ?? '' })}
      send={(api, body) =>
        body.limit_usd === '' ? api.DELETE(DEFAULT, { params }) : api.PUT(DEFAULT, { params, body })
      }
      done={(_, { limit_usd: limit }) =>
        limit === ''
          ? `${name} has no default for this period.`
          : `The default in ${name} is ${usd(limit)} ${perPeriod(period)}.`
      }
    >
      <AmountField
        name="limit_usd"
        label={`Default limit, ${perPeriod(period)}`}
        description="For those with no limit of their own. Leave it empty for none."
      />
    </FormDialog>
  );
}
