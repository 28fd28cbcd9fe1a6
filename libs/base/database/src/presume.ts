// A transaction that reads before it writes needs two round trips, and keeps its locks in between. One that presumes what it
// would have read needs only one. If it was wrong, Postgres undoes all of it, and its sender takes the longer way.
import { codeOf } from '@sluice/contracts';

const PRESUMED_WRONGLY = 'SL001';

/** SQL that is true, or else fails the transaction. As a condition, it is tested once and before any row. */
export function presumeSql(condition: string): string {
  return `(SELECT presume(${condition}))`;
}

/** Undefined if the work has presumed wrongly, and so has changed nothing. */
export function unlessPresumedWrongly<Result>(work: Promise<Result>): Promise<Result | undefined> {
  return work.catch((error: unknown) => {
    if (codeOf(error) === PRESUMED_WRONGLY) return undefined;
    throw error;
  });
}
