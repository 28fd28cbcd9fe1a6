import { Checkbox, NativeSelect, Text, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { answerOf, api, byId, client, KEEP_LAST, type Schemas } from '../../api';
import { dateTime, keyName, listIn } from '../../format';
import { Actions, FormDialog, type Values } from '../../parts/actions';
import { FilterBar, PickFilter, TextFilter, useFilters } from '../../parts/filters';
import { Hint, Page, Panel } from '../../parts/layout';
import { AllowedModels } from '../../parts/model-inputs';
import { isUsable } from '../../parts/payer';
import { Picker } from '../../parts/picker';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { useSession } from '../../session';
import { NewSecret } from './new-key';

const OVERLAPS = [
  { value: '0', label: 'At once' },
  { value: '3600', label: 'In an hour' },
  { value: '86400', label: 'In a day' },
  { value: '604800', label: 'In a week' },
];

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

function statusOf(key: Schemas['Key']): string {
  return key.revoked_at ? 'revoked' : isUsable(key) ? 'active' : 'expired';
}

function KeyActions({ apiKey }: { apiKey: Schemas['Key'] }): ReactNode {
  const { id } = apiKey;
  return (
    <Actions>
      {useSession().may('manager') && (
        <FormDialog
          label="Edit"
          title={keyName(apiKey)}
          submit="Save"
          run={(values) => client.PATCH('/admin/v1/keys/{id}', { ...byId(id), body: keyBody(values) })}
        >
          <KeyFields apiKey={apiKey} />
        </FormDialog>
      )}
      {apiKey.kind === 'secret' && (
        <FormDialog
          label="Rotate"
          title={`Rotate ${keyName(apiKey)}`}
          wide
          run={async ({ overlap }) => {
            const body = { overlap_seconds: Number(overlap) };
            return (
              <NewSecret
                secret={(await answerOf(client.POST('/admin/v1/keys/{id}/rotate', { ...byId(id), body }))).key}
              />
            );
          }}
        >
          <Text size="sm">It gets a new secret and keeps its budgets.</Text>
          <NativeSelect name="overlap" label="The old secret stops working" data={OVERLAPS} />
        </FormDialog>
      )}
      <FormDialog
        label="Revoke"
        title={`Revoke ${keyName(apiKey)}?`}
        grave
        run={() => client.DELETE('/admin/v1/keys/{id}', byId(id))}
      >
        <Text size="sm">It stops working within seconds, for good.</Text>
      </FormDialog>
    </Actions>
  );
}

export function NewKey({ primary = true }: { primary?: boolean }): ReactNode {
  const { user: self, may } = useSession();
  const create = async ({ user = self ?? '', ...values }: Values): Promise<ReactNode> => (
    <NewSecret
      secret={
        (
          await answerOf(
            client.POST('/admin/v1/keys', {
              body: { user, manages: values.manages !== undefined, ...keyBody(values) },
            }),
          )
        ).key
      }
    />
  );
  return (
    <FormDialog label="New key" title="New key" submit="Create" primary={primary} wide run={create}>
      {may('manager') && <Picker kind="user" name="user" label="For" required defaultValue={self} />}
      <KeyFields />
      <Checkbox
        name="manages"
        label="It may manage"
        description="It also opens the admin API and the admin commands, in its user's role."
      />
    </FormDialog>
  );
}

export function Keys(): ReactNode {
  const { may, role, user: self } = useSession();
  const [{ user: chosen, search }] = useFilters();
  const user = role === 'finance' ? (self ?? undefined) : chosen;
  const paging = usePaging([user, search]);
  const query = api.useQuery(
    'get',
    '/admin/v1/keys',
    { params: { query: { user, search, ...paging.query } } },
    KEEP_LAST,
  );
  return (
    <Page
      title="Keys"
      hint="A program calls Sluice with a key, at the expense of that key's user."
      actions={<NewKey />}
    >
      <Panel>
        {may('manager') && (
          <FilterBar>
            <TextFilter name="search" placeholder="A name, or a key's end" />
            <PickFilter kind="user" label="Person" />
          </FilterBar>
        )}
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
                  <Hint>
                    {key.user}
                    {key.manages && ' · may manage'}
                  </Hint>
                </span>
              ),
            },
            { title: 'Status', cell: (key) => <Status value={statusOf(key)} /> },
            {
              title: 'Last used',
              minor: true,
              cell: (key) => (key.last_used_at ? dateTime(key.last_used_at) : 'Never'),
            },
            { title: 'Expires', minor: true, cell: (key) => (key.expires_at ? dateTime(key.expires_at) : 'Never') },
            { title: 'Allowed models', minor: true, cell: (key) => key.allowed_models?.join(', ') ?? 'All' },
            { title: 'Actions', right: true, cell: (key) => !key.revoked_at && <KeyActions apiKey={key} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
