import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { Settings } from '@sluice/config';
import { type BatchStatus, type Fault, type LineFault, type Payer } from '@sluice/contracts';
import { Database, statement, takeDuty } from '@sluice/database';
import {
  DepartmentBounds,
  checkPayers,
  CrashGuard,
  GROUP_CRASHES_TO_END,
  groupCrashesSql,
  LineJobs,
  type OpenLines,
  TOO_MANY_CRASHES,
} from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { FairSemaphore, Routine } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { BatchQueries } from './batch-queries.js';
import { NOT_RUN } from './batch-results.js';
import { BatchStages } from './batch-stages.js';
import { BATCHES_CHANNEL } from './batches.js';
import { CHECKS_AT_ONCE } from './file-check.js';

const IDLE_MS = 1000;
const ACTIVE_MS = 100;
/** Lines that are jobs but not yet running, for all active batches together and for each at least. */
const WINDOW_LINES = { all: 2000, least: 50 };
/** Lines that are away at the upstream make the window grow, but each still has a hold and a row that is counted. */
const MOST_OPEN_LINES = 52_000;

type Stage = 'validate' | 'finalise';

interface ActiveBatch extends Payer {
  groupId: string;
  status: BatchStatus;
  outcome: 'completed' | 'cancelled' | 'expired' | 'failed' | null;
  paused: boolean;
  totalLines: number;
  fedLines: number;
  endedLines: number;
  isOverdue: boolean;
  isBusy: boolean;
  hasPace: boolean;
  hasEconomyLines: boolean;
  linesKillWorkers: boolean;
}

const LIST_ACTIVE = statement<ActiveBatch>(
  'list_active_batches',
  `SELECT id AS "groupId", status, outcome, paused, department, user_slug AS "user", key_id AS "keyId", total_lines AS "totalLines",
     fed_lines AS "fedLines", completed_lines + failed_lines AS "endedLines", expires_at <= now() AS "isOverdue",
     coalesce(busy_until > now(), false) AS "isBusy", pace_since IS NOT NULL AS "hasPace", has_economy_lines AS "hasEconomyLines",
     ${groupCrashesSql('id')} >= ${GROUP_CRASHES_TO_END} AS "linesKillWorkers"
   FROM batches WHERE finished_at IS NULL ORDER BY created_at`,
);

const BEGIN_ENDING = statement(
  'begin_batch_ending',
  `UPDATE batches SET status = 'finalizing', outcome = $outcome, finalizing_at = now(), paused = false, errors = $errors
   WHERE id = $groupId AND outcome IS NULL`,
);

const CALL_OFF = statement(
  'call_off_batch',
  `UPDATE batches SET status = 'cancelling', outcome = 'cancelled', cancelling_at = now(), paused = false, errors = $errors
   WHERE id = $groupId AND outcome IS NULL`,
);

const ADVANCE = statement<object>(
  'advance_batch',
  'UPDATE batches SET fed_lines = $lastLine WHERE id = $groupId AND fed_lines = $fedLines AND outcome IS NULL RETURNING id',
);

const SET_PACE = statement(
  'set_batch_pace',
  'UPDATE batches SET pace_since = CASE WHEN $isMoving THEN now() END, pace_lines = completed_lines + failed_lines WHERE id = $groupId',
);

const TAKE_STAGE = statement<object>(
  'take_batch_stage',
  `UPDATE batches SET busy_until = now() + $leaseMs * interval '1 ms'
   WHERE id = $groupId AND status = $status AND coalesce(busy_until <= now(), true) RETURNING id`,
);

const KEEP_STAGE = statement<{ status: string }>(
  'keep_batch_stage',
  `UPDATE batches SET busy_until = now() + $ms * interval '1 ms' WHERE id = $groupId RETURNING status`,
);

/** A fault of the whole batch, and not of a line. */
function faultsOf({ code, message }: Fault): LineFault[] {
  return [{ code, message, param: null, line: null }];
}

/** Moves every batch along: has it checked, feeds its lines in a bounded window, and has its files written. */
@Injectable()
export class BatchDriver implements OnModuleDestroy {
  private readonly routine: Routine;
  private readonly stagesInHand = new Map<string, Promise<void>>();
  /** A department may have two, so that a small file is not kept waiting by a huge one. */
  private readonly stageTurns = new FairSemaphore(CHECKS_AT_ONCE, 'batches');
  private readonly stopping = new AbortController();

