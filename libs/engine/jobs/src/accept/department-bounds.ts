import { Injectable } from '@nestjs/common';
import { ApiError, type Caller, fault, nowMs, type Waiting } from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { DepartmentStorage } from '@sluice/files';
import { Policies } from '@sluice/identity';
import { waiting } from '../wait/explanations.js';

/** Other processes' jobs are seen this late. If counting is slow, a count lasts for that many times its duration. */
const COUNT_LIFE = {
  usual: { ms: 1000, durations: 20 },
  whenFull: { ms: 50, durations: 1 },
  forGroups: { ms: 50, durations: 20 },
};
const GROUP_SHARE = 1 / 8;
/** With a share of this many, a group is held back only by its own window. */
const AMPLE_JOBS = 4000;

type Owner = Pick<Caller, 'department' | 'user'>;

const COUNT_BACKLOGS = statement<Owner & { count: number }>(
  'count_backlogs',
  `SELECT split_part(flow, '/', 1) AS department, split_part(flow, '/', 2) AS "user", count(*)::int FROM (
     SELECT flow FROM open_jobs WHERE gate IS NOT NULL UNION ALL SELECT flow FROM open_jobs WHERE status = 'queued' AND gate IS NULL
   ) waiting GROUP BY flow`,
);

const COUNT_OF_GROUP = statement<{ count: number }>(
  'count_waiting_jobs_of_group',
  `SELECT count(*)::int FROM open_jobs WHERE group_id = $groupId AND status <> 'running'`,
);

/** What a department has of something, what one user has of that, and how many other users have any. */
interface Shares {
  total: number;
  own: number;
  others: number;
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

/** Keeps each department within its backlog and its storage, however its work is made, and without counting for every new job. */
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
    private readonly storage: DepartmentStorage,
  ) {}

  /** Runs `insert`, which says whether it added a job, unless the storage or the owner's part of the backlog is full. */
  async admit(owner: Owner, insert: () => Promise<boolean>): Promise<boolean> {
    this.storage.assertRoomIn(owner.department);
    const bound = this.policies.maxBacklogOf(owner.department);
    if (this.mustRecount(isOverShare(bound, this.sharesOf(owner)), COUNT_LIFE.whenFull)) await this.recount();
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

  /**
   * For a batch or a run that wants up to `mostJobs`. It may have only a part of the room that is left, so that the rest
   * stays for calls and for other groups. That is its own until `insert` says how many it has added.
   */
  async withRoom(
    owner: Owner,
    groupId: string,
    mostJobs: number,
    insert: (roomJobs: number) => Promise<number>,
  ): Promise<void> {
    const bound = this.policies.maxBacklogOf(owner.department);
    const share = (): number => Math.ceil(roomUnder(bound, this.sharesOf(owner)) * GROUP_SHARE);
    if (this.mustRecount(share() < AMPLE_JOBS, COUNT_LIFE.forGroups)) await this.recount();
    const [own] = share() < AMPLE_JOBS ? await this.database.query(COUNT_OF_GROUP, { groupId }) : [];
    const roomJobs = Math.max(Math.min(share() - (own?.count ?? 0), mostJobs), 0);
    await this.reserving(owner, roomJobs, () => insert(roomJobs));
  }

  /** A batch is then not checked, and a run begins no call, since both would store requests. */
  isStorageFull({ department }: Pick<Owner, 'department'>): boolean {
    return this.storage.isFull(department);
  }

  /** Why a batch or a run that has no job open cannot make one, if a bound is the cause. */
  waitOf(owner: Owner): Waiting | undefined {
    if (this.mustRecount(false, COUNT_LIFE.forGroups)) this.recount().catch(() => undefined);
    if (this.isStorageFull(owner)) return waiting('no_room', 'Its department has stored the most that is allowed.');
    return isOverShare(this.policies.maxBacklogOf(owner.department), this.sharesOf(owner))
      ? waiting('no_room', 'Its department has the most waiting jobs that are allowed.')
      : undefined;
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
  private mustRecount(isTight: boolean, lifeIfTight: typeof COUNT_LIFE.usual): boolean {
    const isOlderThan = ({ ms, durations }: typeof COUNT_LIFE.usual): boolean =>
      nowMs() - this.counted.atMs > Math.max(ms, durations * this.counted.tookMs);
    if (this.counted.atMs === 0 || (isTight && isOlderThan(lifeIfTight))) return true;
    if (isOlderThan(COUNT_LIFE.usual)) this.recount().catch(() => undefined);
    return false;
  }

  private sharesOf({ department, user }: Owner): Shares {
    const [counted, inserting] = [this.waiting.of(department), this.inserting.of(department)];
    return {
      total: counted.total + inserting.total,
      own: (counted.users.get(user) ?? 0) + (inserting.users.get(user) ?? 0),
      others: counted.users.size - Number(counted.users.has(user)),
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
