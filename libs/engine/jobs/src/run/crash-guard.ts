import { Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { Database, newId, statement, UNFLUSHED_SQL } from '@sluice/database';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { countCrash, CRASHES, GROUP_CRASHES_TO_END, isNewCrashSql, jobsOf } from '../state/crash-counts.js';

const IS_LOST_SQL = `c.holder IS NOT NULL AND ${isNewCrashSql('c.held_until', '$leaseMs::int')}`;

/** Gives no row while another has the work. `$unseen` is the least that had been lost before, if this lease is found lost. */
const HOLD = statement<{ count: number; countedAt: Date }>(
  'hold_guarded_work',
  `INSERT INTO crash_counts AS c (work_id, counted_at, holder, held_until)
   SELECT $workId, now(), $holder, now() + $leaseMs::int * interval '1 ms' WHERE ${UNFLUSHED_SQL}
   ON CONFLICT (work_id) DO UPDATE SET holder = excluded.holder, held_until = excluded.held_until,
     count = CASE WHEN ${IS_LOST_SQL} THEN greatest(c.count, $unseen::int) + 1 ELSE c.count END,
     counted_at = CASE WHEN ${IS_LOST_SQL} THEN c.held_until ELSE c.counted_at END
   WHERE (c.held_until > now()) IS NOT TRUE
   RETURNING count, counted_at AS "countedAt"`,
);

const RENEW = statement(
  'renew_guarded_work',
  `UPDATE crash_counts SET held_until = now() + $leaseMs::int * interval '1 ms' WHERE ${UNFLUSHED_SQL} AND work_id = ANY(ARRAY(
     SELECT work_id FROM crash_counts WHERE work_id = ANY($ids::text[]) AND holder = ANY($holders::text[]) FOR UPDATE SKIP LOCKED
   ))`,
);

const RELEASE = statement(
  'release_guarded_work',
  `UPDATE crash_counts SET holder = NULL, held_until = NULL WHERE work_id = ANY($ids::text[]) AND holder = $holder AND ${UNFLUSHED_SQL}`,
);

const CLEAR = statement(
  'clear_crash_counts',
  `DELETE FROM crash_counts WHERE work_id = ANY($ids::text[]) AND ${UNFLUSHED_SQL}`,
);

export interface GuardedWork {
  id: string;
  /** For a job: what was read with it. It is guarded only once there is a doubt, so it may have caused one crash unseen. */
  job?: { crashes: number; groupId: string | null; groupCrashes: number };
}

/** `busy`: another worker has it. `later`: it may not run beside what this worker has. `fail`: it has crashed too often. */
export type GuardVerdict = 'ran' | 'busy' | 'later' | 'fail';

interface Holding {
  ids: string[];
  /** Set once the work has ended. It stays here until Postgres has been told. */
  hasProgressed?: boolean;
}

type Standing = 'doubtful' | 'suspect' | undefined;

function standingOf({ job }: GuardedWork, crashes: number): Standing {
  if (crashes >= CRASHES.suspect) return 'suspect';
  return crashes > 0 || job ? 'doubtful' : undefined;
}

/**
 * Ends work that keeps killing its worker. A crash takes all that a worker has in hand, so after two, each piece of
 * work runs beside no other that has been through one. The innocent then get through, and the cause crashes without them.
 */
@Injectable()
export class CrashGuard implements OnModuleInit, OnApplicationShutdown {
  private readonly holdings = new Map<string, Holding>();
  private readonly routine: Routine;
  /** Of the work in hand that may have caused a crash. */
  private readonly inHand = { doubtful: 0, suspect: 0 };

  constructor(
    private readonly database: Database,
    private readonly settings: Settings,
    log: Log,
  ) {
    this.routine = new Routine('Keeping guarded work', log, () => this.renew()).vital();
  }

  onModuleInit(): void {
    this.routine.every(this.settings.leaseMs / 3);
  }

  onApplicationShutdown(): Promise<void> {
    return this.routine.stop();
  }

  /** `perform` says whether the work has got anywhere, which forgives its crashes. */
  async run(work: GuardedWork, perform: () => Promise<boolean>): Promise<GuardVerdict> {
    const { crashes = 0, groupId = null, groupCrashes = 0 } = work.job ?? {};
    const known = this.verdictOn(work, crashes, groupCrashes);
    if (known !== 'ran') return known;
    const holder = newId('');
    const holding: Holding = { ids: groupId === null ? [work.id] : [work.id, jobsOf(groupId)] };
    let hasProgressed = false;
    let standing: Standing;
    this.holdings.set(holder, holding);
    try {
      const own = await this.hold(work.id, holder, work.job ? 1 : 0);
      if (!own) return 'busy';
      // The sweeper has not seen a crash that came before the claim.
      if (own.count > crashes && groupId !== null)
        await countCrash(this.database, jobsOf(groupId), own.countedAt, this.settings.leaseMs);
      // The jobs of a suspect batch or run go one at a time in the whole fleet, or they could kill every worker at once.
      const group =
        groupId !== null && groupCrashes >= CRASHES.suspect
          ? await this.hold(jobsOf(groupId), holder, 0)
          : { count: 0 };
      if (!group) return 'later';
      const verdict = this.verdictOn(work, own.count, group.count);
      if (verdict !== 'ran') return verdict;
      standing = standingOf(work, Math.max(own.count, group.count));
      if (standing) this.inHand[standing]++;
      hasProgressed = await perform();
      return 'ran';
    } finally {
      if (standing) this.inHand[standing]--;
      holding.hasProgressed = hasProgressed;
      await this.letGo(holder, holding).catch(() => undefined);
    }
  }

  private verdictOn(work: GuardedWork, crashes: number, groupCrashes: number): GuardVerdict {
    if (crashes >= CRASHES.end || groupCrashes >= GROUP_CRASHES_TO_END) return 'fail';
    const standing = standingOf(work, Math.max(crashes, groupCrashes));
    const { doubtful, suspect } = this.inHand;
    return (standing && suspect > 0) || (standing === 'suspect' && doubtful > 0) ? 'later' : 'ran';
  }

  private async hold(workId: string, holder: string, unseen: number): Promise<typeof HOLD.row> {
    return (await this.database.query(HOLD, { workId, holder, leaseMs: this.settings.leaseMs, unseen }))[0];
  }

  private async letGo(holder: string, { ids, hasProgressed }: Holding): Promise<void> {
    await (hasProgressed ? this.database.query(CLEAR, { ids }) : this.database.query(RELEASE, { ids, holder }));
    this.holdings.delete(holder);
  }

  private async renew(): Promise<void> {
    if (this.holdings.size === 0) return;
    const ids = [...this.holdings.values()].flatMap((holding) => holding.ids);
    await this.database.query(RENEW, { ids, holders: [...this.holdings.keys()], leaseMs: this.settings.leaseMs });
    for (const [holder, holding] of this.holdings)
      if (holding.hasProgressed !== undefined) await this.letGo(holder, holding);
  }
}
