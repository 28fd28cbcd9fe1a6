import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Database, statement, takeDuty } from '@sluice/database';
import { CrashGuard, GROUPS, Groups } from '@sluice/jobs';
import { Drivers, type DueRow, type Lease, type Next, Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { RunFeature } from '../manage/run-feature.js';
import { dropWakeups, park, RUNS_CHANNEL } from '../state/wakeups.js';
import { Advances } from './advances.js';
import type { TakenRun } from './changes.js';

const RETRY_MS = 1000;
const CHECK_PAYERS_MS = 5000;
/** In all, and for one department, whose slow expressions can so never take all. */
const AT_ONCE = [4, 2] as const;

/** It steps along the index from owner to owner, so one with thousands of due runs hides nobody. With none due, it reads one row. */
const LIST_DUE = statement<DueRow>(
  'list_due_runs',
  `WITH RECURSIVE owners(owner) AS (
     SELECT ''::text WHERE (SELECT min(due_at) FROM run_wakeups) < now() + $aheadMs * interval '1 ms'
     UNION ALL
     SELECT next.* FROM owners CROSS JOIN LATERAL (SELECT owner FROM run_wakeups WHERE owner > owners.owner ORDER BY owner LIMIT 1) next
   )
   SELECT run_id AS id, 0 AS number, ARRAY[split_part(owner, '/', 1), owner] AS owners,
     (extract(epoch FROM min(due_at) - now()) * 1000)::float8 AS "inMs"
   FROM owners CROSS JOIN LATERAL (
     SELECT run_id, due_at FROM run_wakeups w WHERE owner = owners.owner AND due_at < now() + $aheadMs * interval '1 ms'
       AND (SELECT next_at <= now() FROM groups WHERE id = w.run_id)
     ORDER BY due_at LIMIT 8
   ) due GROUP BY run_id, owner ORDER BY min(due_at)`,
);

const READ = statement<TakenRun & { paused: boolean; isFinished: boolean }>(
  'read_taken_run',
  `SELECT id, fence, outcome, paused, finished_at IS NOT NULL AS "isFinished", department, user_slug AS "user", key_id AS "keyId",
     workflow, pool, lane, rerun_of AS "rerunOf", coalesce(first_id, id) AS "firstId", early_inputs AS "earlyInputs",
     webhook_url AS "webhookUrl", metadata, traceparent, tags, job_count AS "jobCount", steps, error,
     created_at AS "createdAt"
   FROM groups JOIN runs USING (id) WHERE id = $id AND fence = $fence`,
);

const SET_ERROR = statement('set_run_error', 'UPDATE runs SET error = $error WHERE id = $id');

/** Advances the runs that are due. A run that waits is in no worker's hands. */
@Injectable()
export class RunDriver implements OnModuleDestroy {
  private readonly checkingPayers: Routine;

  constructor(
    private readonly database: Database,
    private readonly drivers: Drivers,
    private readonly advances: Advances,
    private readonly guard: CrashGuard,
    private readonly feature: RunFeature,
    private readonly groups: Groups,
    log: Log,
  ) {
    this.checkingPayers = new Routine('Ending runs that nobody pays for', log, () => this.endUnpaid());
  }

  async start(): Promise<void> {
    this.feature.driver = await this.drivers.start({
      name: 'a run',
      table: GROUPS,
      list: (_fullOwners, aheadMs) => this.database.query(LIST_DUE, { aheadMs }),
      channel: RUNS_CHANNEL,
      atOnce: AT_ONCE,
      retryMs: RETRY_MS,
      step: (lease) => this.step(lease),
    });
    this.checkingPayers.every(CHECK_PAYERS_MS);
  }

  onModuleDestroy(): Promise<void> {
    return this.checkingPayers.stop();
  }

  /** A run that waits has no advance in which to find that out. */
  private async endUnpaid(): Promise<void> {
    if (!(await takeDuty(this.database, 'check_runs', CHECK_PAYERS_MS * 0.9))) return;
    await this.groups.endUnpaid('run', 'failed', (transaction, id, { code, message }) =>
      transaction.send(SET_ERROR, { id, error: JSON.stringify({ code, message, step: null }) }),
    );
  }

  private async step({ id, fence }: Lease): Promise<Next> {
    const [run] = await this.database.query(READ, { id, fence });
    if (!run) return 0;
    if (run.paused || run.isFinished) {
      await this.database.transaction((transaction) => (run.paused ? park : dropWakeups)(transaction, id));
      return 0;
    }
    let restMs: number | undefined;
    const verdict = await this.guard.run({ id }, async () => {
      restMs = await this.advances.advance(run);
      return true;
    });
    if (verdict === 'fail') restMs = await this.advances.abandon(run);
    if (restMs) this.feature.driver?.wake(restMs);
    return restMs === undefined ? RETRY_MS : 'stored';
  }
}
