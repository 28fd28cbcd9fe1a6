import { Checkbox, Tabs, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, client, KEEP_LAST, type Schemas } from '../../api';
import { listIn } from '../../format';
import { Actions, FormDialog, type Values } from '../../parts/actions';
import { DepartmentSelect, TextFilter, useFilters } from '../../parts/inputs';
import { Hint, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { useSession } from '../../session';
import { AllowedModels, Keys } from './keys';
import { RetentionEditor } from './retention';

function SlugInput(): ReactNode {
  return (
    <TextInput
      name="slug"
      label="Id"
      description="Letters, digits and . _ - @ +. It cannot be changed later."
      required
    />
  );
}

function Named({ id, name }: { id: string; name: string | null }): ReactNode {
  return (
    <span className="prose">
      {name ?? id}
      {name && <Hint>{id}</Hint>}
    </span>
  );
}

function DepartmentEditor({ department }: { department?: Schemas['Department'] }): ReactNode {
  const save = ({ slug = department?.id ?? '', name, weight, models, economy }: Values): Promise<unknown> => {
    const body = {
      name: name ?? null,
      weight: Number(weight),
      lane: economy === undefined ? ('direct' as const) : ('economy' as const),
      allowed_models: models === undefined ? null : listIn(models),
    };
    return client.PUT('/admin/v1/departments/{slug}', { params: { path: { slug } }, body });
  };
  return (
    <FormDialog
      label={department ? 'Edit' : 'New department'}
      title={department?.id ?? 'New department'}
      submit="Save"
      run={save}
    >
      {!department && <SlugInput />}
      <TextInput name="name" label="Name" defaultValue={department?.name ?? ''} />
      <TextInput
        name="weight"
        type="number"
        min={1}
        max={1000}
        required
        label="Weight"
        description="Its share of a busy pool, against the others."
        defaultValue={department?.weight ?? 1}
      />
      <AllowedModels models={department?.allowed_models} />
      <Checkbox
        name="economy"
        label="Use the economy lane by default"
        description="Jobs and batches cost about half, and can take a day. The upstream keeps their content until then."
        defaultChecked={department?.lane === 'economy'}
      />
    </FormDialog>
  );
}

function Departments(): ReactNode {
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/departments', { params: { query: paging.query } }, KEEP_LAST);
  return (
    <Panel title="Departments" actions={<DepartmentEditor />}>
      <PagedTable
        label="Departments"
        query={query}
        paging={paging}
        empty="There are no departments."
        columns={[
          { title: 'Department', cell: (department) => <Named {...department} /> },
          {
            title: 'Allowed models',
            minor: true,
            cell: (department) => department.allowed_models?.join(', ') ?? 'All',
          },
          { title: 'Weight', right: true, cell: (department) => department.weight },
          {
            title: 'Action',
            right: true,
            cell: (department) => (
              <Actions>
                <DepartmentEditor department={department} />
                <RetentionEditor department={department} />
              </Actions>
            ),
          },
        ]}
      />
    </Panel>
  );
}

function UserEditor({ user }: { user?: Schemas['User'] }): ReactNode {
  const save = ({ slug = user?.id ?? '', name, department = '', disabled }: Values): Promise<unknown> =>
    client.PUT('/admin/v1/users/{slug}', {
      params: { path: { slug } },
      body: { name: name ?? null, department, disabled: disabled !== undefined },
    });
  return (
    <FormDialog label={user ? 'Edit' : 'New user'} title={user?.id ?? 'New user'} submit="Save" run={save}>
      {!user && <SlugInput />}
      <TextInput name="name" label="Name" defaultValue={user?.name ?? ''} />
      <DepartmentSelect defaultValue={user?.department} />
      <Checkbox
        name="disabled"
        label="Disabled"
        description="Their keys and sessions stop working within seconds."
        defaultChecked={user?.disabled}
      />
    </FormDialog>
  );
}

function Erase({ slug }: { slug: string }): ReactNode {
  return (
    <FormDialog
      label="Erase"
      title={`Erase the content of ${slug}?`}
      grave
      run={() => client.POST('/admin/v1/users/{slug}/erasure', { params: { path: { slug } } })}
    >
      <Text size="sm">
        Their unfinished work is cancelled, and their prompts, answers and files are erased for good. What they spent
        stays on record.
      </Text>
    </FormDialog>
  );
}

function Users(): ReactNode {
  const [{ department }] = useFilters();
  const paging = usePaging(department);
  const query = api.useQuery(
    'get',
    '/admin/v1/users',
    { params: { query: { department, ...paging.query } } },
    KEEP_LAST,
  );
  return (
    <Panel title="Users" actions={useSession().may() && <UserEditor />}>
      <TextFilter name="department" placeholder="All" flex="none" />
      <PagedTable
        label="Users"
        query={query}
        paging={paging}
        empty="No users match."
        columns={[
          { title: 'User', cell: (user) => <Named {...user} /> },
          { title: 'Department', minor: true, cell: (user) => user.department },
          { title: 'Status', cell: (user) => <Status value={user.disabled ? 'disabled' : 'active'} /> },
          {
            title: 'Action',
            right: true,
            cell: (user) => (
              <Actions>
                <UserEditor user={user} />
                <Erase slug={user.id} />
              </Actions>
            ),
          },
        ]}
      />
    </Panel>
  );
}

export function People(): ReactNode {
  const { may } = useSession();
  const [{ tab = 'Keys' }, setFilter] = useFilters();
  const tabs = Object.entries({ Keys, ...(may('manager') && { Users }), ...(may() && { Departments }) });
  return (
    <Page title="People and keys">
      <Tabs value={tab} onChange={(value) => setFilter('tab', value ?? undefined)} keepMounted={false}>
        <Tabs.List mb="md">
          {tabs.map(([name]) => (
            <Tabs.Tab key={name} value={name}>
              {name}
            </Tabs.Tab>
          ))}
        </Tabs.List>
        {tabs.map(([name, Content]) => (
          <Tabs.Panel key={name} value={name}>
            <Content />
          </Tabs.Panel>
        ))}
      </Tabs>
    </Page>
  );
}
