import { Autocomplete, NativeSelect, Text, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, byId, client, KEEP_LAST, type Schemas } from '../../api';
import { dateTime, listIn } from '../../format';
import { Actions, FormDialog, type Values } from '../../parts/actions';
import { TextFilter, useFilters } from '../../parts/inputs';
import { Hint, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { useSession } from '../../session';

const OVERLAPS = [
  { value: '0', label: 'At once' },
  { value: '3600', label: 'In an hour' },
  { value: '86400', label: 'In a day' },
  { value: '604800', label: 'In a week' },
];

export function AllowedModels({ models }: { models?: string[] | null }): ReactNode {
  return (
    <TextInput
      name="models"
      label="Allowed routes and models"
      description="Such as general, openai/*. Leave it empty for all."
      defaultValue={models?.join(', ')}
    />
  );
}

function KeyFields({ apiKey }: { apiKey?: Schemas['Key'] }): ReactNode {
  const expiry = apiKey?.expires_at && new Date(apiKey.expires_at);
  const localExpiry =
    expiry && new Date(expiry.getTime() - expiry.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  return (
    <>
      <TextInput name="name" label="Name" defaultValue={apiKey?.name ?? ''} />
      <TextInput
        name="expires"
        type="datetime-local"
        label="Expires"
        description="Leave it empty for never."
        defaultValue={localExpiry ?? ''}
      />
      <AllowedModels models={apiKey?.allowed_models} />
      <Textarea
        name="tags"
        label="Fixed tags"
        description="One on each line, such as project=search. Callers cannot change them."
        defaultValue={Object.entries(apiKey?.tags ?? {})
          .map((pair) => pair.join('='))
          .join('\n')}
      />
    </>
  );
}

function tagIn(line: string): [name: string, value: string] {
  const [name = '', ...value] = line.split('=');
  return [name.trim(), value.join('=').trim()];
}

function keyBody({ name, expires, models, tags }: Values): {
  name: string | null;
  expires_at: string | null;
  allowed_models: string[] | null;
  tags: Record<string, string> | null;
} {
  return {
    name: name ?? null,
    expires_at: expires ? new Date(expires).toISOString() : null,
    allowed_models: models ? listIn(models) : null,
    tags: tags ? Object.fromEntries(tags.split(/\s*\n\s*/).map(tagIn)) : null,
  };
}

function statusOf({ revoked_at: revokedAt, expires_at: expiresAt }: Schemas['Key']): string {
  if (revokedAt) return 'revoked';
  return expiresAt && Date.parse(expiresAt) < Date.now() ? 'expired' : 'active';
}

function KeyActions({ apiKey }: { apiKey: Schemas['Key'] }): ReactNode {
  const { id, hint } = apiKey;
  return (
    <Actions>
      {useSession().may('manager') && (
        <FormDialog
          label="Edit"
          title={`Key …${hint}`}
          submit="Save"
          run={(values) => client.PATCH('/admin/v1/keys/{id}', { ...byId(id), body: keyBody(values) })}
        >
          <KeyFields apiKey={apiKey} />
        </FormDialog>
      )}
      <FormDialog
        label="Rotate"
        title={`Rotate key …${hint}`}
        run={async ({ overlap }) => {
          const body = { overlap_seconds: Number(overlap) };
          return (await client.POST('/admin/v1/keys/{id}/rotate', { ...byId(id), body })).data?.key;
        }}
      >
        <Text size="sm">It gets a new secret and keeps its budgets.</Text>
        <NativeSelect name="overlap" label="The old secret stops working" data={OVERLAPS} />
      </FormDialog>
      <FormDialog
        label="Revoke"
        title={`Revoke key …${hint}?`}
        grave
        run={() => client.DELETE('/admin/v1/keys/{id}', byId(id))}
      >
        <Text size="sm">It stops working within seconds, for good.</Text>
      </FormDialog>
    </Actions>
  );
}

export function Keys(): ReactNode {
  const session = useSession();
  const [{ user }] = useFilters();
  const paging = usePaging(user);
  const query = api.useQuery('get', '/admin/v1/keys', { params: { query: { user, ...paging.query } } }, KEEP_LAST);
  const users = api.useQuery('get', '/admin/v1/users', { params: { query: { limit: 1000 } } }).data?.data ?? [];
  const create = async (values: Values): Promise<unknown> =>
    (await client.POST('/admin/v1/keys', { body: { user: values.user ?? '', ...keyBody(values) } })).data?.key;
  const form = (
    <FormDialog label="New key" title="New key" submit="Create" run={create}>
      <Autocomplete
        name="user"
        label="User"
        required
        limit={20}
        data={users.map(({ id }) => id)}
        defaultValue={session.user ?? ''}
      />
      <KeyFields />
    </FormDialog>
  );
  return (
    <Panel title="Keys" actions={form}>
      {session.may('manager') && <TextFilter name="user" placeholder="All" flex="none" />}
      <PagedTable
        label="Keys"
        query={query}
        paging={paging}
        empty="No keys match."
        columns={[
          {
            title: 'Key',
            cell: (key) => (
              <span className="prose">
                {key.name ?? 'Key'} <span className="figure">…{key.hint}</span>
                <Hint>{key.user}</Hint>
              </span>
            ),
          },
          { title: 'Status', cell: (key) => <Status value={statusOf(key)} /> },
          { title: 'Expires', minor: true, cell: (key) => (key.expires_at ? dateTime(key.expires_at) : 'Never') },
          { title: 'Allowed models', minor: true, cell: (key) => key.allowed_models?.join(', ') ?? 'All' },
          { title: 'Actions', right: true, cell: (key) => !key.revoked_at && <KeyActions apiKey={key} /> },
        ]}
      />
    </Panel>
  );
}
