import { NativeSelect, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, client, onlyIfNew, type Schemas } from '../../api';
import { words } from '../../format';
import { Actions, FormDialog, type Values } from '../../parts/actions';
import { DepartmentSelect, UsdInput } from '../../parts/inputs';
import { Hint, Loaded, Money, Panel } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { BUDGET, EnforcementSelect, type Period, PERIODS } from './budget-editing';

type Budget = Schemas['Budget'];

/** Budgets are listed by scope, so these come first after the organisation's. */
const FIRST_PAGE = { params: { query: { after: 'organization/default/week', limit: 1000 } } };

function save(subject: string, period: Period, { limit = '', enforcement }: Values, isNew = false): Promise<unknown> {
  const body = { limit_usd: limit, enforcement: enforcement as Budget['enforcement'] };
  return client.PUT(BUDGET, { params: { path: { scope: 'tag', subject, period } }, body, ...onlyIfNew(isNew) });
}

function NewTagBudget(): ReactNode {
  const add = ({ department = '', name = '', value = '*', period, ...limit }: Values): Promise<unknown> =>
    save(`${department}:${name}=${value}`, period as Period, limit, true);
  return (
    <FormDialog label="Add a tag budget" title="New tag budget" submit="Add" run={add}>
      <DepartmentSelect />
      <TextInput name="name" label="Tag" description="Such as end_user, session or project." required />
      <TextInput name="value" label="Value" description="Leave it empty to give each value a limit of its own." />
      <NativeSelect name="period" label="Period" data={PERIODS.map((value) => ({ value, label: words(value) }))} />
      <UsdInput name="limit" label="Limit" required />
      <EnforcementSelect />
    </FormDialog>
  );
}

function TagActions({
  budget: { subject, period, base_limit_usd: limit, enforcement },
}: {
  budget: Budget;
}): ReactNode {
  const params = { path: { scope: 'tag', subject, period } } as const;
  return (
    <Actions>
      <FormDialog label="Edit" title={subject} submit="Save" run={(values) => save(subject, period, values)}>
        <UsdInput name="limit" label="Limit" required defaultValue={limit} />
        <EnforcementSelect defaultValue={enforcement} />
      </FormDialog>
      <FormDialog label="Remove" title={`Remove ${subject}?`} grave run={() => client.DELETE(BUDGET, { params })}>
        <Text size="sm">What has been spent stays in the reports.</Text>
      </FormDialog>
    </Actions>
  );
}

export function TagBudgets(): ReactNode {
  const query = api.useQuery('get', '/admin/v1/budgets', FIRST_PAGE);
  const partsOf = ({ subject }: Budget): string[] => /^([^:]+):([^=]+)=(.*)$/.exec(subject)?.slice(1) ?? [];
  const isForEach = (budget: Budget): boolean => partsOf(budget)[2] === '*';
  return (
    <Panel
      title="Tag budgets"
      hint="For end users, sessions and projects. A caller chooses its own tags, unless its key fixes them."
      actions={<NewTagBudget />}
    >
      <Loaded query={query}>
        {({ data }) => (
          <DataTable
            label="Tag budgets"
            rows={data.filter(({ scope }) => scope === 'tag')}
            empty="There are none."
            columns={[
              {
                title: 'Tag',
                cell: (budget) => {
                  const [department, name = '', value = ''] = partsOf(budget);
                  return (
                    <>
                      <span className="prose">{isForEach(budget) ? `Each ${name}` : `${name} = ${value}`}</span>
                      <Hint>{department}</Hint>
                    </>
                  );
                },
              },
              {
                title: 'Spent',
                right: true,
                minor: true,
                cell: (budget) => (isForEach(budget) ? '–' : <Money value={budget.spent_usd} />),
              },
              {
                title: 'Limit',
                right: true,
                cell: ({ limit_usd: limit, period, enforcement }) => (
                  <>
                    <Money value={limit} />
                    <Hint>
                      {period === 'total' ? 'in total' : `a ${period}`}
                      {enforcement === 'alert' && ', alerts only'}
                    </Hint>
                  </>
                ),
              },
              { title: 'Actions', right: true, cell: (budget) => <TagActions budget={budget} /> },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
