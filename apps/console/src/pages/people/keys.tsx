import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAddress } from '../../address';
import { answerOf, api, byId, client, type Schemas } from '../../api';
import { dateTime, keyName } from '../../format';
import { FormDialog } from '../../forms/changes';
import { SelectField } from '../../forms/fields';
import { USERS } from '../../inputs/choices';
import { Actions } from '../../parts/actions';
import { FilterBar, PickFilter, TextFilter } from '../../parts/filters';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { useSession } from '../../session';
import { keyBody, KeyFields, keyValues } from './key-fields';
import { NewKey, NewSecret } from './new-key';

const KEY = '/admin/v1/keys/{id}';
const OVERLAPS = [
  { value: '0', label: 'At once' },
  { value: '3600', label: 'In an hour' },
  { value: '86400', label: 'In a day' },
  { value: '604800', label: 'In a week' },
];

function KeyActions({ apiKey }: { apiKey: Schemas['Key'] }): ReactNode {
  const path = byId(apiKey.id);
  const name = `${keyName(apiKey)} of ${apiKey.user}`;
  const read = (): Promise<{ data?: Schemas['Key'] }> => client.GET(KEY, path);
  return (
    <Actions>
      {useSession().may('manager') && (
        <FormDialog
          label="Edit"
          title={name}
          submit="Save"
          read={read}
          initial={keyValues}
          send={(writer, values, key) => writer.PATCH(KEY, { ...path, body: keyBody(values, key) })}
          done="The key is saved."
        >
          {(key) => <KeyFields apiKey={key} />}
        </FormDialog>
      )}
      {apiKey.kind === 'secret' && (
        <FormDialog
          label="Rotate"
          title={`Rotate ${name}`}
          wide
          read={read}
          initial={() => ({ overlap: '0' })}
          send={(writer, { overlap }) =>
            answerOf(writer.POST(`${KEY}/rotate`, { ...path, body: { overlap_seconds: Number(overlap) } }))
          }
          done="The key has a new secret."
          shows={({ key }) => <NewSecret secret={key} />}
        >
          <Text size="sm">It gets a new secret and keeps its budgets.</Text>
          <SelectField name="overlap" label="The old secret stops working" data={OVERLAPS} />
        </FormDialog>
      )}
      <FormDialog
        label="Revoke"
        title={`Revoke ${name}?`}
        grave
        read={read}
        send={(writer) => writer.DELETE(KEY, path)}
        done={`${name} is revoked.`}
      >
        <Text size="sm">It stops working within seconds, for good.</Text>
      </FormDialog>
    </Actions>
  );
}

export function Keys(): ReactNode {
  const { may, role, user: self } = useSession();
  const { user: chosen, search } = useAddress().filters;
  const user = role === 'finance' ? (self ?? undefined) : chosen;
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/keys', { params: { query: { user, search, ...paging.query } } });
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
            <PickFilter name="user" source={USERS} label="Person" />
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
            { title: 'Status', cell: (key) => <Status value={key.status} /> },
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
