import type { Reach } from '@sluice/contracts';

interface RowCondition {
  userSlug?: string;
  OR?: { department: string | { in: string[] }; keyId?: string }[];
}

/** The condition for the rows within a reach, in a table with `userSlug`, `department` and `keyId`. */
export function rowsOf(reach: Reach): RowCondition {
  if (reach.of === 'everyone') return {};
  if (reach.of === 'user') return { userSlug: reach.user };
  const inDepartments = { department: { in: reach.departments } };
  return reach.of === 'key' ? { userSlug: reach.user, OR: [inDepartments, reach.ownWork] } : { OR: [inDepartments] };
}

/** The condition for the users within a reach. */
export function usersOf({ user, departments }: Reach): { slug?: string; departmentSlug: { in?: string[] } } {
  return { slug: user, departmentSlug: { in: departments } };
}

/** The condition for the departments whose accounts are within a reach. A member sees none, not even its own. */
export function departmentsOf({ user, departments }: Reach): { slug: { in?: string[] } } {
  return { slug: { in: user === undefined ? departments : [] } };
}
