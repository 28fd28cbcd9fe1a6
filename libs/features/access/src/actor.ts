import { type OidcSettings, type Settings } from '@sluice/config';
import { isText, type Reach, type Role, ROLES } from '@sluice/contracts';
import type { Rows } from '@sluice/database';

/** Someone who uses the admin API. */
export interface Actor {
  name: string;
  role: Role;
  user: string | null;
  /** Those that a manager leads, or the one that a member is in. */
  departments: string[];
  csrfToken: string | null;
  /** Set for a managing key. A restricted one has bounds, which its user's other keys would not have. */
  key?: { id: string; isRestricted: boolean };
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

export interface Grant {
  role: Role;
  departments: string[];
  home?: string;
}

/** Keycloak puts a slash before a group's name. */
const bare = (group: unknown): unknown => (isText(group) ? group.replace(/^\//, '') : group);

/** The highest role among a person's groups, with the departments that come with that role. */
export function grantFor(groups: unknown[], mapping: OidcSettings['groups']): Grant | undefined {
  const names = new Set(groups.map(bare));
  const grants = Object.entries(mapping).flatMap(([group, grant]) => (names.has(bare(group)) ? [grant] : []));
  const role = ROLES.find((candidate) => grants.some((grant) => grant.role === candidate));
  const departments = [...new Set(grants.flatMap((grant) => (grant.role === role ? (grant.department ?? []) : [])))];
  return role && { role, departments, home: departments[0] ?? grants.find((grant) => grant.department)?.department };
}

type Person = Pick<Rows.User, 'slug' | 'role' | 'departmentSlug'>;

/** With single sign-on, a user has the role that their groups last gave them. One who has had none has their own. */
export function presentActor(
  user: Person & Pick<Rows.User, 'signedInAs' | 'grantedDepartments'>,
  { oidc }: Settings,
): Actor {
  if (!oidc || user.signedInAs === null) return actorOfUser(user);
  const actor = actorOfUser({ ...user, role: user.signedInAs });
  const hasGranted = actor.role !== 'member' && user.grantedDepartments.length > 0;
  return hasGranted ? { ...actor, departments: user.grantedDepartments } : actor;
}

/** Someone who signs in with a password. As a manager, they lead the department that they are in. */
export function actorOfUser({ slug, role, departmentSlug }: Person): Actor {
  const departments = role === 'manager' || role === 'member' ? [departmentSlug] : [];
  return { name: slug, role: role as Role, user: slug, departments, csrfToken: null };
}
