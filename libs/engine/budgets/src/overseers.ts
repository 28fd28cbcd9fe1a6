import type { Role } from '@sluice/contracts';
import { type Queryable, statement } from '@sluice/database';
import type { Account } from './admission.js';

const FIND_OVERSEERS = statement<{ slug: string; role: Role }>(
  'find_overseers',
  `SELECT slug, held.role FROM users CROSS JOIN LATERAL (VALUES (role), (signed_in_as)) AS held(role)
   WHERE NOT disabled AND (held.role IN ('admin', 'finance') OR held.role = 'manager' AND department = $department)`,
);

const FIND_OWNER = statement<{ user: string; department: string }>(
  'find_budget_owner',
  `SELECT slug AS "user", department FROM users
   WHERE slug = CASE $scope::text WHEN 'user' THEN $subject WHEN 'key' THEN (SELECT user_slug FROM api_keys WHERE id = $subject) END`,
);

/** A manager may raise the limits within a department, but not the department's own. */
export function managersMayRaise(scope: Account['scope']): boolean {
  return scope !== 'organization' && scope !== 'department';
}

async function overseersOf(source: Queryable, department: string | undefined): Promise<(role: Role) => string[]> {
  const people = await source.query(FIND_OVERSEERS, { department });
  return (role) => people.filter((one) => one.role === role).map(({ slug }) => slug);
}

/** The nearest people who may grant a user more of a budget: their managers, else finance, else the admins. */
export async function grantersOf(
  source: Queryable,
  { scope }: Account,
  asker: { user: string; department: string },
): Promise<string[]> {
  const inRole = await overseersOf(source, managersMayRaise(scope) ? asker.department : undefined);
  const others = (role: Role): string[] => inRole(role).filter((user) => user !== asker.user);
  return [others('manager'), others('finance'), others('admin')].find(({ length }) => length > 0) ?? [];
}

/** Who is mailed a budget's alerts. A tag's are not mailed, since there can be one for each of a million sessions. */
export async function watchersOf(source: Queryable, { scope, subject }: Account): Promise<string[]> {
  if (scope === 'tag') return [];
  const [owner] = await source.query(FIND_OWNER, { scope, subject });
  const inRole = await overseersOf(source, scope === 'department' ? subject : owner?.department);
  if (owner) return [owner.user, ...inRole('manager')];
  return [...inRole('manager'), ...inRole('finance'), ...inRole('admin')];
}
