import { PasswordInput, Text } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { answerOf, api, client, LIVE, messageOf, queries, type Schemas } from '../../api';
import { dateTime } from '../../format';
import { Copyable, FormDialog, type Values } from '../../parts/actions';
import { useFilters } from '../../parts/filters';
import { Loaded, Page, Panel, Problem } from '../../parts/layout';
import { Picker } from '../../parts/picker';
import { DataTable } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { useSession } from '../../session';
import { Bill } from '../money/bill';

type Upstream = Schemas['Upstream'];

const FLOW_ITEM = 'openrouter-sign-in';

async function beginSignIn({ department }: Values): Promise<void> {
  const { url, flow } = await answerOf(client.POST('/admin/v1/upstreams/openrouter/sign-in', { body: { department } }));
  sessionStorage.setItem(FLOW_ITEM, flow);
  location.assign(url);
}

async function finishSignIn(code: string): Promise<true> {
  const flow = sessionStorage.getItem(FLOW_ITEM);
  sessionStorage.removeItem(FLOW_ITEM);
  if (flow === null) throw new Error('No sign-in to OpenRouter was begun in this tab, so its code was not used.');
  await client.POST('/admin/v1/upstreams/openrouter/sign-in/finish', { body: { flow, code } });
  void queries.invalidateQueries();
  return true;
}

/** What has become of the code with which OpenRouter sent the browser back. */
function SignInOutcome(): ReactNode {
  const [filters, setFilter] = useFilters();
  const [code = ''] = useState(filters.code);
  const { data, error } = useQuery({
    queryKey: [FLOW_ITEM, code],
    queryFn: () => finishSignIn(code).finally(() => setFilter('code', undefined)),
    enabled: code !== '',
    refetchInterval: false,
    staleTime: 'static',
  });
  if (error)
    return (
      <Panel>
        <Problem>{messageOf(error)}</Problem>
      </Panel>
    );
  return (
    data && (
      <Panel>
        <Text size="sm" role="status" c="var(--good)">
          OpenRouter has given a key, and Sluice now uses it.
        </Text>
      </Panel>
    )
  );
}

function KeyOwner(): ReactNode {
  return (
    <Picker
      kind="department"
      name="department"
      label="For"
      description="It replaces any key that they have now."
      placeholder="The whole organisation"
      clearable
    />
  );
}

function putKey(name: string, { department, key = '' }: Values): Promise<unknown> {
  return department === undefined
    ? client.PUT('/admin/v1/upstreams/{name}/key', { params: { path: { name } }, body: { key } })
    : client.PUT('/admin/v1/upstreams/{name}/keys/{department}', {
        params: { path: { name, department } },
        body: { key },
      });
}

function removeKey(name: string, department: string | null): Promise<unknown> {
  return department === null
    ? client.DELETE('/admin/v1/upstreams/{name}/key', { params: { path: { name } } })
    : client.DELETE('/admin/v1/upstreams/{name}/keys/{department}', { params: { path: { name, department } } });
}

function UpstreamPanel({
  upstream: { id, host, keys, has_environment_key: hasEnvironmentKey },
  outages,
}: {
  upstream: Upstream;
  outages: Schemas['Outage'][];
}): ReactNode {
  const isOpenRouter = id === 'openrouter';
  const hasShared = keys.some(({ department }) => department === null);
  const lacksKey = isOpenRouter && !hasEnvironmentKey && keys.length === 0;
  const actions = (
    <>
      <FormDialog label="Paste a key" title={`A key for ${id}`} submit="Save" run={(values) => putKey(id, values)}>
        <PasswordInput name="key" label="Key" autoComplete="off" required data-autofocus />
        <KeyOwner />
      </FormDialog>
      {isOpenRouter && (
        <FormDialog
          label="Get a key from OpenRouter"
          title="Get a key from OpenRouter"
          submit="Go to OpenRouter"
          run={beginSignIn}
        >
          <Text size="sm">
            You sign in there and agree. The key then goes straight to Sluice, which stores it encrypted.
          </Text>
          <KeyOwner />
        </FormDialog>
      )}
    </>
  );
  return (
    <Panel title={isOpenRouter ? 'OpenRouter' : id} hint={host} actions={actions}>
      <div>
        {lacksKey ? (
          <Tag tone="warn">No key yet</Tag>
        ) : outages.length > 0 ? (
          <Tag tone="bad">Failing</Tag>
        ) : (
          <Tag tone="good">No outage known</Tag>
        )}
      </div>
      {outages.map((outage) => (
        <Problem key={outage.id}>
          {outage.id}, since {dateTime(outage.since)}: {outage.message}
        </Problem>
      ))}
      {hasEnvironmentKey && (
        <Text size="sm">
          {hasShared
            ? "The stored key replaces the environment's."
            : "Departments with no key of their own use the environment's."}
        </Text>
      )}
      {keys.length > 0 && (
        <DataTable
          label={`Keys of ${id}`}
          rows={keys}
          empty=""
          columns={[
            { title: 'For', cell: ({ department }) => department ?? 'The whole organisation' },
            { title: 'Key', cell: ({ hint }) => `…${hint}` },
            { title: 'Stored', minor: true, cell: (key) => dateTime(key.updated_at) },
            {
              title: 'Action',
              right: true,
              cell: ({ department, hint }) => (
                <FormDialog
                  label="Remove"
                  title={`Remove the key …${hint}?`}
                  grave
                  run={() => removeKey(id, department)}
                >
                  <Text size="sm">
                    Calls then use{' '}
                    {department && hasShared
                      ? "the organisation's key"
                      : "the environment's key, and fail if there is none"}
                    .
                  </Text>
                </FormDialog>
              ),
            },
          ]}
        />
      )}
    </Panel>
  );
}

/** An outage's id goes on with its upstream, or with a model. Another upstream's models begin with its name. */
function upstreamOf({ id }: Schemas['Outage'], upstreams: Upstream[]): string {
  const [, name] = id.split(/[/;]/);
  return upstreams.find((upstream) => upstream.id === name)?.id ?? 'openrouter';
}

export function Upstreams(): ReactNode {
  const query = api.useQuery('get', '/admin/v1/upstreams');
  const outages = api.useQuery('get', '/admin/v1/outages', {}, LIVE).data?.data ?? [];
  const { simulated } = useSession();
  return (
    <Page title="Upstreams" hint="The services that Sluice calls, and the keys that they bill.">
      <SignInOutcome />
      {simulated ? (
        <Panel title="Answers come from the simulator">
          <Text size="sm">
            They are made up, and cost nothing. For real ones, start Sluice again in one of these two ways.
          </Text>
          <Copyable title="With a key that you have" value="OPENROUTER_API_KEY=sk-or-… npm start" />
          <Copyable
            title="With no key yet. This page can then get you one"
            value="OPENROUTER_BASE_URL=https://openrouter.ai/api/v1 npm start"
          />
        </Panel>
      ) : (
        <Loaded query={query}>
          {({ data }) =>
            data.map((upstream) => (
              <UpstreamPanel
                key={upstream.id}
                upstream={upstream}
                outages={outages.filter((outage) => upstreamOf(outage, data) === upstream.id)}
              />
            ))
          }
        </Loaded>
      )}
      <Bill />
    </Page>
  );
}
