import { Alert, Center, Loader } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useLocation } from 'react-router';
import { ApiFailure, client, messageOf, type Schemas, SESSION_QUERY } from './api';
import { Invitation, SignIn } from './pages/people/sign-in';
import { SessionContext } from './session';
import { Shell } from './shell';
import { setTimeZone } from './format';
import { DialogHost } from './forms/dialog';
import { LeavingGuard } from './forms/unsaved';

async function readSession(): Promise<Schemas['Session'] | null> {
  try {
    return (await client.GET('/admin/v1/session')).data ?? null;
  } catch (error) {
    if (error instanceof ApiFailure && error.status === 401) return null;
    throw error;
  }
}

export function App(): ReactNode {
  const { data: session, error } = useQuery({ queryKey: SESSION_QUERY, queryFn: readSession });
  if (useLocation().pathname === '/invitation') return <Invitation />;
  if (session === null) return <SignIn />;
  if (session) {
    setTimeZone(session.time_zone);
    return (
      <SessionContext value={session}>
        <DialogHost>
          <Shell />
          <LeavingGuard />
        </DialogHost>
      </SessionContext>
    );
  }
  return (
    <Center h="100vh">
      {error ? (
        <Alert color="red" title="The console cannot start">
          {messageOf(error)}
        </Alert>
      ) : (
        <Loader />
      )}
    </Center>
  );
}
