import { Group } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, KEEP_LAST, LIVE, type Schemas } from '../../api';
import { dateTime, words } from '../../format';
import { SelectFilter, TextFilter, useFilters } from '../../parts/inputs';
import { Hint, Money, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { USER_AND_MODEL_COLUMNS } from './job-columns';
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
  const [{ status, department, user, batch_id: batchId }] = useFilters();
  const filter = { status: STATUSES.find((one) => one === status), department, user, batch_id: batchId };
  const paging = usePaging(filter);
  const query = api.useQuery(
    'get',
    '/admin/v1/jobs',
    { params: { query: { ...filter, ...paging.query } } },
    { ...LIVE, ...KEEP_LAST },
  );
  return (
    <Page title="Jobs" hint="Every call is a job. A batch's lines are listed when you name the batch.">
      <Panel>
        <Group gap="xs">
          <SelectFilter name="status" unset="Any" options={STATUSES} />
          <TextFilter name="department" placeholder="All" />
          <TextFilter name="user" placeholder="All" />
          <TextFilter name="batch_id" label="Batch" placeholder="batch_…" />
          <TextFilter name="job" label="Open a job by its id" placeholder="job_…" defaultValue="" />
        </Group>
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
                  {job.waiting && job.status !== 'running' && <Hint>{words(job.waiting.reason)}</Hint>}
                </>
              ),
            },
            ...USER_AND_MODEL_COLUMNS,
            { title: 'Pool', minor: true, cell: (job) => job.priority },
            { title: 'Attempts', right: true, minor: true, cell: (job) => job.attempts.at(-1)?.number ?? 0 },
            { title: 'Cost', right: true, cell: (job) => <Money value={job.cost_usd} /> },
          ]}
        />
      </Panel>
      <JobDrawer />
    </Page>
  );
}
