import { AsyncLocalStorage } from 'node:async_hooks';
import type { Connection } from './connections/connection.js';
import type { Prisma } from './generated/client.js';

/** A transaction that everything called within `Database.change` joins, whichever library it is in. */
export interface Change {
  connection: Connection;
  prisma: Prisma.TransactionClient;
  isOpen: boolean;
  followUps: Set<() => unknown>;
}

const changes = new AsyncLocalStorage<Change>();

export function currentChange(): Change | undefined {
  const change = changes.getStore();
  // A timer that was set during a change outlives it.
  return change?.isOpen ? change : undefined;
}

export async function withinChange<Result>(change: Change, work: () => Promise<Result>): Promise<Result> {
  try {
    return await changes.run(change, work);
  } finally {
    change.isOpen = false;
  }
}

/** For work that is shared with other requests, and so must not be undone with this one. */
export function outsideChange(work: () => void): void {
  changes.exit(work);
}

/** For telling others, who cannot see a change until it is committed. Outside a change, it runs at once. Within one, the same function runs once. */
export function afterChange<Result>(followUp: () => Result): Result | undefined {
  const change = currentChange();
  if (!change) return followUp();
  change.followUps.add(followUp);
  return undefined;
}
