import { NativeSelect, Text, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { api, client, LIVE, type Schemas } from '../../api';
import { count, dateTime, duration, words } from '../../format';
import { Action, FormDialog, type Values } from '../../parts/actions';
import { Hint, Loaded, Page, Panel } from '../../parts/layout';
import { ModelSelect } from '../../parts/model-inputs';
import { type Kind, Picker, useOptions } from '../../parts/picker';
import { DataTable } from '../../parts/table';
import { Status } from '../../parts/tag';

const LIMIT = '/admin/v1/rate-limits/{scope}/{subject}';
const AMOUNTS = ['requests_per_minute', 'tokens_per_minute', 'max_concurrent'] as const;

function describeLimit(limit: Schemas['RateLimit']): string {
  const parts = [
    limit.requests_per_minute && `${count(limit.requests_per_minute)} requests a minute`,
    limit.tokens_per_minute && `${count(limit.tokens_per_minute)} tokens a minute`,
    limit.max_concurrent && `${count(limit.max_concurrent)} at once`,
    limit.learned_requests_per_minute && `paced to ${count(limit.learned_requests_per_minute)} a minute after 429s`,
  ];
  return parts.filter(Boolean).join(', ') || 'No longer paced';
}

function putLimit({ scope, subject = '', ...values }: Values): Promise<unknown> {
  const body = Object.fromEntries(
    AMOUNTS.map((name) => [name, values[name] === undefined ? undefined : Number(values[name])]),
  );
  return client.PUT(LIMIT, { params: { path: { scope: scope as Schemas['RateLimit']['scope'], subject } }, body });
}

function LimitSubject(): ReactNode {
  const [scope, setScope] = useState('upstream');
  const upstreams = api.useQuery('get', '/admin/v1/upstreams').data?.data.map(({ id }) => id);
  const scopes = ['upstream', 'model', 'department', 'user', 'key'].map((value) => ({ value, label: words(value) }));
  const field = { name: 'subject', label: words(scope), required: true };
  return (
    <>
      <NativeSelect
        name="scope"
        label="For"
        data={scopes}
        value={scope}
        onChange={(event) => setScope(event.currentTarget.value)}
      />
      {scope === 'upstream' ? (
        <NativeSelect {...field} data={upstreams} />
      ) : scope === 'model' ? (
        <ModelSelect {...field} />
      ) : (
        <Picker key={scope} {...field} kind={scope as Kind} />
      )}
    </>
  );
}

function RateLimits(): ReactNode {
  const keys = useOptions('key');
  const query = api.useQuery('get', '/admin/v1/rate-limits', { params: { query: { limit: 1000 } } }, LIVE);
  const form = (
    <FormDialog label="Set a limit" title="Set a rate limit" submit="Save" run={putLimit}>
      <LimitSubject />
      {AMOUNTS.map((name) => (
        <TextInput key={name} name={name} type="number" min={1} label={words(name)} />
      ))}
    </FormDialog>
  );
  return (
    <Panel title="Rate limits" hint="Work over a limit waits, across all workers." actions={form}>
      <Loaded query={query}>
        {({ data }) => (
          <DataTable
            label="Rate limits"
            rows={data}
            empty="No limits are set."
            columns={[
              {
                title: 'For',
                cell: ({ scope, subject }) => (
                  <span className="prose">
                    {(scope === 'key' && keys?.find(({ value }) => value === subject)?.label) || subject}
                    <Hint>{scope}</Hint>
                  </span>
                ),
              },
              { title: 'Limit', cell: describeLimit },
              {
                title: 'Now',
                minor: true,
                cell: (limit) => <Status value={limit.has_waiting_jobs ? 'jobs_waiting' : 'clear'} />,
              },
              {
                title: 'Action',
                right: true,
                cell: ({ scope, subject }) => (
                  <Action label="Remove" run={() => client.DELETE(LIMIT, { params: { path: { scope, subject } } })} />
                ),
              },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function Queues(): ReactNode {
  const queues = api.useQuery('get', '/admin/v1/queues', {}, LIVE);
  const status = api.useQuery('get', '/admin/v1/status', {}, LIVE);
  const outages = api.useQuery('get', '/admin/v1/outages', {}, LIVE).data?.data ?? [];
  const toggle = ({ id: pool, paused }: Schemas['Queue']): Promise<unknown> =>
    client.POST(paused ? '/admin/v1/queues/{pool}/resume' : '/admin/v1/queues/{pool}/pause', {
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
                      <Action label="Resume" run={() => toggle(queue)} />
                    ) : (
                      <FormDialog
                        label="Pause"
                        title={`Pause the ${queue.id} pool?`}
                        submit="Pause the pool"
                        grave
                        run={() => toggle(queue)}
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
