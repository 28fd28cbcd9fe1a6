import { type BatchView, formatUsd, type Nanos, sum } from '@sluice/contracts';
import type { BatchRow } from './batch-row.js';

export function firstIdOf({ id, firstId }: BatchRow): string {
  return firstId ?? id;
}

/** A batch and its retries as one. `tries` are in the order in which they were made, and the latest is the last. */
export function overallOf(tries: BatchRow[], costOf: (id: string) => Nanos): BatchView['overall'] {
  const latest = tries.at(-1);
  // A retry whose file was refused has no lines, and so has replaced no result.
  const counted = (latest?.finishedAt ? tries.findLast(({ totalLines }) => totalLines > 0) : undefined) ?? latest;
  const { failedLines = 0, errorLines = null } = counted ?? {};
  return {
    tries: tries.length,
    latest_id: latest?.id ?? '',
    total: tries[0]?.totalLines ?? 0,
    completed: tries.reduce((total, { completedLines }) => total + completedLines, 0),
    reused: tries.reduce((total, { reusedLines }) => total + reusedLines, 0),
    failed: errorLines ?? failedLines,
    not_run: failedLines - (errorLines ?? failedLines),
    cost_usd: formatUsd(sum(tries.map(({ id }) => costOf(id)))),
    saved_usd: formatUsd(sum(tries.map(({ savedNanos }) => savedNanos))),
  };
}