  constructor(
    private readonly database: Database,
    private readonly lineJobs: LineJobs,
    private readonly bounds: DepartmentBounds,
    private readonly queries: BatchQueries,
    private readonly stages: BatchStages,
    private readonly guard: CrashGuard,
    private readonly bus: Bus,
    private readonly settings: Settings,
    private readonly log: Log,
  ) {
    this.routine = new Routine('Driving batches', log, () => this.driveAll()).vital();
  }

  async start(): Promise<void> {
    await this.bus.subscribe(BATCHES_CHANNEL, () => this.routine.trigger());
    this.routine.every(IDLE_MS).trigger();
  }

  async onModuleDestroy(): Promise<void> {
    this.stopping.abort();
    await this.routine.stop();
    await Promise.all(this.stagesInHand.values());
  }

  private async driveAll(): Promise<void> {
    const batches = await this.database.query(LIST_ACTIVE);
    if (batches.length === 0) return;
    if (batches.some(({ hasPace, status }) => hasPace || status !== 'in_progress')) this.routine.within(ACTIVE_MS);
    const refusalOf = await checkPayers(this.database, batches);
    for (const batch of batches) await this.changeStage(batch, refusalOf(batch));
    const running = await this.worthFeeding(batches.filter(({ status }) => status === 'in_progress'));
    // Counting open lines is the costly part, so the workers take turns at it, and less often while there are many.
    const openLines = running.reduce((count, { fedLines, endedLines }) => count + fedLines - endedLines, 0);
    const gapMs = ACTIVE_MS * (openLines > WINDOW_LINES.all / 2 ? 2.8 : 0.8);
    if (running.length === 0 || !(await takeDuty(this.database, 'feed_batches', gapMs))) return;
    const open = await this.lineJobs.countOpen(running.map(({ groupId }) => groupId));
    const window = Math.max(Math.floor(WINDOW_LINES.all / running.length), WINDOW_LINES.least);
    // Where the backlog has little room, it goes to the batches that have the fewest lines in it.
    const idleLinesOf = ({ groupId, fedLines, endedLines }: ActiveBatch): number =>
      fedLines - endedLines - (open.get(groupId)?.running ?? 0);
    for (const batch of running.toSorted((a, b) => idleLinesOf(a) - idleLinesOf(b)))
      await this.feed(batch, open.get(batch.groupId), window);
  }

  /** One of the economy lane can have nothing to feed for hours, during which its many open lines need not be counted. */
  private async worthFeeding(batches: ActiveBatch[]): Promise<ActiveBatch[]> {
    const isFull = ({ hasEconomyLines, fedLines, totalLines, endedLines }: ActiveBatch): boolean =>
      hasEconomyLines && (fedLines === totalLines || fedLines - endedLines > MOST_OPEN_LINES - WINDOW_LINES.all);
    const resting = batches.filter(isFull);
    for (const { groupId, hasPace } of resting)
      if (hasPace) await this.database.query(SET_PACE, { groupId, isMoving: false });
    return batches.filter((batch) => !resting.includes(batch));
  }

  private async changeStage(batch: ActiveBatch, refusal: Fault | undefined): Promise<void> {
    const { groupId, status, outcome, endedLines } = batch;
    if (outcome === null) {
      const isComplete = status === 'in_progress' && endedLines === batch.totalLines;
      if (batch.linesKillWorkers) {
        await this.database.query(BEGIN_ENDING, {
          groupId,
          outcome: 'failed',
          errors: JSON.stringify(faultsOf(TOO_MANY_CRASHES)),
        });
        this.routine.trigger();
      } else if (isComplete || batch.isOverdue) {
        await this.database.query(BEGIN_ENDING, {
          groupId,
          outcome: isComplete ? 'completed' : 'expired',
          errors: null,
        });
        this.routine.trigger();
      } else if (refusal) {
        // Each of its lines would be refused in turn. Ended now, it gives up the finished ones at once.
        await this.database.query(CALL_OFF, { groupId, errors: JSON.stringify(faultsOf(refusal)) });
        this.routine.trigger();
      } else if (status === 'validating' && !this.bounds.isStorageFull(batch)) {
        this.beginStage(batch, 'validate');
      }
    } else if (endedLines === batch.fedLines) {
      this.beginStage(batch, 'finalise');
    } else if (outcome !== 'completed') {
      await this.lineJobs.endIdle(groupId, outcome === 'failed' ? 'cancelled' : outcome, NOT_RUN[outcome]);
    }
  }

