import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { answerOf, api, byId, client, LIVE, type Schemas } from '../../api';
import { counted, dateTime } from '../../format';
import { Action, FormDialog } from '../../forms/changes';
import { ChecksField, CheckField, TextField } from '../../forms/fields';
import { Actions, Copyable } from '../../parts/actions';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';

type Webhook = Schemas['Webhook'];

const WEBHOOK = '/admin/v1/webhooks/{id}';
const KINDS = {
  'budget.*': 'A budget reaches a threshold, or someone asks for more',
  'batch.*': 'A batch ends',
  'run.*': 'A workflow run ends, or waits for input',
  'trial.*': 'A trial ends',
  'upstream.*': "OpenRouter's bill differs, or its key runs low",
  'job.dead_lettered': 'A job uses up its attempts',
  'job.*': 'Any job or call ends',
};

interface Values {
  url: string;
  events: string[];
  isSlack: boolean;
}

function bodyOf({ url, events, isSlack }: Values): Schemas['WebhookInput'] {
  return { url, events, format: isSlack ? 'slack' : undefined } as Schemas['WebhookInput'];
}

/** `events` that were set through the API are offered too, so that saving keeps them. */
function WebhookFields({ events = [] }: { events?: string[] }): ReactNode {
  const labels = { ...Object.fromEntries(events.map((event) => [event, event])), ...KINDS };
  return (
    <>
      <TextField name="url" label="URL" inputMode="url" required />
      <ChecksField name="events" label="Send when" labels={labels} />
      <CheckField name="isSlack" mt="xs" label="Send as Slack-style messages" />
    </>
  );
}

function Secret({ secret }: { secret: string }): ReactNode {
  return <Copyable title="Copy its secret now. It will not be shown again." value={secret} />;
}

function WebhookActions({ id, url, disabled }: Webhook): ReactNode {
  const read = (): Promise<{ data?: Webhook }> => client.GET(WEBHOOK, byId(id));
  const { host } = new URL(url);
  return (
    <Actions>
      {disabled ? (
        <Action
          label="Enable"
          send={(writer) => writer.POST(`${WEBHOOK}/enable`, byId(id))}
          done="The webhook is enabled."
        />
      ) : (
        <Action
          label="Test"
          send={(writer) => writer.POST(`${WEBHOOK}/test`, byId(id))}
          done="A test is on its way. See Deliveries."
        />
      )}
      <FormDialog
        label="Edit"
        title={`The webhook to ${host}`}
        submit="Save"
        read={read}
        initial={(webhook): Values => ({
          url: webhook.url,
          events: webhook.events,
          isSlack: webhook.format === 'slack',
        })}
        send={(writer, values) =>
          writer.PATCH(WEBHOOK, {
            ...byId(id),
            body: { ...bodyOf(values), format: values.isSlack ? 'slack' : 'standard' },
          })
        }
        done="The webhook is saved."
      >
        {({ events }) => <WebhookFields events={events} />}
      </FormDialog>
      <FormDialog
        label="Rotate"
        title={`Rotate the secret for ${host}`}
        read={read}
        send={(writer) => answerOf(writer.POST(`${WEBHOOK}/rotate`, { ...byId(id), body: {} }))}
        done="The webhook has a new secret."
        shows={({ secret }) => <Secret secret={secret} />}
      >
        <Text size="sm">The old secret goes on signing too for a day.</Text>
      </FormDialog>
      <FormDialog
        label="Remove"
        title={`Remove the webhook to ${host}?`}
        grave
        read={read}
        send={(writer) => writer.DELETE(WEBHOOK, byId(id))}
        done="The webhook is removed."
      >
        <Text size="sm">Deliveries that are pending will not be sent.</Text>
      </FormDialog>
    </Actions>
  );
}

function Deliveries(): ReactNode {
  const paging = usePaging({ list: 'deliveries' });
  const query = api.useQuery('get', '/admin/v1/webhooks/deliveries', { params: { query: paging.query } }, LIVE);
  return (
    <Panel
      title="Deliveries"
      actions={
        <Action
          label="Send all failed again"
          send={(writer) => answerOf(writer.POST('/admin/v1/webhooks/deliveries/redeliver', { body: {} }))}
          done={({ redelivered, has_more: hasMore }) =>
            `${counted(redelivered, 'delivery is', 'deliveries are')} being sent again.${hasMore ? ' More have failed.' : ''}`
          }
        />
      }
    >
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
                send={(writer) => writer.POST('/admin/v1/webhooks/deliveries/{id}/redeliver', byId(id))}
                done="It is on its way again."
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
  const query = api.useQuery('get', '/admin/v1/webhooks', { params: { query: paging.query } });
  const form = (
    <FormDialog
      label="New webhook"
      title="New webhook"
      primary
      submit="Create"
      initial={(): Values => ({ url: '', events: ['budget.*'], isSlack: false })}
      send={(writer, values) => answerOf(writer.POST('/admin/v1/webhooks', { body: bodyOf(values) }))}
      done="The webhook is made."
      shows={({ secret }) => <Secret secret={secret} />}
    >
      <WebhookFields />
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
