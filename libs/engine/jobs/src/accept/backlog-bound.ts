import { Injectable } from '@nestjs/common';
import { ApiError, type Caller, fault, nowMs } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Policies } from '@sluice/identity';

/** Other gateways' jobs are seen this late, or if counting is slow, twenty times its duration. */
const COUNT_LIFE_MS = 1000;
const COUNT_LIFE_WHEN_FULL_MS = 50;

type Owner = Pick<Caller, 'department' | 'user'>;

const COUNT_BACKLOGS = statement<Owner & { count: number }>(
  'count_backlogs',
  `SELECT split_part(flow, '/', 1) AS department, split_part(flow, '/', 2) AS "user", count(*)::int FROM (
     SELECT flow FROM jobs WHERE gate IS NOT NULL UNION ALL SELECT flow FROM jobs WHERE status = 'queued' AND gate IS NULL
   ) waiting WHERE flow LIKE '%/' GROUP BY flow`,
);

/** Once a department has reached a bound, it refuses only the users who have an even share of it, or more. */
export function isOverShare(
  bound: number,
  { total, own, others }: { total: number; own: number; others: number },
): boolean {
  return total >= bound && own >= bound / (others + 1);
}

/** Counts jobs by department and user. */
class Tally {
  private readonly departments = new Map<string, { total: number; users: Map<string, number> }>();

  of(department: string): { total: number; users: ReadonlyMap<string, number> } {
    return this.departments.get(department) ?? { total: 0, users: new Map<string, number>() };
  }

  add({ department, user }: Owner, jobs: number): void {
    const counts = this.departments.get(department) ?? { total: 0, users: new Map<string, number>() };
    this.departments.set(department, counts);
    counts.total += jobs;
    counts.users.set(user, (counts.users.get(user) ?? 0) + jobs);
  }
}

/** Keeps each department's waiting jobs within its bound, without counting them for every new one. */
@Injectable()
export class BacklogBound {
  /** The last count, plus what this gateway has accepted since it began. */
  private waiting = new Tally();
  private readonly inserting = new Tally();
  private acceptedWhileCounting: Tally | undefined;
  private counting: Promise<void> | undefined;
  private counted = { atMs: 0, tookMs: 0 };

  constructor(
    private readonly database: Database,
    private readonly policies: Policies,
  ) {}

  /** Runs `insert`, which says whether it added a job, unless the owner's part of the backlog is full. */
  async admit(owner: Owner, insert: () => Promise<boolean>): Promise<boolean> {
    const bound = this.policies.maxBacklogOf(owner.department);
    const isOlderThan = (ms: number): boolean =>
      nowMs() - this.counted.atMs > Math.max(ms, (ms / 50) * this.counted.tookMs);
    if (this.counted.atMs === 0 || (this.isFull(owner, bound) && isOlderThan(COUNT_LIFE_WHEN_FULL_MS)))
      await this.recount();
    else if (isOlderThan(COUNT_LIFE_MS)) this.recount().catch(() => undefined);
    if (this.isFull(owner, bound)) {
      const message =
        `The department "${owner.department}" has ${bound} jobs waiting, which is the most allowed, and the user ` +
        `"${owner.user}" has a full share of them. Try again when some have run, or cancel some.`;
      throw new ApiError(fault(429, 'backlog_full', message), { 'retry-after': '5' });
    }
    this.inserting.add(owner, 1);
    try {
      const isAdded = await insert();
      for (const tally of isAdded ? [this.waiting, this.acceptedWhileCounting] : []) tally?.add(owner, 1);
      return isAdded;
    } finally {
      this.inserting.add(owner, -1);
    }
  }

  private isFull({ department, user }: Owner, bound: number): boolean {
    const [waiting, inserting] = [this.waiting.of(department), this.inserting.of(department)];
    return isOverShare(bound, {
      total: waiting.total + inserting.total,
      own: (waiting.users.get(user) ?? 0) + (inserting.users.get(user) ?? 0),
      others: waiting.users.size - Number(waiting.users.has(user)),
    });
  }

  private recount(): Promise<void> {
    return (this.counting ??= this.count().finally(() => (this.counting = undefined)));
  }

  private async count(): Promise<void> {
    const startMs = nowMs();
    const tally = (this.acceptedWhileCounting = new Tally());
    for (const row of await this.database.query(COUNT_BACKLOGS)) tally.add(row, row.count);
    [this.waiting, this.acceptedWhileCounting] = [tally, undefined];
    this.counted = { atMs: nowMs(), tookMs: nowMs() - startMs };
  }
}
