import type { OidcSettings } from '@sluice/config';
import { type Reach, type Role, ROLES } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

/** Someone who uses the admin API. */
export interface Actor {
  name: string;
  role: Role;
  user: string | null;
  /** Those that a manager leads, or the one that a member is in. */
  departments: string[];
  csrfToken: string | null;
}

export const ADMIN_KEY_HOLDER: Actor = {
  name: 'admin key',
  role: 'admin',
  user: null,
  departments: [],
  csrfToken: null,
};

export function reachOfActor({ role, user, departments }: Actor): Reach {
  if (role === 'admin' || role === 'finance') return { of: 'everyone' } as Reach;
  return (
    role === 'manager' ? { of: 'departments', departments } : { of: 'user', departments, user: user ?? '' }
  ) as Reach;
}

/** The highest role among a person's groups, with the departments that come with that role. */
export function grantFor(
  groups: unknown[],
  mapping: OidcSettings['groups'],
): { role: Role; departments: string[]; home?: string } | undefined {
  const grants = Object.entries(mapping).flatMap(([group, grant]) => (groups.includes(group) ? [grant] : []));
  const role = ROLES.find((candidate) => grants.some((grant) => grant.role === candidate));
  const departments = [...new Set(grants.flatMap((grant) => (grant.role === role ? (grant.department ?? []) : [])))];
  return role && { role, departments, home: departments[0] ?? grants.find((grant) => grant.department)?.department };
}

/** Someone who signs in with a password. As a manager, they lead the department that they are in. */
export function actorOfUser({ slug, role, departmentSlug }: Rows.User): Actor {
  const departments = role === 'manager' || role === 'member' ? [departmentSlug] : [];
  return { name: slug, role: role as Role, user: slug, departments, csrfToken: null };
}
