import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import type { Caller, Fault } from '@sluice/contracts';
import { Database, statement, takeDuty } from '@sluice/database';
import {
  DepartmentBounds,
  GROUP_CRASHES_TO_END,
  groupCrashesSql,
  Groups,
  LineJobs,
  type OpenLines,
  TOO_MANY_CRASHES,
} from '@sluice/jobs';
import { Routine } from '@sluice/runtime';
import { Bus } from '@sluice/runtime/queue';
import { Log } from '@sluice/telemetry';
import { BatchDriver } from './batch-driver.js';
import { NOT_RUN } from './batch-results.js';
import { BATCHES_CHANNEL } from './batch-row.js';
import { faultsOf, setErrors } from './batch-stages.js';

const IDLE_MS = 1000;
const ACTIVE_MS = 100;
/** Lines that are jobs but not yet running, for all active batches together and for each at least. */
const WINDOW_LINES = { all: 2000, least: 50 };
/** Lines that are away at the upstream make the window grow, but each still has a hold and a row that is counted. */
const MOST_OPEN_LINES = 52_000;

type Outcome = 'completed' | 'cancelled' | 'expired' | 'failed';

interface ActiveBatch extends Caller {
  id: string;
  isChecked: boolean;
  outcome: Outcome | null;
  paused: boolean;
  totalLines: number;
  jobCount: number;
  endedLines: number;
  isOverdue: boolean;
  hasPace: boolean;
  /** And it has not left that lane for its deadline. */
  hasEconomyLines: boolean;
  linesKillWorkers: boolean;
}

const LIST_ACTIVE = statement<ActiveBatch>(
  'list_active_batches',
  `SELECT id, in_progress_at IS NOT NULL AS "isChecked", outcome, paused, department, user_slug AS "user", key_id AS "keyId",
     total_lines AS "totalLines", job_count AS "jobCount", completed_lines + failed_lines AS "endedLines", expires_at <= now() AS "isOverdue",
     pace_since IS NOT NULL AS "hasPace", has_economy_lines AND NOT is_hurried AS "hasEconomyLines",
     ${groupCrashesSql('id')} >= ${GROUP_CRASHES_TO_END} AS "linesKillWorkers"
   FROM groups JOIN batches USING (id) WHERE kind = 'batch' AND finished_at IS NULL ORDER BY created_at`,
);

const SET_PACE = statement(
  'set_batch_pace',
  'UPDATE batches SET pace_since = CASE WHEN $isMoving THEN now() END, pace_lines = completed_lines + failed_lines WHERE id = $id',
);

function endingOf(batch: ActiveBatch): [Outcome, Fault?] | undefined {
  if (batch.linesKillWorkers) return ['failed', TOO_MANY_CRASHES];
  if (batch.isChecked && batch.endedLines === batch.totalLines) return ['completed'];
  return batch.isOverdue ? ['expired'] : undefined;
}

/** Makes jobs of every batch's lines, in a bounded window, and ends a batch when its time has come. */
@Injectable()
export class BatchFeeder implements OnModuleDestroy {
  private readonly routine: Routine;

  constructor(
    private readonly database: Database,
    private readonly groups: Groups,
    private readonly lineJobs: LineJobs,
    private readonly bounds: DepartmentBounds,
    private readonly driver: BatchDriver,
    private readonly bus: Bus,
    log: Log,
  ) {
    this.routine = new Routine('Feeding batches', log, () => this.tendAll()).vital();
  }

  async start(): Promise<void> {
    await this.bus.subscribe(BATCHES_CHANNEL, () => this.routine.trigger());
    this.routine.every(IDLE_MS).trigger();
  }

  onModuleDestroy(): Promise<void> {
    return this.routine.stop();
  }

