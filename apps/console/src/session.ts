import { createContext, use } from 'react';
import type { Schemas } from './api';

export type Role = Schemas['Session']['role'];

export const SessionContext = createContext<Schemas['Session'] | null>(null);

/** `may` only hides what the API would refuse. The API decides. */
export function useSession(): Schemas['Session'] & { may: (...roles: Role[]) => boolean } {
  const session = use(SessionContext);
  if (!session) throw new Error('Nobody is signed in.');
  return { ...session, may: (...roles) => session.role === 'admin' || roles.includes(session.role) };
}
