import type { Viewer } from '@sluice/contracts';

/** The condition that keeps a viewer to its own rows, in a table with `userSlug` and `department`. */
export function rowsOf({ user, departments }: Viewer): { userSlug?: string; department?: { in: string[] } } {
  return { userSlug: user, department: user === undefined && departments ? { in: departments } : undefined };
}
