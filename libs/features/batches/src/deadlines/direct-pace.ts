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
const WORKER_LINES_PER_SECOND = 100;

/** The other batches that want slots now, or soon will. A department's turn is shared among its own. */
const COUNT_RIVALS = statement<{ departments: number; own: number }>(
  'count_rival_batches',
  `SELECT count(DISTINCT department) FILTER (WHERE department <> $department)::int AS departments,
     count(*) FILTER (WHERE department = $department)::int AS own
   FROM groups JOIN batches USING (id)
   WHERE kind = 'batch' AND finished_at IS NULL AND outcome IS NULL AND NOT paused AND id <> $id AND (NOT has_economy_lines OR finish_by IS NOT NULL)`,
);

/** The time that so many lines would take, if each call takes `lineMs`. */
export type Pace = (lines: number, lineMs: number) => number;

export function guessLineMs({ outputTokens }: Workload): number {
  return GUESS.firstTokenMs + outputTokens * GUESS.tokenMs;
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
    const [fleet, [rivals], limits] = await Promise.all([
      this.fleet.workers(),
      this.database.query(COUNT_RIVALS, { department, id }),
      this.limits.findAll(limitIds),
    ]);
    const workers = fleet.filter(({ pools }) => pools.includes('batch'));
    // A pool that has been scaled to nothing gets a worker once it has a backlog.
    const slots = workers.reduce((total, { concurrency }) => total + concurrency, 0) || this.settings.concurrency;
    const share = 1 / (1 + (rivals?.departments ?? 0)) / (1 + (rivals?.own ?? 0));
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
      lines === 0 ? 0 : lineMs + ((lines - 1) / share) * Math.max(lineMs / atOnce, 60_000 / Math.max(perMinute, 0.01));
  }
}
