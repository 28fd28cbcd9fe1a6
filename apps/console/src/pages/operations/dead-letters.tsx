import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byId, client, KEEP_LAST, LIVE } from '../../api';
import { dateTime } from '../../format';
import { Action, Actions, FormDialog } from '../../parts/actions';
import { FilterBar, PickFilter, TextFilter, useFilters } from '../../parts/filters';
import { Hint, Page, Panel } from '../../parts/layout';
import { ModelSelect } from '../../parts/model-inputs';
import { PagedTable, usePaging } from '../../parts/table';
import { useSession } from '../../session';
import { USER_AND_MODEL_COLUMNS } from '../work/job-columns';
import { JobDrawer, JobLink } from '../work/job-drawer';

export function DeadLetters(): ReactNode {
  const [{ cause, model, department }] = useFilters();
  const filter = { cause, model, department };
  const paging = usePaging(filter);
  const query = api.useQuery(
    'get',
    '/admin/v1/dead-letters',
    { params: { query: { ...filter, ...paging.query } } },
    { ...LIVE, ...KEEP_LAST },
  );
  const bulk = useSession().may() && !!query.data?.data.length && (
    <>
      <FormDialog
        label="Discard all"
        title="Discard all that match the filters?"
        grave
        run={() => client.POST('/admin/v1/dead-letters/discard', { body: { filter } })}
      >
        <Text size="sm">They leave this list. Their owners can still see how they ended.</Text>
      </FormDialog>
      <FormDialog
        label="Replay all"
        title="Replay all that match the filters"
        run={(values) => client.POST('/admin/v1/dead-letters/replay', { body: { filter, model: values.model } })}
      >
        <ModelSelect name="model" withRoutes clearable label="On another route or model (optional)" />
      </FormDialog>
    </>
  );
  return (
    <Page title="Dead letters" hint="Jobs that used up their attempts. A replayed job keeps its id." actions={bulk}>
      <Panel>
        <FilterBar>
          <TextFilter name="cause" placeholder="Such as upstream_error" />
          <TextFilter name="model" placeholder="All" />
          <PickFilter kind="department" />
        </FilterBar>
        <PagedTable
          label="Dead letters"
          query={query}
          paging={paging}
          empty="There are no dead letters."
          columns={[
            {
              title: 'Job',
              cell: (job) => (
                <>
                  <JobLink id={job.id} />
                  <Hint>{dateTime(job.finished_at ?? job.created_at)}</Hint>
                </>
              ),
            },
            {
              title: 'Cause',
              cell: ({ error }) => (
                <span className="prose">
                  {error?.code.replaceAll('_', '_\u200b')}
                  <Hint>{error?.message.slice(0, 160)}</Hint>
                </span>
              ),
            },
            ...USER_AND_MODEL_COLUMNS,
            {
              title: 'Actions',
              right: true,
              cell: ({ id }) => (
                <Actions>
                  <Action
                    label="Replay"
                    run={() => client.POST('/admin/v1/dead-letters/{id}/replay', { ...byId(id), body: {} })}
                  />
                  <Action label="Discard" run={() => client.DELETE('/admin/v1/dead-letters/{id}', byId(id))} />
                </Actions>
              ),
            },
          ]}
        />
      </Panel>
      <JobDrawer />
    </Page>
  );
}
