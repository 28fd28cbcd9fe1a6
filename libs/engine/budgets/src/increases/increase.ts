import type { Nanos } from '@sluice/contracts';

/** An amount on top of a limit, until its own end. */
export interface Increase {
  id: string;
  nanos: Nanos;
  until: Date;
}

/** SQL for what the increases of a row of `budgets` add at `$now`. */
export const INCREASED_SQL = `CASE WHEN increases IS NULL THEN 0 ELSE (
    SELECT coalesce(sum(more.nanos), 0)::bigint FROM json_to_recordset(increases::json) AS more(nanos bigint, until timestamptz) WHERE until > $now
  ) END`;

/** Those that have not ended, the first to end first. */
export function readIncreases(json: string | null, now: Date): Increase[] {
  if (json === null) return [];
  return (JSON.parse(json) as Record<keyof Increase, string>[])
    .map(({ id, nanos, until }) => ({ id, nanos: BigInt(nanos), until: new Date(until) }))
    .filter(({ until }) => until > now)
    .sort((a, b) => a.until.getTime() - b.until.getTime());
}

export function writeIncreases(increases: Increase[]): string | null {
  return increases.length === 0 ? null : JSON.stringify(increases.map((one) => ({ ...one, nanos: String(one.nanos) })));
}

export function totalOf(increases: Increase[]): Nanos {
  return increases.reduce((total, { nanos }) => total + nanos, 0n);
}
