import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, LIVE, type Schemas } from '../../api';
import { count, dateTime, duration, words } from '../../format';
import { Action, FormDialog } from '../../forms/changes';
import type { Writer } from '../../forms/writing';
import { Hint, Loaded, Page, Panel } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { Status } from '../../parts/tag';
import { RateLimits } from './rate-limits';

export function Queues(): ReactNode {
  const queues = api.useQuery('get', '/admin/v1/queues', {}, LIVE);
  const status = api.useQuery('get', '/admin/v1/status', {}, LIVE);
  const outages = api.useQuery('get', '/admin/v1/outages', {}, LIVE).data?.data ?? [];
  const toggle = (writer: Writer, { id: pool, paused }: Schemas['Queue']): Promise<unknown> =>
    writer.POST(paused ? '/admin/v1/queues/{pool}/resume' : '/admin/v1/queues/{pool}/pause', {
      params: { path: { pool } },
    });
  return (
    <Page title="Queues">
      {outages.length > 0 && (
        <Panel title="Outages" hint="Their work waits, and resumes when a probe succeeds.">
          <DataTable
            label="Outages"
            rows={outages}
            empty=""
            columns={[
              {
                title: 'Of',
                cell: (outage) => (
                  <span className="prose">
                    {outage.id}
                    <Hint>Since {dateTime(outage.since)}</Hint>
                  </span>
                ),
              },
              { title: 'Cause', cell: (outage) => <span className="prose">{outage.message}</span> },
            ]}
          />
        </Panel>
      )}
      <Panel title="Pools">
        <Loaded query={queues}>
          {({ data }) => (
            <DataTable
              label="Pools"
              rows={data}
              empty=""
              columns={[
                {
                  title: 'Pool',
                  cell: (queue) => (
                    <>
                      {words(queue.id)} {queue.paused && <Status value="paused" />}
                    </>
                  ),
                },
                { title: 'Running', right: true, cell: (queue) => count(queue.running) },
                { title: 'Ready', right: true, cell: (queue) => count(queue.ready) },
                {
                  title: 'Oldest',
                  right: true,
                  minor: true,
                  cell: (queue) => (queue.ready ? duration(queue.oldest_ready_seconds) : '–'),
                },
                { title: 'Scheduled', right: true, minor: true, cell: (queue) => count(queue.scheduled) },
                { title: 'Throttled', right: true, cell: (queue) => count(queue.throttled) },
                {
                  title: 'Waiting for budget',
                  right: true,
                  minor: true,
                  cell: (queue) => count(queue.waiting_for_budget),
                },
                { title: 'Away', right: true, minor: true, cell: (queue) => count(queue.away) },
                { title: 'Paused', right: true, minor: true, cell: (queue) => count(queue.halted) },
                {
                  title: 'Action',
                  right: true,
                  cell: (queue) =>
                    queue.paused ? (
                      <Action
                        label="Resume"
                        send={(writer) => toggle(writer, queue)}
                        done={`The ${queue.id} pool runs again.`}
                      />
                    ) : (
                      <FormDialog
                        label="Pause"
                        title={`Pause the ${queue.id} pool?`}
                        submit="Pause the pool"
                        grave
                        send={(writer) => toggle(writer, queue)}
                        done={`The ${queue.id} pool is paused.`}
                      >
                        <Text size="sm">
                          No job of this pool starts, in any department, until you resume it. New ones are still
                          accepted, and wait.
                          {queue.id === 'realtime' && ' Every caller who waits for an answer will time out.'}
                        </Text>
                      </FormDialog>
                    ),
                },
              ]}
            />
          )}
        </Loaded>
      </Panel>
      <Panel title="Workers">
        <Loaded query={status}>
          {({ workers }) => (
            <DataTable
              label="Workers"
              rows={workers}
              empty="No worker is alive, so nothing will run."
              columns={[
                { title: 'Host', cell: (worker) => worker.host },
                { title: 'Pools', cell: (worker) => worker.pools.join(', ') },
                {
                  title: 'Calls',
                  right: true,
                  cell: (worker) => `${worker.calls} of ${worker.concurrency * worker.pools.length}`,
                },
              ]}
            />
          )}
        </Loaded>
      </Panel>
      <RateLimits />
    </Page>
  );
}
