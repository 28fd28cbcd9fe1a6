import type { Viewer } from '@sluice/contracts';

/** The condition that keeps a viewer to its own rows, in a table with `userSlug` and `department`. */
export function rowsOf({ user, departments }: Viewer): { userSlug?: string; department?: { in: string[] } } {
  return { userSlug: user, department: user === undefined && departments ? { in: departments } : undefined };
}

/** The condition for the users within a viewer's reach. */
export function usersOf({ user, departments }: Viewer): { slug?: string; departmentSlug: { in?: string[] } } {
  return { slug: user, departmentSlug: { in: departments } };
}

/** The condition for the departments whose accounts a viewer may see. A member sees none, not even its own. */
export function departmentsOf({ user, departments }: Viewer): { slug: { in?: string[] } } {
  return { slug: { in: user === undefined ? departments : [] } };
}
