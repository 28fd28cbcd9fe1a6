import { Injectable } from '@nestjs/common';
import { ApiError, type Caller, fault, nowMs } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Policies } from '@sluice/identity';

/** Other processes' jobs are seen this late, or if counting is slow, twenty times its duration. */
const COUNT_LIFE_MS = 1000;
const COUNT_LIFE_WHEN_FULL_MS = 50;

type Owner = Pick<Caller, 'department' | 'user'>;

const COUNT_BACKLOGS = statement<Owner & { count: number }>(
  'count_backlogs',
  `SELECT split_part(flow, '/', 1) AS department, split_part(flow, '/', 2) AS "user", count(*)::int FROM (
     SELECT flow FROM jobs WHERE gate IS NOT NULL UNION ALL SELECT flow FROM jobs WHERE status = 'queued' AND gate IS NULL
   ) waiting GROUP BY flow`,
);

/** What a department has of something, what one user has of that, and how many other users have any. */
interface Shares {
  total: number;
  own: number;
  others: number;
}

/** What a batch or a run may add to the backlog. */
export interface BacklogRoom {
  /** It may fill only half of the bound, so that it leaves room for calls. */
  spareJobs: number;
  /** Unless this is true, one that has no job open may add one even with none spare, and so is never starved. */
  isFull: boolean;
}

/** A user may have whatever is left under a department's bound, and in any case an even share of it. */
function roomUnder(bound: number, { total, own, others }: Shares): number {
  return Math.max(bound - total, Math.ceil(bound / (others + 1)) - own, 0);
}

export function isOverShare(bound: number, shares: Shares): boolean {
  return roomUnder(bound, shares) === 0;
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

/** Keeps each department's waiting jobs within its bound, however they are made, without counting them for every new one. */
@Injectable()
export class DepartmentBounds {
  /** The last count, plus what this process has accepted since it began. */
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
    if (this.mustRecount(isOverShare(bound, this.sharesOf(owner)))) await this.recount();
    if (isOverShare(bound, this.sharesOf(owner))) {
      const message =
        `The department "${owner.department}" has ${bound} jobs waiting, which is the most allowed, and the user ` +
        `"${owner.user}" has a full share of them. Try again when some have run, or cancel some.`;
      throw new ApiError(fault(429, 'backlog_full', message), { 'retry-after': '5' });
    }
    return (await this.reserving(owner, 1, async () => Number(await insert()))) > 0;
  }

  /** For a new batch or run, which is refused when a new job would be. */
  async assertRoomFor(owner: Owner): Promise<void> {
    await this.admit(owner, () => Promise.resolve(false));
  }

  /** For a batch or a run that wants up to `mostJobs`. The room is its own until `insert` says how many it has added. */
  async withRoom(owner: Owner, mostJobs: number, insert: (room: BacklogRoom) => Promise<number>): Promise<void> {
    const bound = this.policies.maxBacklogOf(owner.department);
    const spare = (): number => Math.min(roomUnder(Math.floor(bound / 2), this.sharesOf(owner)), mostJobs);
    if (this.mustRecount(spare() < mostJobs)) await this.recount();
    const room = { spareJobs: spare(), isFull: isOverShare(bound, this.sharesOf(owner)) };
    await this.reserving(owner, Math.max(room.spareJobs, Number(!room.isFull)), () => insert(room));
  }

  private async reserving(owner: Owner, jobs: number, insert: () => Promise<number>): Promise<number> {
    this.inserting.add(owner, jobs);
    try {
      const added = await insert();
      for (const tally of added > 0 ? [this.waiting, this.acceptedWhileCounting] : []) tally?.add(owner, added);
      return added;
    } finally {
      this.inserting.add(owner, -jobs);
    }
  }

  /** Where there is room to spare, an old count is renewed in the background instead. */
  private mustRecount(isTight: boolean): boolean {
    const isOlderThan = (ms: number): boolean =>
      nowMs() - this.counted.atMs > Math.max(ms, (ms / 50) * this.counted.tookMs);
    if (this.counted.atMs === 0 || (isTight && isOlderThan(COUNT_LIFE_WHEN_FULL_MS))) return true;
    if (isOlderThan(COUNT_LIFE_MS)) this.recount().catch(() => undefined);
    return false;
  }

  private sharesOf({ department, user }: Owner): Shares {
    const [waiting, inserting] = [this.waiting.of(department), this.inserting.of(department)];
    return {
      total: waiting.total + inserting.total,
      own: (waiting.users.get(user) ?? 0) + (inserting.users.get(user) ?? 0),
      others: waiting.users.size - Number(waiting.users.has(user)),
    };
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
