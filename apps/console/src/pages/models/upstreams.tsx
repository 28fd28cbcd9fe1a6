import { Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useAddress } from '../../address';
import { answerOf, api, byName, client, LIVE, messageOf, queries, type Schemas } from '../../api';
import { dateTime } from '../../format';
import { FormDialog } from '../../forms/changes';
import { PasswordField } from '../../forms/fields';
import { PickField } from '../../forms/picker-fields';
import { leaveTo } from '../../forms/unsaved';
import { useWrittenOnce, type Writer } from '../../forms/writing';
import { DEPARTMENTS } from '../../inputs/choices';
import { Copyable } from '../../parts/actions';
import { Loaded, Page, Panel, Problem } from '../../parts/layout';
import { DataTable } from '../../parts/table';
import { Tag } from '../../parts/tag';
import { useSession } from '../../session';
import { Bill } from '../money/bill';

type Upstream = Schemas['Upstream'];

const UPSTREAM = '/admin/v1/upstreams/{name}';
const FLOW_ITEM = 'openrouter-sign-in';

async function beginSignIn(writer: Writer, { department }: { department: string }): Promise<void> {
  const { url, flow } = await answerOf(
    writer.POST('/admin/v1/upstreams/openrouter/sign-in', { body: { department: department || undefined } }),
  );
  sessionStorage.setItem(FLOW_ITEM, flow);
  leaveTo(url);
}

async function finishSignIn(writer: Writer, code: string): Promise<true> {
  const flow = sessionStorage.getItem(FLOW_ITEM);
  sessionStorage.removeItem(FLOW_ITEM);
  if (flow === null) throw new Error('No sign-in to OpenRouter was begun in this tab, so its code was not used.');
  await writer.POST('/admin/v1/upstreams/openrouter/sign-in/finish', { body: { flow, code } });
  void queries.invalidateQueries();
  return true;
}

/** What has become of the code with which OpenRouter sent the browser back. */
function SignInOutcome(): ReactNode {
  const { filters, hide } = useAddress();
  const [code = ''] = useState(filters.code);
  const { data, error } = useWrittenOnce(
    [FLOW_ITEM, code],
    (writer) => finishSignIn(writer, code).finally(() => hide('code')),
    code !== '',
  );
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

function ownerName(department: string | null): string {
  return department ? `the department ${department}` : 'the whole organisation';
}

/** Says whose key it will be, and which it replaces. */
function KeyOwner({ keys, department }: Pick<Upstream, 'keys'> & { department: string }): ReactNode {
  const replaced = keys.find((key) => (key.department ?? '') === department);
  return (
    <>
      <PickField name="department" label="For" placeholder="The whole organisation" source={DEPARTMENTS} />
      <Text size="sm" c={replaced ? 'var(--warn)' : undefined}>
        {replaced ? `It replaces the key …${replaced.hint} of` : 'It will be the key of'} {ownerName(department)}.
      </Text>
    </>
  );
}

function putKey(
  writer: Writer,
  name: string,
  { department, key }: Record<'department' | 'key', string>,
): Promise<unknown> {
  const body = { key, check: true };
  return department === ''
    ? writer.PUT(`${UPSTREAM}/key`, { ...byName(name), body })
    : writer.PUT(`${UPSTREAM}/keys/{department}`, { params: { path: { name, department } }, body });
}

function removeKey(writer: Writer, name: string, department: string | null): Promise<unknown> {
  return department === null
    ? writer.DELETE(`${UPSTREAM}/key`, byName(name))
    : writer.DELETE(`${UPSTREAM}/keys/{department}`, { params: { path: { name, department } } });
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
  const read = (): Promise<{ data?: Upstream }> => client.GET(UPSTREAM, byName(id));
  const actions = (
    <>
      <FormDialog
        label="Paste a key"
        title={`A key for ${id}`}
        submit="Save"
        read={read}
        initial={() => ({ key: '', department: '' })}
        send={(writer, values) => putKey(writer, id, values)}
        done={(_, { department }) => `The key is stored, for ${ownerName(department)}.`}
      >
        {(seen, { department }) => (
          <>
            <PasswordField name="key" label="Key" autoComplete="off" />
            <KeyOwner keys={seen.keys} department={department} />
          </>
        )}
      </FormDialog>
      {isOpenRouter && (
        <FormDialog
          label="Get a key from OpenRouter"
          title="Get a key from OpenRouter"
          submit="Go to OpenRouter"
          initial={() => ({ department: '' })}
          send={beginSignIn}
          done="You are being taken to OpenRouter."
        >
          {(_, { department }) => (
            <>
              <Text size="sm">
                You sign in there and agree. The key then goes straight to Sluice, which stores it encrypted.
              </Text>
              <KeyOwner keys={keys} department={department} />
            </>
          )}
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
              cell: ({ department }) => (
                <FormDialog
                  label="Remove"
                  title={`Remove the key of ${ownerName(department)}?`}
                  grave
                  read={read}
                  send={(writer) => removeKey(writer, id, department)}
                  done="The key is removed."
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