  private async feed(batch: ActiveBatch, open: OpenLines | undefined, window: number): Promise<void> {
    const { groupId, fedLines, totalLines } = batch;
    const { running = 0, waiting = 0 } = open ?? {};
    const openLines = fedLines - batch.endedLines;
    // Time spent standing still says nothing about how long the rest will take.
    const isMoving = !batch.paused && !batch.hasEconomyLines && !(waiting > 0 && waiting === openLines);
    if (isMoving !== batch.hasPace) await this.database.query(SET_PACE, { groupId, isMoving });
    if (batch.paused) return;
    // The window grows with what the workers have taken, so that any number of them stays busy.
    const room =
      Math.min(running + Math.max(window, running), batch.hasEconomyLines ? MOST_OPEN_LINES : Infinity) - openLines;
    const wanted = Math.min(room, totalLines - fedLines);
    if (wanted <= 0 || (room < window / 10 && fedLines + wanted < totalLines)) return;
    await this.bounds.withRoom(batch, groupId, wanted, (roomJobs) => this.addLines(batch, roomJobs));
  }

  /** Gives how many have been added, which is none if another worker came first. */
  private async addLines(batch: ActiveBatch, count: number): Promise<number> {
    const { groupId, fedLines } = batch;
    if (count === 0) return 0;
    return this.database.transaction(async (transaction) => {
      if ((await transaction.query(ADVANCE, { groupId, fedLines, lastLine: fedLines + count })).length === 0) return 0;
      this.lineJobs.add(transaction, batch, fedLines + 1, fedLines + count);
      return count;
    });
  }

  private beginStage(batch: ActiveBatch, stage: Stage): void {
    const { groupId, status, isBusy } = batch;
    const turn = isBusy || this.stagesInHand.has(groupId) ? undefined : this.stageTurns.tryAcquire(batch);
    if (!turn) return;
    const takeAndRun = async (): Promise<void> => {
      if ((await this.database.query(TAKE_STAGE, { groupId, status, leaseMs: this.settings.leaseMs })).length === 0)
        return;
      await this.runStage(groupId, stage);
      this.routine.within(0);
    };
    const work = takeAndRun()
      .catch((error: unknown) => this.log.outage('A batch could not be taken, and will be tried again', error))
      .finally(() => {
        this.stagesInHand.delete(groupId);
        turn.release();
      });
    this.stagesInHand.set(groupId, work);
  }

  private async runStage(groupId: string, stage: Stage): Promise<void> {
    const { leaseMs } = this.settings;
    const calledOff = new AbortController();
    const signal = AbortSignal.any([this.stopping.signal, calledOff.signal]);
    const keepFor = async (ms: number): Promise<void> => {
      const [kept] = await this.database.query(KEEP_STAGE, { groupId, ms }).catch(() => []);
      if (stage === 'validate' && kept && kept.status !== 'validating') calledOff.abort();
    };
    const lease = new Routine('Keeping a batch', this.log, () => keepFor(leaseMs)).every(
      Math.min(leaseMs / 3, IDLE_MS),
    );
    let pauseMs = 0;
    try {
      const batch = await this.queries.storedRow(groupId);
      const verdict = await this.guard.run({ id: groupId }, async () => {
        await this.stages[stage](batch, () => signal.throwIfAborted());
        return true;
      });
      if (verdict === 'fail') await this.stages.fail(batch, faultsOf(TOO_MANY_CRASHES));
      else if (verdict !== 'ran') pauseMs = IDLE_MS;
    } catch (error) {
      if (!signal.aborted) this.log.outage('A batch could not be read or written, and will be tried again', error);
      pauseMs = signal.aborted ? 0 : IDLE_MS;
    }
    await lease.stop();
    await keepFor(pauseMs);
  }
}
