import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { api, LIVE } from '../../api';
import { dateTime, shortId } from '../../format';
import { SelectFilter } from '../../parts/filters';
import { Hint, Money, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Run } from './run';
import { RunStatus } from './troubles';
import { useAddress } from '../../address';

const STATUSES = [
  'waiting_for_input',
  'waiting_for_budget',
  'running',
  'paused',
  'succeeded',
  'failed',
  'cancelled',
] as const;

function RunList({ status }: { status: (typeof STATUSES)[number] | undefined }): ReactNode {
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/runs', { params: { query: { ...paging.query, status } } }, LIVE);
  return (
    <Page title="Workflow runs" actions={<SelectFilter name="status" options={[...STATUSES]} unset="Any" />}>
      <Panel>
        <PagedTable
          label="Runs"
          query={query}
          paging={paging}
          empty={
            status ? 'No run has this status.' : 'No runs yet. Start one with “sluice workflow run”, or POST /v1/runs.'
          }
          columns={[
            {
              title: 'Run',
              cell: (run) => (
                <>
                  <Anchor component={Link} to={`/runs?run=${run.id}`} size="sm" fw={500}>
                    {run.workflow ?? shortId(run.id)}
                  </Anchor>
                  <Hint>{dateTime(run.created_at)}</Hint>
                </>
              ),
            },
            { title: 'Status', cell: (run) => <RunStatus run={run} /> },
            { title: 'User', minor: true, cell: (run) => run.user },
            {
              title: 'Steps done',
              right: true,
              minor: true,
              cell: ({ steps }) =>
                `${Object.values(steps).filter((step) => step.status === 'succeeded' || step.status === 'skipped').length} of ${Object.keys(steps).length}`,
            },
            { title: 'Cost', right: true, cell: (run) => <Money value={run.cost_usd} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}

export function Runs(): ReactNode {
  const { run: id, status } = useAddress().filters;
  return id ? <Run key={id} id={id} /> : <RunList status={STATUSES.find((known) => known === status)} />;
}