  private async tendAll(): Promise<void> {
    const batches = await this.database.query(LIST_ACTIVE);
    this.routine.rest(batches.length === 0 ? 1.5 * IDLE_MS : 0);
    if (batches.length === 0) return;
    const isInProgress = ({ isChecked, outcome }: ActiveBatch): boolean => isChecked && outcome === null;
    if (batches.some((batch) => batch.hasPace || !isInProgress(batch))) this.routine.within(ACTIVE_MS);
    for (const batch of batches) await this.endIfDue(batch);
    await this.groups.endUnpaid('batch', 'cancelled', (transaction, id, cause) =>
      setErrors(transaction, id, faultsOf(cause)),
    );
    const running = await this.worthFeeding(batches.filter(isInProgress));
    // Counting open lines is the costly part, so the workers take turns at it, and less often while there are many.
    const openLines = running.reduce((count, { jobCount, endedLines }) => count + jobCount - endedLines, 0);
    const gapMs = ACTIVE_MS * (openLines > WINDOW_LINES.all / 2 ? 2.8 : 0.8);
    if (running.length === 0 || !(await takeDuty(this.database, 'feed_batches', gapMs))) return;
    const open = await this.lineJobs.countOpen(running.map(({ id }) => id));
    const window = Math.max(Math.floor(WINDOW_LINES.all / running.length), WINDOW_LINES.least);
    // Where the backlog has little room, it goes to the batches that have the fewest lines in it.
    const idleLinesOf = ({ id, jobCount, endedLines }: ActiveBatch): number =>
      jobCount - endedLines - (open.get(id)?.running ?? 0);
    for (const batch of running.toSorted((a, b) => idleLinesOf(a) - idleLinesOf(b)))
      await this.feed(batch, open.get(batch.id), window);
  }

  /** One of the economy lane can have nothing to feed for hours, during which its many open lines need not be counted. */
  private async worthFeeding(batches: ActiveBatch[]): Promise<ActiveBatch[]> {
    const isFull = ({ hasEconomyLines, jobCount, totalLines, endedLines }: ActiveBatch): boolean =>
      hasEconomyLines && (jobCount === totalLines || jobCount - endedLines > MOST_OPEN_LINES - WINDOW_LINES.all);
    const resting = batches.filter(isFull);
    for (const { id, hasPace } of resting) if (hasPace) await this.database.query(SET_PACE, { id, isMoving: false });
    return batches.filter((batch) => !resting.includes(batch));
  }

  private async endIfDue(batch: ActiveBatch): Promise<void> {
    const { id, outcome } = batch;
    if (outcome === null) {
      const [ending, cause] = endingOf(batch) ?? [];
      if (ending)
        await this.groups.end(id, ending, (transaction) => cause && setErrors(transaction, id, faultsOf(cause)));
    } else if (batch.endedLines === batch.jobCount) {
      this.driver.wake();
    } else if (outcome !== 'completed') {
      await this.groups.endJobs(id, outcome === 'failed' ? 'cancelled' : outcome, NOT_RUN[outcome]);
    }
  }

  private async feed(batch: ActiveBatch, open: OpenLines | undefined, window: number): Promise<void> {
    const { id, jobCount, totalLines } = batch;
    const { running = 0, waiting = 0 } = open ?? {};
    const openLines = jobCount - batch.endedLines;
    // Time spent standing still says nothing about how long the rest will take.
    const isMoving = !batch.paused && !batch.hasEconomyLines && !(waiting > 0 && waiting === openLines);
    if (isMoving !== batch.hasPace) await this.database.query(SET_PACE, { id, isMoving });
    if (batch.paused) return;
    // The window grows with what the workers have taken, so that any number of them stays busy.
    const room =
      Math.min(running + Math.max(window, running), batch.hasEconomyLines ? MOST_OPEN_LINES : Infinity) - openLines;
    const wanted = Math.min(room, totalLines - jobCount);
    if (wanted <= 0 || (room < window / 10 && jobCount + wanted < totalLines)) return;
    await this.bounds.withRoom(batch, id, wanted, (roomJobs) => this.addLines(batch, roomJobs));
  }

  /** Gives how many have been added, which is none if another worker came first. */
  private async addLines(batch: ActiveBatch, count: number): Promise<number> {
    if (count === 0) return 0;
    return this.database.transaction(async (transaction) => {
      if (!(await this.groups.grow(transaction, batch, count))) return 0;
      this.lineJobs.add(transaction, batch, batch.jobCount + 1, batch.jobCount + count);
      return count;
    });
  }
}
