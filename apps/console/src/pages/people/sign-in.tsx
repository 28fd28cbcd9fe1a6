import { Anchor, Button, Center, Divider, Group, Stack, TextInput, Title } from '@mantine/core';
import { useDocumentTitle } from '@mantine/hooks';
import { type ReactNode, useState } from 'react';
import { useLocation, useSearchParams } from 'react-router';
import { answerOf, api, messageOf, ROOT } from '../../api';
import logo from '../../logo.svg';
import { Panel, Problem } from '../../parts/layout';
import { rememberPage } from '../../return-page';
import { Form } from '../../forms/form';
import { PasswordField, TextField } from '../../forms/fields';
import { useWrittenOnce, type Writer } from '../../forms/writing';
import { leaveTo } from '../../forms/unsaved';

const REFUSALS: Record<string, string> = {
  no_role: 'None of your groups has a role in Sluice. Ask an admin for one.',
  no_groups:
    'Your identity provider sent no groups. You may be in none, or it may not be set up to send them. Ask an admin.',
  too_many_groups:
    'You are in too many groups for your identity provider to list. An admin can have it send only those that are assigned to Sluice.',
  other_identity: 'Your address belongs to another account here. If it is now yours, an admin can release it.',
  invalid_scope: 'Your identity provider refuses the scope that Sluice asks for. An admin must correct oidc.scope.',
  invalid_client: "Your identity provider refuses Sluice's client id or secret. An admin must correct them.",
  access_denied: 'Your identity provider did not let you in. Ask an admin to assign you to Sluice there.',
  no_identity: 'Your identity provider gave no verified name for you.',
  user_disabled: 'Your user has been disabled.',
  too_many_sign_ins: 'Too many failed sign-ins. Try again in five minutes.',
};

function Door({ title, children }: { title: string; children: ReactNode }): ReactNode {
  useDocumentTitle(title);
  return (
    <Center component="main" mih="100vh" p="md">
      <Stack w={380}>
        <Group gap="sm" justify="center">
          <img src={logo} alt="" width={32} height={32} />
          <Title order={1} fz={24}>
            {title}
          </Title>
        </Group>
        <Panel>{children}</Panel>
      </Stack>
    </Center>
  );
}

export function SignIn(): ReactNode {
  const { data: ways, isPending } = api.useQuery('get', '/admin/v1/sign-in');
  const [wantsKey, setWantsKey] = useState(false);
  const refusal = useSearchParams()[0].get('refused');
  const byPassword = ways?.passwords && !wantsKey;
  const signIn = async (
    writer: Writer,
    { key, user, password }: Record<'key' | 'user' | 'password', string>,
  ): Promise<void> => {
    await (byPassword
      ? writer.POST('/admin/v1/sign-in-with-password', { body: { user, password } })
      : writer.POST('/admin/v1/sign-in', { body: { key } }));
    // A fresh page, so that nothing of an earlier session stays in memory.
    leaveTo(location.href);
    // The form stays busy until then.
    await new Promise(() => undefined);
  };
  if (isPending) return null;
  return (
    <Door title="Sign in to Sluice">
      {refusal && (
        <Problem>
          {Object.hasOwn(REFUSALS, refusal)
            ? REFUSALS[refusal]
            : "Single sign-on failed. The gateway's log has the cause."}
        </Problem>
      )}
      {ways?.oidc && (
        <>
          <Button component="a" href={`${ROOT}/admin/v1/sign-in/oidc`} onClick={rememberPage}>
            Use your company account
          </Button>
          <Divider label="or" />
        </>
      )}
      <Form
        key={String(byPassword)}
        submit="Sign in"
        initial={{ key: '', user: '', password: '' }}
        isUnsaved={() => false}
        send={signIn}
      >
        {byPassword ? (
          <>
            <TextField name="user" label="Mail address" autoComplete="username" required withAsterisk={false} />
            <PasswordField
              name="password"
              label="Password"
              description="If you have forgotten it, ask an admin for a new link."
              autoComplete="current-password"
            />
          </>
        ) : (
          <PasswordField
            name="key"
            label="Admin key"
            description="The first start printed it, unless SLUICE_ADMIN_KEY is set. An API key does not work here: ask an admin for an invitation."
          />
        )}
      </Form>
      {ways?.passwords && (
        <Anchor component="button" size="sm" onClick={() => setWantsKey(!wantsKey)}>
          {wantsKey ? 'Use a password' : 'Use the admin key'}
        </Anchor>
      )}
    </Door>
  );
}

export function Invitation(): ReactNode {
  const token = useLocation().hash.slice(1);
  const invitee = useWrittenOnce(['invitee', token], (writer) =>
    answerOf(writer.POST('/admin/v1/sign-in/invitee', { body: { token } })),
  );
  const accept = async (writer: Writer, { password }: { password: string }): Promise<void> => {
    await writer.POST('/admin/v1/sign-in-with-invitation', { body: { token, password } });
    location.replace(`${ROOT}/console`);
  };
  return (
    <Door title="Welcome to Sluice">
      {invitee.error && (
        <>
          <Problem>{messageOf(invitee.error)}</Problem>
          <Anchor href={`${ROOT}/console`} size="sm">
            Go to the sign-in page
          </Anchor>
        </>
      )}
      {invitee.data && (
        <Form submit="Set it and sign in" initial={{ password: '' }} isUnsaved={() => false} send={accept}>
          <TextInput
            label="You sign in as"
            autoComplete="username"
            readOnly
            variant="filled"
            value={invitee.data.user}
          />
          <PasswordField
            name="password"
            label="Choose a password"
            description="At least 12 characters."
            autoComplete="new-password"
          />
        </Form>
      )}
    </Door>
  );
}
