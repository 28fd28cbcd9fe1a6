import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Filters, useAddress } from '../../address';
import { answerOf, api, byId, client, LIVE, type Schemas } from '../../api';
import { counted, dateTime, shortId } from '../../format';
import { Action, FormDialog } from '../../forms/changes';
import { PickField } from '../../forms/picker-fields';
import { DEPARTMENTS, models } from '../../inputs/choices';
import { Actions } from '../../parts/actions';
import { FilterBar, PickFilter, TextFilter } from '../../parts/filters';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { useSession } from '../../session';
import { USER_AND_MODEL_COLUMNS } from '../work/job-columns';
import { JobDrawer, JobLink, Replay } from '../work/job-drawer';

type Count = Schemas['DeadLetterCount'];

function letters(count: number): string {
  return counted(count, 'dead letter');
}

/** Each acts on no more than it has counted, whatever dies while its dialog is open. */
function BulkActions({ filter }: { filter: Filters }): ReactNode {
  const read = (): Promise<{ data?: Count }> =>
    client.GET('/admin/v1/dead-letters/count', { params: { query: filter } });
  const selected = ({ ended_by: endedBy }: Count): { filter?: Filters; ids?: string[] } =>
    endedBy === null ? { ids: [] } : { filter: { ...filter, ended_by: endedBy } };
  const conditions = Object.entries(filter).flatMap(([name, value]) =>
    value === undefined ? [] : `the ${name} ${value}`,
  );
  const scope = ({ count }: Count): ReactNode => (
    <b>
      {letters(count)}, {conditions.length === 0 ? 'which is all that there are' : `with ${conditions.join(' and ')}`}
    </b>
  );
  return (
    <>
      <FormDialog
        label="Discard all"
        title="Discard dead letters?"
        submit="Discard them"
        grave
        read={read}
        send={(writer, _, seen) => answerOf(writer.POST('/admin/v1/dead-letters/discard', { body: selected(seen) }))}
        done={({ count }) => `Discarded ${letters(count)}.`}
      >
        {(seen) => (
          <Text size="sm">This takes {scope(seen)}, off the list. Their owners can still see how they ended.</Text>
        )}
      </FormDialog>
      <FormDialog
        label="Replay all"
        title="Replay dead letters"
        submit="Replay them"
        read={read}
        initial={() => ({ model: '' })}
        send={async (writer, { model }, seen) => {
          const { count, left } = await answerOf(
            writer.POST('/admin/v1/dead-letters/replay', { body: { ...selected(seen), model: model || undefined } }),
          );
          return {
            data: {
              count,
              warnings: left.map((reason) => `${letters(reason.count)} cannot run, and stayed. ${reason.message}`),
            },
          };
        }}
        done={({ data }) =>
          `Queued ${letters(data.count)} again. Any that is refused comes back here, with the reason.`
        }
      >
        {(seen) => (
          <>
            <Text size="sm">This runs {scope(seen)}, again at their owners' expense.</Text>
            <PickField
              name="model"
              source={models({ withRoutes: true })}
              label="On another route or model (optional)"
            />
          </>
        )}
      </FormDialog>
    </>
  );
}

export function DeadLetters(): ReactNode {
  const { cause, model, department } = useAddress().filters;
  const filter = { cause, model, department };
  const paging = usePaging();
  const query = api.useQuery(
    'get',
    '/admin/v1/dead-letters',
    { params: { query: { ...filter, ...paging.query } } },
    LIVE,
  );
  const bulk = useSession().may() && !!query.data?.data.length && <BulkActions filter={filter} />;
  return (
    <Page title="Dead letters" hint="Jobs that used up their attempts. A replayed job keeps its id." actions={bulk}>
      <Panel>
        <FilterBar>
          <TextFilter name="cause" placeholder="Such as upstream_error" />
          <PickFilter name="model" source={models({ withRoutes: true })} takesAnyText />
          <PickFilter name="department" source={DEPARTMENTS} />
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
                  <Replay id={id} />
                  <Action
                    label="Discard"
                    send={(writer) => writer.DELETE('/admin/v1/dead-letters/{id}', byId(id))}
                    done={`The job ${shortId(id)} is off the list.`}
                  />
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
