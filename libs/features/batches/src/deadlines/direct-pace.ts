import { Injectable } from '@nestjs/common';
import { Settings } from '@sluice/config';
import type { Caller } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Fleet } from '@sluice/jobs';
import { RateLimits } from '@sluice/jobs/throttling';
import type { Workload } from './outlook.js';

/** For a call that has not been measured. */
const GUESS = { firstTokenMs: 1000, tokenMs: 20 };
/** What a worker's processor allows, however quick the calls are. */
const WORKER_LINES_PER_SECOND = 250;

export interface Rival {
  department: string;
  lines: number;
}

/** The other batches that want slots now, or soon will, and the lines that each has left. */
const LIST_RIVALS = statement<Rival>(
  'list_rival_batches',
  `SELECT department, total_lines - completed_lines - failed_lines AS lines FROM groups JOIN batches USING (id)
   WHERE kind = 'batch' AND finished_at IS NULL AND outcome IS NULL AND NOT paused AND id <> $id AND (NOT has_economy_lines OR finish_by IS NOT NULL)`,
);

/** The time that so many lines would take, if each call takes `lineMs`. */
export type Pace = (lines: number, lineMs: number) => number;

export function guessLineMs({ outputTokens }: Workload): number {
  return GUESS.firstTokenMs + outputTokens * GUESS.tokenMs;
}

/** The lines that run, in all, until a batch's own have. Departments take turns, and so do the batches of each. */
export function turnsFor(own: Rival, rivals: Rival[]): number {
  const totalUpTo = (some: Rival[], most: number): number =>
    some.reduce((total, { lines }) => total + Math.min(lines, most), 0);
  const byDepartment = Map.groupBy(rivals, ({ department }) => department);
  const ofOwn = own.lines + totalUpTo(byDepartment.get(own.department) ?? [], own.lines);
  byDepartment.delete(own.department);
  return [...byDepartment.values()].reduce((total, some) => total + Math.min(totalUpTo(some, Infinity), ofOwn), ofOwn);
}

/** Works out the rate that the direct lane can give one batch, from the workers' slots and the rate limits. */
@Injectable()
export class DirectPace {
  constructor(
    private readonly database: Database,
    private readonly fleet: Fleet,
    private readonly limits: RateLimits,
    private readonly settings: Settings,
  ) {}

  async of({ department, user, keyId }: Caller, { model, upstream, lineTokens }: Workload, id = ''): Promise<Pace> {
    const limitIds = [
      `key/${keyId}`,
      `user/${user}`,
      `department/${department}`,
      `model/${model}`,
      `upstream/${upstream}`,
    ];
    const [fleet, rivals, limits] = await Promise.all([
      this.fleet.workers(),
      this.database.query(LIST_RIVALS, { id }),
      this.limits.findAll(limitIds),
    ]);
    const workers = fleet.filter(({ pools }) => pools.includes('batch'));
    // A pool that has been scaled to nothing gets a worker once it has a backlog.
    const slots = workers.reduce((total, { concurrency }) => total + concurrency, 0) || this.settings.concurrency;
    const atOnce = Math.min(slots, ...limits.map((limit) => limit.max_concurrent ?? Infinity));
    const perMinute = Math.min(
      Math.max(workers.length, 1) * WORKER_LINES_PER_SECOND * 60,
      ...limits.flatMap((limit) => [
        limit.requests_per_minute ?? Infinity,
        limit.learned_requests_per_minute ?? Infinity,
        (limit.tokens_per_minute ?? Infinity) / lineTokens,
      ]),
    );
    return (lines, lineMs) =>
      lines === 0
        ? 0
        : lineMs +
          (turnsFor({ department, lines }, rivals) - 1) * Math.max(lineMs / atOnce, 60_000 / Math.max(perMinute, 0.01));
  }
}
