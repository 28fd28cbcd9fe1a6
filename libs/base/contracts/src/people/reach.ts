import type { Caller } from './identity.js';

/** Whose work, people and accounts a request may see and change. `of` keeps a caller from being taken for one. */
export type Reach =
  | { of: 'everyone'; user?: undefined; departments?: undefined }
  | { of: 'departments'; user?: undefined; departments: string[] }
  /** A member: their own work, in whichever department they did it. `departments` has their present one. */
  | { of: 'user'; user: string; departments: string[] }
  | KeyReach;

/** A user's work in `departments`, and what the key itself has made in the user's present one. */
export interface KeyReach {
  of: 'key';
  user: string;
  departments: string[];
  ownWork: { keyId: string; department: string };
}

export const EVERYONE: Reach = { of: 'everyone' };

/** By default, only the user's work in their present department. */
export function reachOfKey({ user, department, keyId }: Caller, departments = [department]): KeyReach {
  return { of: 'key', user, departments, ownWork: { keyId, department } };
}
