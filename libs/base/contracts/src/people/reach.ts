import { forbidden } from '../basics/errors.js';
import type { Caller } from './identity.js';

declare const AUTHENTICATED: unique symbol;

/** No value has this property, so only a cast makes a reach. Lint allows that only to authentication. */
interface Authenticated {
  readonly [AUTHENTICATED]: true;
}

/** Whose work, people and accounts a request may see and change. */
export type Reach =
  | (Authenticated & { of: 'everyone'; user?: undefined; departments?: undefined })
  | (Authenticated & { of: 'departments'; user?: undefined; departments: string[] })
  /** A member: their own work, in whichever department they did it. `departments` has their present one. */
  | (Authenticated & { of: 'user'; user: string; departments: string[] })
  | KeyReach;

/** A user's work in `departments`, and what the key itself has made in the user's present one. */
export interface KeyReach extends Authenticated {
  of: 'key';
  user: string;
  departments: string[];
  ownWork: { keyId: string; department: string };
  /** Its manager has seen the secret, so it cannot review in its user's name. */
  isIssuedByManager?: boolean;
}

/** For acting with a key: only its user's work in their present department, and never more than was in reach before. */
export function narrowToKey(reach: Reach, { user, department, keyId }: Caller): KeyReach {
  if (reach.of === 'key' && reach.ownWork.keyId === keyId) return reach;
  const hasDepartment = reach.of === 'everyone' || reach.of === 'user' || reach.departments.includes(department);
  if (!hasDepartment || (reach.user ?? user) !== user) throw forbidden("This key's user is beyond your reach.");
  return { ...reach, of: 'key', user, departments: [department], ownWork: { keyId, department } };
}

/** The departments whose templates and workflows may be seen, beside everyone's. Undefined for all. */
export function libraryOf(reach: Reach): string[] | undefined {
  return reach.of === 'key' ? [reach.ownWork.department] : reach.departments;
}

export function isInLibrary({ department }: { department: string | null }, library: string[] | undefined): boolean {
  return department === null || !library || library.includes(department);
}
