import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, client, type Schemas } from '../../api';
import { usd, words } from '../../format';
import { FormDialog } from '../../forms/changes';
import { AmountField, SelectField, TextField } from '../../forms/fields';
import { PickField } from '../../forms/picker-fields';
import { DEPARTMENTS } from '../../inputs/choices';
import { Actions } from '../../parts/actions';
import { Hint, Loaded, Money, Panel } from '../../parts/layout';
import { DataTable, usePaging } from '../../parts/table';
import { BUDGET, EnforcementField, type Period, PERIODS, perPeriod } from './budget-editing';

type Budget = Schemas['Budget'];

/** Budgets are listed by scope, so these come first after the organisation's. */
const BEFORE_TAGS = 'organization/default/week';

const NEW = {
  department: '',
  name: '',
  value: '',
  period: 'month' as Period,
  limit_usd: '',
  enforcement: 'hard' as Budget['enforcement'],
};

function NewTagBudget(): ReactNode {
  return (
    <FormDialog
      label="Add a tag budget"
      title="New tag budget"
      submit="Add"
      isNew
      initial={() => NEW}
      send={(writer, { department, name, value, period, ...body }) =>
        writer.PUT(BUDGET, {
          params: { path: { scope: 'tag', subject: `${department}:${name}=${value || '*'}`, period } },
          body,
        })
      }
      done={(_, { name }) => `The tag ${name} has a budget.`}
    >
      <PickField name="department" label="Department" source={DEPARTMENTS} required />
      <TextField
        name="name"
        label="Tag"
        description="Such as end_user, session or project."
        required
        check={(name) => (name.includes('=') ? 'Put the value in the next field.' : undefined)}
      />
      <TextField name="value" label="Value" description="Leave it empty to give each value a limit of its own." />
      <SelectField name="period" label="Period" data={PERIODS.map((value) => ({ value, label: words(value) }))} />
      <AmountField name="limit_usd" label="Limit" required />
      <EnforcementField />
    </FormDialog>
  );
}

function TagActions({ budget: { subject, period } }: { budget: Budget }): ReactNode {
  const params = { path: { scope: 'tag', subject, period } } as const;
  return (
    <Actions>
      <FormDialog
        label="Edit"
        title={subject}
        submit="Save"
        read={() => client.GET(BUDGET, { params })}
        initial={({ base_limit_usd: limit, enforcement }) => ({ limit_usd: limit, enforcement })}
        send={(writer, body) => writer.PUT(BUDGET, { params, body })}
        done={`The budget of ${subject} is saved.`}
      >
        <AmountField name="limit_usd" label={`Limit, ${perPeriod(period)}`} required />
        <EnforcementField />
      </FormDialog>
      <FormDialog
        label="Remove"
        title={`Remove ${subject}?`}
        grave
        read={() => client.GET(BUDGET, { params })}
        send={(writer) => writer.DELETE(BUDGET, { params })}
        done={`The budget of ${subject} is removed.`}
      >
        {({ increase }) => (
          <Text size="sm">
            What has been spent stays in the reports.
            {increase && ` Its increases of ${usd(increase.amount_usd)} end with it.`}
          </Text>
        )}
      </FormDialog>
    </Actions>
  );
}

export function TagBudgets(): ReactNode {
  const paging = usePaging({ list: 'tags', limit: 50 });
  const query = api.useQuery('get', '/admin/v1/budgets', {
    params: { query: { ...paging.query, after: paging.query.after ?? BEFORE_TAGS } },
  });
  const page = query.data && {
    ...query.data,
    has_more: query.data.has_more && query.data.data.at(-1)?.scope === 'tag',
  };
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
                      {perPeriod(period)}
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
      {paging.buttons(page)}
    </Panel>
  );
}
