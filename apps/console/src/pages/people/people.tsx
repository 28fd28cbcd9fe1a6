import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useAddress } from '../../address';
import { answerOf, api, bySlug, client, type Schemas } from '../../api';
import { words } from '../../format';
import { FormDialog } from '../../forms/changes';
import { CheckField, TextField } from '../../forms/fields';
import { PickField } from '../../forms/picker-fields';
import { RoleField, SlugField } from '../../forms/shared-fields';
import { DEPARTMENTS } from '../../inputs/choices';
import { Actions, Copyable } from '../../parts/actions';
import { ArchivedFilter, FilterBar, PickFilter, TextFilter } from '../../parts/filters';
import { Hint, Named, Page, Panel } from '../../parts/layout';
import { PagedTable, usePaging } from '../../parts/table';
import { Status } from '../../parts/tag';
import { useSession } from '../../session';
import { Invite } from './invite';

type User = Schemas['User'];

const USER = '/admin/v1/users/{slug}';

function UserEditor({ id }: { id?: string }): ReactNode {
  const isAdmin = useSession().may();
  return (
    <FormDialog
      label={id ? 'Edit' : 'New user'}
      title={id ?? 'New user'}
      submit="Save"
      isNew={!id}
      read={id === undefined ? undefined : () => client.GET(USER, bySlug(id))}
      initial={(user?: User) => ({
        slug: id ?? '',
        name: user?.name ?? '',
        department: user?.department ?? '',
        role: user?.role ?? 'member',
        disabled: user?.disabled ?? false,
      })}
      send={(writer, { slug, name, department, role, disabled }, user?: User) =>
        writer.PUT(USER, {
          ...bySlug(slug),
          body: {
            name: name || null,
            department,
            role: isAdmin ? role : undefined,
            disabled: disabled === user?.disabled ? undefined : disabled,
          },
        })
      }
      done={(_, { slug }) => `The user ${slug} is saved.`}
    >
      {(user?: User) => (
        <>
          {!user && <SlugField description="A mail address, or for a program a name such as help-bot." />}
          <TextField name="name" label="Name" />
          <PickField name="department" label="Department" source={DEPARTMENTS} required />
          {isAdmin && <RoleField />}
          {user?.single_sign_on_role && <Hint>With single sign-on, their groups decide the role.</Hint>}
          {user && (
            <CheckField
              name="disabled"
              label="Disabled"
              description="Their keys and sessions stop working within seconds."
            />
          )}
        </>
      )}
    </FormDialog>
  );
}

function NewLink({ user: { id, has_password: hasPassword } }: { user: User }): ReactNode {
  return (
    <FormDialog
      label={hasPassword ? 'Reset password' : 'Invite'}
      title={`A link for ${id}`}
      submit="Make the link"
      send={(writer) => answerOf(writer.POST(`${USER}/invitation`, bySlug(id)))}
      done={({ mailed }) =>
        mailed ? 'The link is being mailed to them.' : 'The link is made. Send it to them yourself.'
      }
      shows={({ url }) => <Copyable title="The link" value={url} />}
    >
      <Text size="sm">
        Whoever opens it sets the password. It works once, for seven days, and replaces any earlier link.
      </Text>
    </FormDialog>
  );
}

function Archive({ user: { id, archived } }: { user: User }): ReactNode {
  const label = archived ? 'Restore' : 'Archive';
  return (
    <FormDialog
      label={label}
      title={`${label} ${id}?`}
      grave={!archived}
      read={() => client.GET(USER, bySlug(id))}
      send={(writer, _, { department }) =>
        writer.PUT(USER, { ...bySlug(id), body: { department, archived: !archived } })
      }
      done={`${id} is ${label.toLowerCase()}d.`}
    >
      <Text size="sm">
        {archived
          ? 'They come back disabled, and with no keys.'
          : 'Their keys are revoked for good, their unfinished work is cancelled, and they leave the lists. What they have spent stays in the reports.'}
      </Text>
    </FormDialog>
  );
}

function UserActions({ user }: { user: User }): ReactNode {
  const { may, allows_passwords: allowsPasswords } = useSession();
  const { id, archived, disabled } = user;
  return (
    <Actions>
      {!archived && <UserEditor id={id} />}
      {may() && allowsPasswords && !disabled && <NewLink user={user} />}
      {may() && <Archive user={user} />}
      <FormDialog
        label="Erase"
        title={`Erase the content of ${id}?`}
        grave
        send={(writer) => writer.POST(`${USER}/erasure`, bySlug(id))}
        done={`The content of ${id} is being erased.`}
      >
        <Text size="sm">
          Their unfinished work is cancelled, and their prompts, answers and files are erased for good. What they spent
          stays on record.
        </Text>
      </FormDialog>
    </Actions>
  );
}

export function People(): ReactNode {
  const { department, search, archived } = useAddress().filters;
  const filter = { department, search, archived: archived ? ('true' as const) : undefined };
  const paging = usePaging();
  const query = api.useQuery('get', '/admin/v1/users', { params: { query: { ...filter, ...paging.query } } });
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
          <PickFilter name="department" source={DEPARTMENTS} />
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
              cell: (user) => <Status value={user.status} />,
            },
            { title: 'Actions', right: true, cell: (user) => <UserActions user={user} /> },
          ]}
        />
      </Panel>
    </Page>
  );
}
