import { Button, Center, Divider, Group, PasswordInput, Stack, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { useSearchParams } from 'react-router';
import { api, client, ROOT } from '../../api';
import logo from '../../logo.svg';
import { Form } from '../../parts/actions';
import { Panel, Problem } from '../../parts/layout';

const REFUSALS: Record<string, string> = {
  no_role: 'None of your groups has a role in Sluice. Ask an admin for one.',
  no_identity: 'Your identity provider gave no verified name for you.',
  user_disabled: 'Your user has been disabled.',
  too_many_sign_ins: 'Too many failed sign-ins. Try again in five minutes.',
};

export function SignIn(): ReactNode {
  const hasProvider = api.useQuery('get', '/admin/v1/sign-in').data?.oidc;
  const refusal = useSearchParams()[0].get('refused');
  const signIn = async (key = ''): Promise<void> => {
    await client.POST('/admin/v1/sign-in', { body: { key } });
    // A fresh page, so that nothing of an earlier session stays in memory.
    location.reload();
  };
  return (
    <Center component="main" mih="100vh" p="md">
      <Stack w={380}>
        <Group gap="sm" justify="center">
          <img src={logo} alt="" width={32} height={32} />
          <Title order={1} fz={24}>
            Sign in to Sluice
          </Title>
        </Group>
        <Panel>
          {refusal && (
            <Problem>
              {Object.hasOwn(REFUSALS, refusal)
                ? REFUSALS[refusal]
                : "Single sign-on failed. The gateway's log has the cause."}
            </Problem>
          )}
          {hasProvider && (
            <>
              <Button component="a" href={`${ROOT}/admin/v1/sign-in/oidc`}>
                Use your company account
              </Button>
              <Divider label="or" />
            </>
          )}
          <Form submit="Sign in" run={({ key }) => signIn(key)}>
            <PasswordInput
              name="key"
              label="Admin key"
              description="The first start printed it, unless SLUICE_ADMIN_KEY is set."
              required
              withAsterisk={false}
            />
          </Form>
        </Panel>
      </Stack>
    </Center>
  );
}
