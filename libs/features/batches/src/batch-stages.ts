import { Injectable } from '@nestjs/common';
import { type Caller, type Endpoint, type Fault, type Lane, type LineFault, nowMs, parseTags } from '@sluice/contracts';
import { awaitedLater, Database, RowSet, statement, type Transaction } from '@sluice/database';
import { type Draft, Files } from '@sluice/files';
import { KeyHolders } from '@sluice/identity';
import { Groups } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { BatchResults } from './batch-results.js';
import { type BatchRow, DEADLINES_CHANNEL } from './batch-row.js';
import type { CheckedLine } from './check/checked-line.js';
import { FileCheck } from './check/file-check.js';

const LINES_REMOVED_PER_STEP = 5000;

const LINES = new RowSet<CheckedLine>({
  number: ['int', 'number'],
  custom_id: ['text', 'customId'],
  model: ['text', 'model'],
  request: ['text', 'request'],
  template: ['text', 'template'],
  tags: ['text', 'tags'],
  lane: ['text', 'lane'],
  fault: ['text', 'fault'],
  digest: ['text', 'digest'],
  reuse_of: ['text', 'reuseOf'],
});

/**
 * The same file always gives the same lines, so a second worker can simply start again after a crash. The lock keeps a
 * worker that has fallen behind from adding lines while the batch is being ended, and the outcome from adding them afterwards.
 */
const STORE_LINES = statement(
  'store_batch_lines',
  `INSERT INTO batch_lines (batch_id, ${LINES.names})
   SELECT $id, * FROM ${LINES.as('line')} WHERE EXISTS (SELECT FROM groups WHERE id = $id AND outcome IS NULL FOR KEY SHARE)
   ON CONFLICT DO NOTHING`,
);

const REMOVE_LINES = statement<object>(
  'remove_batch_lines',
  `DELETE FROM batch_lines WHERE batch_id = $id
     AND number < (SELECT min(number) FROM batch_lines WHERE batch_id = $id) + ${LINES_REMOVED_PER_STEP}
   RETURNING number`,
);

const BEGIN = statement(
  'begin_batch',
  `UPDATE batches SET total_lines = $totalLines, model = $model, likely_nanos = $likelyNanos, worst_nanos = $worstNanos,
     has_economy_lines = $hasEconomyLines, savable_share = $savableShare, workload = $workload, in_progress_at = now(), pace_since = now() WHERE id = $id`,
);

const SET_ERRORS = statement('set_batch_errors', 'UPDATE batches SET errors = $errors WHERE id = $id');

const FINISH = statement(
  'finish_batch',
  `UPDATE batches SET output_file_id = $outputFileId, error_file_id = $errorFileId, failed_lines = total_lines - completed_lines
   WHERE id = $id`,
);

/** A fault of the whole batch, and not of a line. */
export function faultsOf({ code, message }: Fault): LineFault[] {
  return [{ code, message, param: null, line: null }];
}

export function setErrors(transaction: Transaction, id: string, faults: LineFault[]): void {
  transaction.send(SET_ERRORS, { id, errors: JSON.stringify(faults) });
}

export function callerOf({ department, userSlug, keyId }: BatchRow): Caller {
  return { department, user: userSlug, keyId };
}

/** Called between steps. It throws when the work should be left. */
export type Checkpoint = () => void;

/** The two long stages of a batch. Each can be repeated, and commits only under the lease with which its batch was read. */
@Injectable()
export class BatchStages {
  constructor(
    private readonly database: Database,
    private readonly fileCheck: FileCheck,
    private readonly results: BatchResults,
    private readonly files: Files,
    private readonly keys: KeyHolders,
    private readonly groups: Groups,
    private readonly bus: Bus,
  ) {}

  async validate(batch: BatchRow, checkpoint: Checkpoint): Promise<void> {
    const { id } = batch;
    // Postgres stores one group while the next is checked.
    let storing: Promise<unknown> = Promise.resolve();
    const store = async (lines: CheckedLine[]): Promise<void> => {
      await storing;
      checkpoint();
      if (lines.length === 0) return;
      storing = awaitedLater(this.database.query(STORE_LINES, { id, ...LINES.values(lines) }));
    };
    const { faults, requests, model, costs } = await this.fileCheck.check(
      {
        fileId: batch.inputFileId,
        endpoint: batch.endpoint as Endpoint,
        caller: callerOf(batch),
        reach: await this.keys.reachOfWork(callerOf(batch)),
        headers: batch.headers,
        tags: parseTags(batch.tags ?? batch.metadata),
        lane: batch.lane as Lane | null,
        lenient: batch.lenient,
        validateOutput: batch.validateOutput,
        batchId: id,
        reuse: batch.reuse,
        timeLeftMs: batch.finishBy ? Infinity : batch.expiresAt.getTime() - nowMs(),
      },
      store,
    );
    await storing;
    if (faults.length > 0) return this.fail(batch, faults);
    const { chosen, hasEconomyLines, savableShare } = costs;
    const workload = batch.finishBy && JSON.stringify(costs.workload);
    await this.database.transaction(async (transaction) => {
      if (await this.groups.commitStep(transaction, batch, {}))
        transaction.send(BEGIN, {
          id,
          totalLines: requests,
          model,
          ...chosen,
          hasEconomyLines,
          savableShare,
          workload,
        });
    });
    if (workload) this.bus.publish(DEADLINES_CHANNEL, '');
  }

  /** The results of lines that have run can still be read. */
  async fail(batch: BatchRow, faults: LineFault[]): Promise<void> {
    const { id, totalLines } = batch;
    const hasFailed = await this.database.transaction(async (transaction) => {
      if (!(await this.groups.commitStep(transaction, batch, { outcome: 'failed', isFinished: true }))) return false;
      setErrors(transaction, id, faults);
      transaction.send(FINISH, { id, outputFileId: null, errorFileId: null });
      return true;
    });
    if (hasFailed && totalLines === 0) await this.removeLines(id);
  }

  async finalise(batch: BatchRow, checkpoint: Checkpoint): Promise<void> {
    const { id, totalLines, completedLines, outputLifeSeconds: lifeSeconds } = batch;
    async function* checked(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const piece of source) {
        checkpoint();
        yield piece;
      }
    }
    // It was ended before it had been read to the end.
    if (totalLines === 0) await this.removeLines(id);
    const drafts: Record<'output' | 'error', Draft | undefined> = {
      output:
        completedLines > 0 ? await this.files.draft(callerOf(batch), checked(this.results.output(batch))) : undefined,
      error:
        completedLines < totalLines
          ? await this.files.draft(callerOf(batch), checked(this.results.errors(batch)))
          : undefined,
    };
    await this.database.transaction(async (transaction) => {
      if (!(await this.groups.commitStep(transaction, batch, { isFinished: true }))) return;
      transaction.send(FINISH, { id, outputFileId: drafts.output?.id, errorFileId: drafts.error?.id });
      for (const [name, draft] of Object.entries(drafts)) {
        if (draft)
          await this.files.publish(
            draft,
            { purpose: 'batch_output', filename: `${id}_${name}.jsonl`, lifeSeconds },
            transaction,
          );
      }
    });
  }

  private async removeLines(id: string): Promise<void> {
    while ((await this.database.query(REMOVE_LINES, { id })).length > 0);
  }
}
