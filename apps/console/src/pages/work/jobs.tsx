import { Box, Button, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, KEEP_LAST, LIVE, type Schemas, withQuery } from '../../api';
import { count, dateTime, shortId } from '../../format';
import { Download, SMALL } from '../../parts/actions';
import { DayFilters, FilterBar, SelectFilter, SpendFilters, TextFilter, useFilters } from '../../parts/filters';
import { Hint, Money, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { waitingText } from '../../parts/waiting-note';
import { tokensOf, USER_AND_MODEL_COLUMNS } from './job-columns';
import { JobDrawer, JobLink } from './job-drawer';

const STATUSES: Schemas['JobSummary']['status'][] = [
  'queued',
  'waiting_for_budget',
  'running',
  'succeeded',
  'failed',
  'dead_lettered',
  'cancelled',
  'expired',
];

export function Jobs(): ReactNode {
  const [
    {
      status,
      department,
      user,
      key,
      model,
      route,
      tag,
      tag_value: tagValue,
      from,
      to,
      min_cost_usd: least,
      sort,
      batch_id: batchId,
    },
    setFilter,
  ] = useFilters();
  const filter = {
    ...{ department, user, key, model, route, tag, tag_value: tagValue, from, to, batch_id: batchId },
    status: STATUSES.find((one) => one === status),
    min_cost_usd: least?.replace(',', '.'),
    sort: sort === 'cost' ? ('cost' as const) : undefined,
  };
  const paging = usePaging(filter);
  // A search that may read every job is not repeated as often as the newest jobs are.
  const isSearch = [key, model, route, tag, from, to, least, sort].some(Boolean);
  const query = api.useQuery(
    'get',
    '/admin/v1/jobs',
    { params: { query: { ...filter, ...paging.query } } },
    { ...(!isSearch && LIVE), ...KEEP_LAST },
  );
  return (
    <Page
      title="Jobs"
      hint="Every call is a job. A batch's lines are listed when you search or sort, or come from their batch."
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
          <SelectFilter name="status" unset="Any" options={STATUSES} />
          <TextFilter name="min_cost_usd" label="Costing at least" leftSection="$" inputMode="decimal" />
          <SpendFilters />
          <TextFilter name="job" label="Open a job by its id" placeholder="job_…" defaultValue="" />
        </FilterBar>
        {batchId && (
          <Group gap="xs">
            <Text size="sm">These are the lines of the batch {shortId(batchId)}.</Text>
            <Button {...SMALL} onClick={() => setFilter('batch_id', undefined)}>
              Show all jobs
            </Button>
          </Group>
        )}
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
                      <Hint>{waitingText(job.waiting)}</Hint>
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
    </Page>
  );
}
