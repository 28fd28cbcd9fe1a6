import { Checkbox, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byId, client, KEEP_LAST, LIVE, type Schemas } from '../../api';
import { counted, dateTime } from '../../format';
import { Action, Actions, FormDialog, type Values } from '../../parts/actions';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';

const KINDS = [
  ['budget.*', 'A budget reaches a threshold'],
  ['batch.*', 'A batch ends'],
  ['job.dead_lettered', 'A job uses up its attempts'],
  ['job.*', 'Any job or call ends'],
] as const;

async function create({ url = '', slack, ...ticked }: Values): Promise<unknown> {
  const events = KINDS.map(([event]) => event).filter((event) => ticked[event]);
  return (await client.POST('/admin/v1/webhooks', { body: { url, events, format: slack ? 'slack' : undefined } })).data
    ?.secret;
}

function WebhookActions({ id, disabled }: Schemas['Webhook']): ReactNode {
  return (
    <Actions>
      {disabled ? (
        <Action label="Enable" run={() => client.POST('/admin/v1/webhooks/{id}/enable', byId(id))} />
      ) : (
        <Action label="Test" run={() => client.POST('/admin/v1/webhooks/{id}/test', byId(id))} />
      )}
      <FormDialog
        label="Rotate"
        title="Rotate the secret"
        run={async () => (await client.POST('/admin/v1/webhooks/{id}/rotate', { ...byId(id), body: {} })).data?.secret}
      >
        <Text size="sm">The old secret goes on signing too for a day.</Text>
      </FormDialog>
      <FormDialog
        label="Remove"
        title="Remove this webhook?"
        grave
        run={() => client.DELETE('/admin/v1/webhooks/{id}', byId(id))}
      >
        <Text size="sm">Deliveries that are pending will not be sent.</Text>
      </FormDialog>
    </Actions>
  );
}

function Deliveries(): ReactNode {
  const paging = usePaging();
  const query = api.useQuery(
    'get',
    '/admin/v1/webhooks/deliveries',
    { params: { query: paging.query } },
    { ...LIVE, ...KEEP_LAST },
  );
  return (
    <Panel title="Deliveries">
      <PagedTable
        label="Deliveries"
        query={query}
        paging={paging}
        empty="Nothing has been sent yet."
        columns={[
          {
            title: 'Event',
            cell: (delivery) => (
              <span className="prose">
                {delivery.event_type}
                <Hint>{dateTime(delivery.created_at)}</Hint>
              </span>
            ),
          },
          { title: 'To', minor: true, cell: ({ url }) => new URL(url).host },
          {
            title: 'Status',
            cell: ({ status, tries }) => (
              <>
                <Status value={status} />
                <Hint>{tries.at(-1)?.error}</Hint>
              </>
            ),
          },
          {
            title: 'Tries',
            minor: true,
            cell: ({ tries, next_try_at: next }) => (
              <>
                {counted(tries.length, 'try', 'tries')}
                <Hint>{next && `Next ${dateTime(next)}`}</Hint>
              </>
            ),
          },
          {
            title: 'Action',
            right: true,
            cell: ({ id }) => (
              <Action
                label="Send again"
                run={() => client.POST('/admin/v1/webhooks/deliveries/{id}/redeliver', byId(id))}
              />
            ),
          },
        ]}
      />
    </Panel>
  );
}

export function Webhooks(): ReactNode {
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/webhooks', { params: { query: paging.query } }, KEEP_LAST);
  const form = (
    <FormDialog label="New webhook" title="New webhook" primary submit="Create" run={create}>
      <TextInput name="url" type="url" label="URL" required />
      {KINDS.map(([event, label]) => (
        <Checkbox key={event} name={event} label={label} defaultChecked={event === 'budget.*'} />
      ))}
      <Checkbox name="slack" mt="xs" label="Send as Slack-style messages" />
    </FormDialog>
  );
  return (
    <Page title="Webhooks" actions={form}>
      <Panel title="Receivers">
        <PagedTable
          label="Receivers"
          query={query}
          paging={paging}
          empty="Add a receiver to hear when a budget runs low."
          columns={[
            {
              title: 'URL',
              cell: ({ url, events }) => (
                <span className="prose">
                  {url}
                  <Hint>{events.join(', ')}</Hint>
                </span>
              ),
            },
            { title: 'Owner', minor: true, cell: ({ user }) => user ?? 'Admins' },
            {
              title: 'Status',
              minor: true,
              cell: ({ disabled }) => <Status value={disabled ? 'disabled' : 'active'} />,
            },
            { title: 'Actions', right: true, cell: (webhook) => <WebhookActions {...webhook} /> },
          ]}
        />
      </Panel>
      <Deliveries />
    </Page>
  );
}
