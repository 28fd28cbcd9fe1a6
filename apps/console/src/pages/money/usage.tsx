import { Anchor, Button, NativeSelect, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { api, KEEP_LAST, ROOT, withQuery } from '../../api';
import { count, counted, usd, words } from '../../format';
import { Dialog, Download } from '../../parts/actions';
import { DayFilters, FilterBar, type Filters, SelectFilter, SpendFilters, useFilters } from '../../parts/filters';
import { Hint, Loaded, Money, Page, Panel } from '../../parts/layout';
import { HourlyChart, SpendChart } from '../../parts/spend-chart';
import { DataTable } from '../../parts/table';
import { useSession } from '../../session';

const DIMENSIONS = ['user', 'key', 'model', 'route', 'day'];
const HOURLY_UP_TO_DAYS = 3;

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
  const { today, may } = useSession();
  const navigate = useNavigate();
  const [filters, , step] = useFilters();
  const { from = `${today.slice(0, 7)}-01`, to = today, department, user, key, model, route, tag } = filters;
  const usual = may('finance', 'manager') ? 'department' : 'key';
  const by = filters.by === 'tag_value' && !tag ? usual : (filters.by ?? usual);
  const filter = { from, to, department, user, key, model, route, tag, tag_value: tag && filters.tag_value };
  const report = api.useQuery(
    'get',
    '/admin/v1/usage',
    { params: { query: { ...filter, group_by: by, limit: 200 } } },
    KEEP_LAST,
  );
  const tags = api.useQuery('get', '/admin/v1/usage/tags').data?.data ?? [];
  const callsOf = (narrower: Filters): string => withQuery('/jobs', { ...filter, ...narrower, sort: 'cost' });
  const ofDay = (date: string): Filters => ({ from: date, to: date, by: may('finance', 'manager') ? 'user' : by });
  // A day or a department leads to its people, and anything else to its dearest calls.
  const nextFrom = (value: string): string =>
    by === 'day' || by === 'department'
      ? withQuery('/usage', { ...filter, ...(by === 'day' ? ofDay(value) : { department: value, by: 'user' }) })
      : callsOf({ [by]: value });
  const isHourly = Date.parse(to) - Date.parse(from) < HOURLY_UP_TO_DAYS * 86_400_000;
  return (
    <Page
      title="Usage"
      actions={
        <>
          <Download path={withQuery('/admin/v1/usage/export', { ...filter, group_by: by })}>Export this view</Download>
          <Dialog label="Chargeback CSV" title="Monthly chargeback">
            {() => <Chargeback tags={tags} />}
          </Dialog>
        </>
      }
    >
      <Panel>
        <FilterBar>
          <DayFilters from={from} to={to} />
          <SelectFilter
            name="by"
            label="Group by"
            unset={words(usual)}
            options={(tag ? [...DIMENSIONS, 'tag_value'] : DIMENSIONS).filter((name) => name !== usual)}
          />
          <SpendFilters />
        </FilterBar>
      </Panel>
      {isHourly ? (
        <Panel title="Spend by hour" hint="Click an hour to see its dearest calls.">
          <HourlyChart
            filter={filter}
            onHour={(hour) =>
              void navigate(callsOf({ from: hour, to: new Date(Date.parse(hour) + 3_600_000).toISOString() }))
            }
          />
        </Panel>
      ) : (
        <Panel title="Spend by day" hint="Click a day to see its hours, and who spent.">
          <SpendChart by={by === 'day' ? usual : by} filter={filter} onDay={(date) => step(ofDay(date))} />
        </Panel>
      )}
      <Panel
        title="Totals"
        hint={report.data && `${usd(report.data.total.cost_usd)} for ${counted(report.data.total.calls, 'call')}`}
      >
        <Loaded query={report}>
          {({ data, total, key_names: keyNames, has_more: hasMore }) => (
            <>
              <DataTable
                label="Usage"
                rows={data}
                empty="No calls match."
                columns={[
                  {
                    title: words(by),
                    cell: ({ group }) => {
                      const [value] = Object.values(group);
                      return value ? (
                        <Anchor component={Link} to={nextFrom(value)} size="sm" className="prose">
                          {keyNames[value] ?? value}
                        </Anchor>
                      ) : (
                        '(none)'
                      );
                    },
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
