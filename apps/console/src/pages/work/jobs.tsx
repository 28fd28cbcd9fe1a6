import { Box, Button, Group, NativeSelect, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Filters, useAddress } from '../../address';
import { api, LIVE, withQuery } from '../../api';
import { count, dateTime, savedIn, shortId, usd, withTimes, words } from '../../format';
import type { paths } from '../../generated/api';
import { AMOUNT } from '../../inputs/parsing';
import { Download, SMALL } from '../../parts/actions';
import { DayFilters, FilterBar, SelectFilter, SpendFilters, TextFilter } from '../../parts/filters';
import { Hint, Loaded, Money, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { tokensOf, USER_AND_MODEL_COLUMNS } from './job-columns';
import { JobDrawer, JobLink } from './job-drawer';
import { RequestDrawer } from './request-drawer';

type Filter = NonNullable<paths['/admin/v1/jobs/totals']['get']['parameters']['query']>;

const STATUSES = ['queued', 'waiting_for_budget', 'running', 'succeeded', 'dead_lettered', 'cancelled', 'expired'];
const KINDS = {
  failed: 'Failed, in any way',
  waiting: 'Waiting, for anything',
  failed_attempts: 'With a failed call',
  savings: 'With a saving',
};

function StatusFilter(): ReactNode {
  const { filters, filter } = useAddress();
  const data = [
    { value: '', label: 'Any' },
    ...Object.entries(KINDS).map(([value, label]) => ({ value, label })),
    ...STATUSES.map((value) => ({ value, label: words(value) })),
  ];
  const choose = (value: string): void =>
    filter(value in KINDS ? { only: value, status: undefined } : { only: undefined, status: value });
  return (
    <NativeSelect
      size="xs"
      label="Status"
      data={data}
      value={filters.only ?? filters.status ?? ''}
      onChange={({ target }) => choose(target.value)}
    />
  );
}

function Totals({ filter }: { filter: Filter }): ReactNode {
  const query = api.useQuery(
    'get',
    '/admin/v1/jobs/totals',
    { params: { query: filter } },
    { refetchInterval: 30_000 },
  );
  return (
    <Loaded query={query}>
      {(total) => {
        const savings = { 'By the cache': usd(total.saved_usd), 'By the economy lane': usd(total.economy_saved_usd) };
        const figures = {
          ...{ Jobs: count(total.jobs), Calls: count(total.calls), 'Failed calls': count(total.failures) },
          ...{ 'Tokens in': count(total.input_tokens), 'Tokens out': count(total.output_tokens) },
          ...{ Saved: usd(savedIn(total)), ...(filter.only === 'savings' && savings), Cost: usd(total.cost_usd) },
        };
        const notes = [
          total.has_more && 'Too many jobs match to add them all up. Choose fewer days, or see Usage.',
          filter.model && `Only the calls to ${filter.model} count.`,
          filter.only === 'waiting' &&
            "A large batch's later lines become jobs only as their turn nears, and are not yet here.",
        ];
        return (
          <div role="group" aria-label="Total">
            <Group component="dl" m={0} gap="4px 28px">
              {Object.entries(figures).map(([name, value]) => (
                <div key={name}>
                  <Box component="dt" fz="xs" c="dimmed">
                    {name}
                  </Box>
                  <Box component="dd" m={0} fw={600} className="figure">
                    {total.has_more && '≥ '}
                    {value}
                  </Box>
                </div>
              ))}
            </Group>
            <Hint>{notes.filter(Boolean).join(' ')}</Hint>
          </div>
        );
      }}
    </Loaded>
  );
}

export function Jobs(): ReactNode {
  const { filters, filter: narrow, show } = useAddress();
  const { department, user, key, model, route, tag, from, to, sort, batch_id: batchId, min_cost_usd: least } = filters;
  // A link may still say "failed", by which people mean dead letters too.
  const state = filters.status === 'failed' ? { only: 'failed' } : { only: filters.only, status: filters.status };
  const search = { key, model, route, tag, tag_value: filters.tag_value, from, to, min_cost_usd: least, sort };
  const filter = { ...search, ...state, department, user, batch_id: batchId } as Filter & Filters;
  const paging = usePaging();
  // A search that may read every job is not repeated as often as the newest jobs are.
  const isSearch = [...Object.values(search), state.only].some(Boolean);
  const query = api.useQuery(
    'get',
    '/admin/v1/jobs',
    { params: { query: { ...filter, ...paging.query } } },
    isSearch ? {} : LIVE,
  );
  return (
    <Page
      title="Jobs"
      hint="Every call is a job. A batch's lines are always in the total, and are listed when you search or sort."
      actions={<Download path={withQuery('/admin/v1/jobs/export', filter)}>Export this view</Download>}
    >
      <Panel>
        <FilterBar>
          <DayFilters from={from} to={to} isOptional />
          <SelectFilter
            name="sort"
            label="Order"
            unset="Newest first"
            options={['cost']}
            labels={{ cost: 'Dearest first' }}
          />
          <StatusFilter />
          <TextFilter
            name="min_cost_usd"
            label="Costing at least"
            leftSection="$"
            inputMode="decimal"
            reading={AMOUNT}
          />
          <SpendFilters />
          <TextInput
            size="xs"
            label="Find a request by any id"
            placeholder="Paste it, then Enter"
            onKeyDown={({ key: pressed, currentTarget }) =>
              pressed === 'Enter' && show({ request: [currentTarget.value.trim()] }, { isStep: true })
            }
          />
        </FilterBar>
        {batchId && (
          <Group gap="xs">
            <Text size="sm">These are the lines of the batch {shortId(batchId)}.</Text>
            <Button {...SMALL} onClick={() => narrow({ batch_id: undefined })}>
              Show all jobs
            </Button>
          </Group>
        )}
        <Totals filter={filter} />
        <PagedTable
          label="Jobs"
          query={query}
          paging={paging}
          empty="No jobs match."
          columns={[
            {
              title: 'Job',
              cell: (job) => (
                <>
                  <JobLink id={job.id} />
                  <Hint>{dateTime(job.created_at)}</Hint>
                </>
              ),
            },
            {
              title: 'Status',
              cell: (job) => (
                <>
                  <Status value={job.cached ? 'from_cache' : job.status} />
                  {job.waiting && job.status !== 'running' && (
                    <Box maw={230}>
                      <Hint>{withTimes(job.waiting.message)}</Hint>
                    </Box>
                  )}
                </>
              ),
            },
            ...USER_AND_MODEL_COLUMNS,
            { title: 'Key', minor: true, cell: (job) => <span className="figure">{job.key_name}</span> },
            {
              title: 'Tokens',
              right: true,
              minor: true,
              cell: (job) => count(tokensOf(job, 'prompt_tokens') + tokensOf(job, 'completion_tokens')),
            },
            { title: 'Cost', right: true, cell: (job) => <Money value={job.cost_usd} /> },
          ]}
        />
      </Panel>
      <JobDrawer />
      <RequestDrawer />
    </Page>
  );
}
