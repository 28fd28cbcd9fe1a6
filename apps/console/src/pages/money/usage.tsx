import { Anchor, Group, NativeSelect, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { Link, useNavigate } from 'react-router';
import { type Filters, useAddress } from '../../address';
import { api, type Schemas, withQuery } from '../../api';
import { count, day, savedIn, usd, words } from '../../format';
import { Dialog } from '../../forms/dialog';
import { Download } from '../../parts/actions';
import { CallsLink, callsOf } from '../../parts/calls-link';
import { DayFilters, FilterBar, SelectFilter, SpendFilters } from '../../parts/filters';
import { Hint, Loaded, Page, Panel } from '../../parts/layout';
import { HourlyChart, SpendChart } from '../../parts/spend-chart';
import { type Column, DataTable } from '../../parts/table';
import { useSession } from '../../session';
import { monthsUpTo } from './statement';

const DIMENSIONS = ['user', 'key', 'model', 'route', 'day'];
const HOURLY_UP_TO_DAYS = 3;
const NONE = '(none)';

/** The total has no value. */
type Row = Schemas['Usage']['total'] & { value?: string; calledBy: Filters };

function figure(
  title: string,
  text: (row: Row) => string,
  { only, minor = true }: { only?: string; minor?: boolean } = {},
): Column<Row> {
  const cell = (row: Row): ReactNode => (
    <CallsLink filter={{ ...row.calledBy, only }} figure={title}>
      {text(row)}
    </CallsLink>
  );
  return { title, right: true, minor, cell };
}

const FIGURES = [
  figure('Calls', (row) => count(row.calls), { minor: false }),
  figure('Failed calls', (row) => count(row.failures), { only: 'failed_attempts' }),
  figure('Tokens in', (row) => count(row.input_tokens)),
  figure('Tokens out', (row) => count(row.output_tokens)),
  figure('Saved', (row) => usd(savedIn(row)), { only: 'savings' }),
  figure('Cost', (row) => usd(row.cost_usd), { minor: false }),
];

function Chargeback(): ReactNode {
  const { today } = useSession();
  const tags = api.useQuery('get', '/admin/v1/usage/tags').data?.data ?? [];
  const [choice, setChoice] = useState({ month: today.slice(0, 7), tag: '' });
  return (
    <Stack gap="sm">
      <NativeSelect
        label="Month"
        description="One row for each user and model. The total equals the ledger's."
        data={monthsUpTo(today)}
        value={choice.month}
        onChange={({ target }) => setChoice({ ...choice, month: target.value })}
      />
      <NativeSelect
        label="Split by tag"
        data={[{ value: '', label: 'None' }, ...tags]}
        value={choice.tag}
        onChange={({ target }) => setChoice({ ...choice, tag: target.value })}
      />
      <Group justify="flex-end">
        <Download path={withQuery('/admin/v1/usage/chargeback', choice)}>Download</Download>
      </Group>
    </Stack>
  );
}

export function Usage(): ReactNode {
  const { today, may } = useSession();
  const navigate = useNavigate();
  const { filters, step } = useAddress();
  const { from = `${today.slice(0, 7)}-01`, to = today, department, user, key, model, route, tag } = filters;
  const usual = may('finance', 'manager') ? 'department' : 'key';
  const by = filters.by === 'tag_value' && !tag ? usual : (filters.by ?? usual);
  const filter = { from, to, department, user, key, model, route, tag, tag_value: tag && filters.tag_value };
  const report = api.useQuery('get', '/admin/v1/usage', { params: { query: { ...filter, group_by: by, limit: 200 } } });
  const narrowed = (value: string): Filters => ({
    ...filter,
    ...(by === 'day' ? { from: value, to: value } : { [by]: value }),
  });
  const ofDay = (date: string): Filters => ({ from: date, to: date, by: may('finance', 'manager') ? 'user' : by });
  // A day or a department leads to its people, and anything else to its dearest calls.
  const nextFrom = (value: string): string =>
    by === 'day' || by === 'department'
      ? withQuery('/usage', { ...filter, ...(by === 'day' ? ofDay(value) : { department: value, by: 'user' }) })
      : callsOf(narrowed(value));
  const isHourly = Date.parse(to) - Date.parse(from) < HOURLY_UP_TO_DAYS * 86_400_000;
  return (
    <Page
      title="Usage"
      actions={
        <>
          <Download path={withQuery('/admin/v1/usage/export', { ...filter, group_by: by })}>Export this view</Download>
          <Dialog label="Chargeback CSV" title="Monthly chargeback">
            {() => <Chargeback />}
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
              void navigate(
                callsOf({ ...filter, from: hour, to: new Date(Date.parse(hour) + 3_600_000).toISOString() }),
              )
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
        hint="Click a figure to see the calls behind it. Saved is by the cache and by the economy lane."
      >
        <Loaded query={report}>
          {({ data, total, key_names: keyNames, has_more: hasMore }) => {
            const rows = data.map((row): Row => {
              const value = Object.values(row.group)[0] || NONE;
              return { ...row, value, calledBy: narrowed(value) };
            });
            const name = ({ value }: Row): ReactNode =>
              value === undefined ? (
                <b>Total</b>
              ) : (
                <Anchor component={Link} to={nextFrom(value)} size="sm" className="prose">
                  {by === 'day' ? day(value) : (keyNames[value] ?? value)}
                </Anchor>
              );
            const share = (row: Row): string =>
              `${((100 * Number(row.cost_usd)) / (Number(total.cost_usd) || 1)).toFixed(1)}%`;
            return (
              <>
                <DataTable
                  label="Usage"
                  rows={rows.length === 0 ? [] : [...rows, { ...total, calledBy: filter }]}
                  empty="No calls match."
                  columns={[
                    { title: words(by), cell: name },
                    ...FIGURES,
                    { title: 'Share', right: true, minor: true, cell: share },
                  ]}
                />
                {hasMore && <Hint>These are the 200 dearest. The total covers all.</Hint>}
              </>
            );
          }}
        </Loaded>
      </Panel>
    </Page>
  );
}
