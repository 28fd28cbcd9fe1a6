import { Button, Group, NativeSelect, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, KEEP_LAST, ROOT } from '../../api';
import { count, counted, usd, words } from '../../format';
import { Dialog } from '../../parts/actions';
import { SelectFilter, TextFilter, useFilters } from '../../parts/inputs';
import { Hint, Loaded, Money, Page, Panel } from '../../parts/layout';
import { SpendChart } from '../../parts/spend-chart';
import { DataTable } from '../../parts/table';
import { useSession } from '../../session';

const DIMENSIONS = ['user', 'key', 'model', 'route'];

function Chargeback({ tags }: { tags: string[] }): ReactNode {
  const [tag, setTag] = useState('');
  const [month, setMonth] = useState(useSession().today.slice(0, 7));
  return (
    <Stack gap="sm">
      <TextInput
        type="month"
        label="Month"
        description="One row for each user and model. The total equals the ledger's."
        value={month}
        onChange={(event) => setMonth(event.currentTarget.value)}
      />
      <NativeSelect
        label="Split by tag"
        value={tag}
        onChange={(event) => setTag(event.currentTarget.value)}
        data={[{ value: '', label: 'None' }, ...tags]}
      />
      <Button
        component="a"
        ml="auto"
        href={`${ROOT}/admin/v1/usage/chargeback?${new URLSearchParams(tag ? { month, tag } : { month }).toString()}`}
        download
      >
        Download
      </Button>
    </Stack>
  );
}

export function Usage(): ReactNode {
  const { today } = useSession();
  const [
    {
      from = `${today.slice(0, 7)}-01`,
      to = today,
      by: chosen = 'department',
      department,
      user,
      key,
      model,
      route,
      tag,
      tag_value: tagValue,
    },
  ] = useFilters();
  const by = chosen === 'tag_value' && !tag ? 'department' : chosen;
  const filter = { from, to, department, user, key, model, route, tag, tag_value: tag && tagValue };
  const report = api.useQuery(
    'get',
    '/admin/v1/usage',
    { params: { query: { ...filter, group_by: by, limit: 200 } } },
    KEEP_LAST,
  );
  const tags = api.useQuery('get', '/admin/v1/usage/tags').data?.data ?? [];
  return (
    <Page
      title="Usage"
      actions={
        <Dialog label="Chargeback CSV" title="Monthly chargeback" primary>
          {() => <Chargeback tags={tags} />}
        </Dialog>
      }
    >
      <Panel>
        <Group gap="xs">
          <TextFilter name="from" type="date" defaultValue={from} />
          <TextFilter name="to" type="date" defaultValue={to} />
          <SelectFilter
            name="by"
            label="Group by"
            unset="Department"
            options={tag ? [...DIMENSIONS, 'tag_value'] : DIMENSIONS}
          />
          <SelectFilter name="tag" label="Tag" unset="Any or none" options={tags} />
          {tag && <TextFilter name="tag_value" />}
        </Group>
        <Group gap="xs">
          {['department', ...DIMENSIONS].map((name) => (
            <TextFilter key={name} name={name} placeholder="All" />
          ))}
        </Group>
      </Panel>
      <Panel title="Spend by day">
        <SpendChart by={by} filter={filter} />
      </Panel>
      <Panel
        title="Totals"
        hint={report.data && `${usd(report.data.total.cost_usd)} for ${counted(report.data.total.calls, 'call')}`}
      >
        <Loaded query={report}>
          {({ data, total, has_more: hasMore }) => (
            <>
              <DataTable
                label="Usage"
                rows={data}
                empty="No calls match."
                columns={[
                  {
                    title: words(by),
                    cell: ({ group }) => <span className="prose">{Object.values(group)[0] || '(none)'}</span>,
                  },
                  { title: 'Calls', right: true, cell: (row) => count(row.calls) },
                  { title: 'Failed', right: true, minor: true, cell: (row) => count(row.failures) },
                  { title: 'Tokens in', right: true, minor: true, cell: (row) => count(row.input_tokens) },
                  { title: 'Tokens out', right: true, minor: true, cell: (row) => count(row.output_tokens) },
                  { title: 'Saved', right: true, minor: true, cell: (row) => <Money value={row.saved_usd} /> },
                  {
                    title: 'Share',
                    right: true,
                    minor: true,
                    cell: (row) => `${((100 * Number(row.cost_usd)) / (Number(total.cost_usd) || 1)).toFixed(1)}%`,
                  },
                  { title: 'Cost', right: true, cell: (row) => <Money value={row.cost_usd} /> },
                ]}
              />
              {hasMore && <Hint>These are the 200 dearest. The total covers all.</Hint>}
            </>
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}
