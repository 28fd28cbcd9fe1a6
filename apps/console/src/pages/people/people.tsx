import { Checkbox, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { answerOf, api, client, KEEP_LAST, onlyIfNew, type Schemas } from '../../api';
import { words } from '../../format';
import { Actions, Copyable, FormDialog, type Values } from '../../parts/actions';
import { ArchivedFilter, FilterBar, PickFilter, TextFilter, useFilters } from '../../parts/filters';
import { DepartmentSelect, RoleSelect, SlugInput } from '../../parts/inputs';
import { Hint, Named, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { type Role, useSession } from '../../session';
import { Invite } from './invite';

type User = Schemas['User'];

function putUser(
  slug: string,
  body: Omit<Partial<User>, 'department'> & { department: string },
  isNew = false,
): Promise<unknown> {
  return client.PUT('/admin/v1/users/{slug}', { params: { path: { slug } }, body, ...onlyIfNew(isNew) });
}

function UserEditor({ user }: { user?: User }): ReactNode {
  const isAdmin = useSession().may();
  const save = ({ slug = user?.id ?? '', name, department = '', role, disabled }: Values): Promise<unknown> =>
    putUser(
      slug,
      { name: name ?? null, department, role: role as Role | undefined, disabled: disabled !== undefined },
      !user,
    );
  return (
    <FormDialog label={user ? 'Edit' : 'New user'} title={user?.id ?? 'New user'} submit="Save" run={save}>
      {!user && <SlugInput description="A mail address, or for a program a name such as help-bot." />}
      <TextInput name="name" label="Name" defaultValue={user?.name ?? ''} />
      <DepartmentSelect defaultValue={user?.department} />
      {isAdmin && <RoleSelect defaultValue={user?.role} />}
      {user?.single_sign_on_role && <Hint>With single sign-on, their groups decide the role.</Hint>}
      {user && (
        <Checkbox
          name="disabled"
          label="Disabled"
          description="Their keys and sessions stop working within seconds."
          defaultChecked={user.disabled}
        />
      )}
    </FormDialog>
  );
}

function NewLink({ user: { id: slug, has_password: hasPassword } }: { user: User }): ReactNode {
  const make = async (): Promise<ReactNode> => {
    const { url, mailed } = await answerOf(
      client.POST('/admin/v1/users/{slug}/invitation', { params: { path: { slug } } }),
    );
    return <Copyable title={mailed ? 'It is being mailed to them.' : 'Send them this link yourself.'} value={url} />;
  };
  return (
    <FormDialog
      label={hasPassword ? 'Reset password' : 'Invite'}
      title={`A link for ${slug}`}
      submit="Make the link"
      run={make}
    >
      <Text size="sm">
        Whoever opens it sets the password. It works once, for seven days, and replaces any earlier link.
      </Text>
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

function UserActions({ user }: { user: User }): ReactNode {
  const { may, allows_passwords: allowsPasswords } = useSession();
  const { id, department, archived, disabled } = user;
  return (
    <Actions>
      {!archived && <UserEditor user={user} />}
      {may() && allowsPasswords && !disabled && <NewLink user={user} />}
      {may() && archived && (
        <FormDialog label="Restore" title={`Restore ${id}?`} run={() => putUser(id, { department, archived: false })}>
          <Text size="sm">They come back disabled, so their old keys do not work until you enable them.</Text>
        </FormDialog>
      )}
      {may() && !archived && (
        <FormDialog label="Archive" title={`Archive ${id}?`} run={() => putUser(id, { department, archived: true })}>
          <Text size="sm">
            Their keys and sessions stop, and they leave the lists. What they have spent stays in the reports.
          </Text>
        </FormDialog>
      )}
      <Erase slug={id} />
    </Actions>
  );
}

export function People(): ReactNode {
  const [{ department, search, archived }] = useFilters();
  const filter = { department, search, archived: archived ? ('true' as const) : undefined };
  const paging = usePaging(filter);
  const query = api.useQuery(
    'get',
    '/admin/v1/users',
    { params: { query: { ...filter, ...paging.query } } },
    KEEP_LAST,
  );
  return (
    <Page
      title="People"
      actions={
        useSession().may() && (
          <>
            <UserEditor />
            <Invite />
          </>
        )
      }
    >
      <Panel>
        <FilterBar>
          <TextFilter name="search" placeholder="A name or an address" />
          <PickFilter kind="department" />
          <ArchivedFilter />
        </FilterBar>
        <PagedTable
          label="People"
          query={query}
          paging={paging}
          empty="Nobody matches."
          columns={[
            { title: 'Person', cell: (user) => <Named {...user} /> },
            { title: 'Department', minor: true, cell: (user) => user.department },
            { title: 'Role', minor: true, cell: (user) => words(user.single_sign_on_role ?? user.role) },
            {
              title: 'Signs in with',
              minor: true,
              cell: (user) => (user.single_sign_on_role ? 'Single sign-on' : user.has_password ? 'A password' : '–'),
            },
            {
              title: 'Status',
              cell: (user) => <Status value={user.archived ? 'archived' : user.disabled ? 'disabled' : 'active'} />,
            },
            { title: 'Actions', right: true, cell: (user) => <UserActions user={user} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
