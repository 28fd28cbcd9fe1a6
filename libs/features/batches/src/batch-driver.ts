import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { CrashGuard, DepartmentBounds, GROUPS, TOO_MANY_CRASHES } from '@sluice/jobs';
import { type Driver, Drivers, type DueRow, type Lease, type Next } from '@sluice/runtime';
import { BatchQueries } from './batch-queries.js';
import { BATCHES_CHANNEL } from './batch-row.js';
import { BatchStages, faultsOf } from './batch-stages.js';
import { CHECKS_AT_ONCE } from './check/file-check.js';

const RETRY_MS = 1000;
/** A department may have two, so that a small file is not kept waiting by a huge one. */
const AT_ONCE = [CHECKS_AT_ONCE, 2] as const;

const LIST_DUE = statement<DueRow & { department: string; isToCheck: boolean }>(
  'list_due_batches',
  `SELECT id, 0 AS number, ARRAY[department, department || '/' || user_slug] AS owners, department, outcome IS NULL AS "isToCheck",
     (extract(epoch FROM next_at - now()) * 1000)::float8 AS "inMs"
   FROM groups JOIN batches USING (id) WHERE kind = 'batch' AND finished_at IS NULL
     AND CASE WHEN outcome IS NULL THEN in_progress_at IS NULL ELSE completed_lines + failed_lines = job_count END
   ORDER BY created_at`,
);

/** Has each batch's file checked at its beginning, and its results written at its end. */
@Injectable()
export class BatchDriver {
  private driver: Driver | undefined;

  constructor(
    private readonly database: Database,
    private readonly drivers: Drivers,
    private readonly bounds: DepartmentBounds,
    private readonly queries: BatchQueries,
    private readonly stages: BatchStages,
    private readonly guard: CrashGuard,
  ) {}

  async start(): Promise<void> {
    this.driver = await this.drivers.start({
      name: 'a batch',
      table: GROUPS,
      list: async () =>
        (await this.database.query(LIST_DUE)).filter((row) => !(row.isToCheck && this.bounds.isStorageFull(row))),
      channel: BATCHES_CHANNEL,
      atOnce: AT_ONCE,
      retryMs: RETRY_MS,
      step: (lease, signal) => this.step(lease, signal),
    });
  }

  wake(): void {
    this.driver?.wake();
  }

  private async step({ id, fence }: Lease, signal: AbortSignal): Promise<Next> {
    const [batch] = await this.queries.rows({ where: { id, fence, finishedAt: null } });
    // It has moved on since it was listed.
    if (!batch || batch.status === 'in_progress') return 0;
    if (batch.completedLines + batch.failedLines < batch.jobCount) return 0;
    const verdict = await this.guard.run({ id }, async () => {
      await this.stages[batch.outcome === null ? 'validate' : 'finalise'](batch, () => signal.throwIfAborted());
      return true;
    });
    if (verdict === 'fail') await this.stages.fail(batch, faultsOf(TOO_MANY_CRASHES));
    return verdict === 'ran' || verdict === 'fail' ? 'stored' : RETRY_MS;
  }
}
