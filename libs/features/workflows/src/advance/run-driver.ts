import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { ApiError } from '@sluice/contracts';
import { Database, isDatabaseOutage, statement } from '@sluice/database';
import { CrashGuard } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { LRUCache } from 'lru-cache';
import { JobWakeups, RUNS_CHANNEL } from '../state/wakeups.js';
import { Advances } from './advances.js';
import type { TakenRun } from './changes.js';

const LOOK_EVERY_MS = 500;
const RETRY_MS = 1000;
/** One department's slow expressions can so never take all. */
const AT_ONCE = { all: 4, department: 2 };

/** It steps along the index from owner to owner, so one with thousands of due runs hides nobody. With none due, it reads one row. */
const LIST_DUE = statement<{ id: string; owner: string }>(
  'list_due_runs',
  `WITH RECURSIVE owners(owner) AS (
     SELECT ''::text WHERE (SELECT min(due_at) FROM run_wakeups) <= now()
     UNION ALL
     SELECT next.* FROM owners CROSS JOIN LATERAL (SELECT owner FROM run_wakeups WHERE owner > owners.owner ORDER BY owner LIMIT 1) next
   )
   SELECT due.run_id AS id, owners.owner FROM owners CROSS JOIN LATERAL (
     SELECT run_id FROM run_wakeups w WHERE owner = owners.owner AND due_at <= now()
       AND (SELECT busy_until > now() FROM runs WHERE id = w.run_id) IS NOT TRUE
     ORDER BY due_at LIMIT 8
   ) due`,
);

/** A lease that a crash loses does no harm, so it is not flushed. */
const TAKE = statement<TakenRun>(
  'take_run',
  `UPDATE runs SET turn = turn + 1, busy_until = now() + $leaseMs * interval '1 ms'
   WHERE id = $id AND (busy_until > now()) IS NOT TRUE AND set_config('synchronous_commit', 'off', true) = 'off'
   RETURNING id, turn, status, outcome, paused, finished_at IS NOT NULL AS "isFinished", department, user_slug AS "user", key_id AS "keyId",
     workflow, pool, lane, rerun_of AS "rerunOf", webhook_url AS "webhookUrl", traceparent, tags, job_count AS "jobCount", steps, error,
     created_at AS "createdAt"`,
);

const KEEP = statement(
  'keep_run',
  `UPDATE runs SET busy_until = now() + $ms * interval '1 ms' WHERE id = $id AND turn = $turn`,
);

function departmentOf(owner: string): string {
  return owner.split('/')[0] ?? '';
}

/** Advances the runs that are due, departments and their users by turns. A run that waits is in no worker's hands. */
@Injectable()
export class RunDriver implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly inHand = new Map<string, { department: string; work: Promise<void> }>();
  /** By department, and by owner: when each was last served. */
  private readonly lastTurns = new LRUCache<string, number>({ max: 10_000 });
  private turns = 0;

  constructor(
    private readonly database: Database,
    private readonly advances: Advances,
    private readonly guard: CrashGuard,
    private readonly wakeups: JobWakeups,
    private readonly bus: Bus,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.routine = new Routine('Looking for runs that are due', log, () => this.look()).vital();
  }

  async start(): Promise<void> {
    this.wakeups.onWoken = (): void => this.routine.trigger();
    await this.bus.subscribe(RUNS_CHANNEL, this.wakeups.onWoken);
    this.routine.every(LOOK_EVERY_MS);
  }

  async onModuleDestroy(): Promise<void> {
    await this.routine.stop();
    await Promise.all(Array.from(this.inHand.values(), ({ work }) => work));
  }

  private async look(): Promise<void> {
    if (this.inHand.size >= AT_ONCE.all) return;
    const due = await this.database.query(LIST_DUE);
    const turnOf = (name: string): number => this.lastTurns.get(name) ?? 0;
    const mayGo = ({ id, owner }: (typeof due)[number]): boolean =>
      !this.inHand.has(id) &&
      [...this.inHand.values()].filter(({ department }) => department === departmentOf(owner)).length <
        AT_ONCE.department;

    while (this.inHand.size < AT_ONCE.all) {
      const [next] = due
        .filter(mayGo)
        .sort(
          (a, b) => turnOf(departmentOf(a.owner)) - turnOf(departmentOf(b.owner)) || turnOf(a.owner) - turnOf(b.owner),
        );
      if (!next) return;
      const department = departmentOf(next.owner);
      this.lastTurns.set(department, ++this.turns).set(next.owner, this.turns);
      const work = this.drive(next.id).then((restMs) => {
        this.inHand.delete(next.id);
        if (restMs > 0) this.routine.within(restMs + 1);
        this.routine.trigger();
      });
      this.inHand.set(next.id, { department, work });
    }
  }

  /** Never throws. */
  private async drive(id: string): Promise<number> {
    const { database, log } = this;
    const { leaseMs } = this.settings;
    let run: TakenRun | undefined;
    const keepFor = (ms: number): Promise<unknown> => database.query(KEEP, { id, turn: run?.turn ?? -1, ms });
    const lease = new Routine('Keeping a run', log, () => keepFor(leaseMs)).every(leaseMs / 3);
    try {
      [run] = await database.query(TAKE, { id, leaseMs });
      const restMs = run ? await this.advanceUnderGuard(run) : 0;
      if (restMs !== undefined) return restMs;
    } catch (error) {
      if (isDatabaseOutage(error) || error instanceof ApiError) log.outage('A run could not be advanced yet', error);
      else log.error('A run could not be advanced', error, { run_id: id });
    } finally {
      await lease.stop();
    }
    await keepFor(RETRY_MS).catch(() => sleep(RETRY_MS));
    return RETRY_MS;
  }

  /** Undefined if it is to be tried again shortly. */
  private async advanceUnderGuard(run: TakenRun): Promise<number | undefined> {
    let restMs: number | undefined;
    const verdict = await this.guard.run({ id: run.id }, async () => {
      restMs = await this.advances.advance(run);
      return true;
    });
    return verdict === 'fail' ? this.advances.abandon(run) : restMs;
  }
}
