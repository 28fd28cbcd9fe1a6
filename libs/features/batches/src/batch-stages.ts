import { Injectable } from '@nestjs/common';
import { type Caller, type Endpoint, type Lane, type LineFault, now, parseTags } from '@sluice/contracts';
import { awaitedLater, Database, type Rows, RowSet, statement, type Transaction } from '@sluice/database';
import { type Draft, Files } from '@sluice/files';
import { ApiKeys } from '@sluice/identity';
import { Outbox } from '@sluice/notify/webhooks';
import { BatchResults } from './batch-results.js';
import { type CheckedLine, FileCheck } from './file-check.js';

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
});

/**
 * The same file always gives the same lines, so a second worker can simply start again after a crash. The lock keeps a
 * worker that has fallen behind from adding lines during an erasure, and the status from adding them afterwards.
 */
const STORE_LINES = statement(
  'store_batch_lines',
  `INSERT INTO batch_lines (batch_id, ${LINES.names})
   SELECT $id, * FROM ${LINES.as('line')} WHERE EXISTS (SELECT FROM batches WHERE id = $id AND status = 'validating' FOR KEY SHARE)
   ON CONFLICT DO NOTHING`,
);

const REMOVE_LINES = statement<object>(
  'remove_batch_lines',
  `DELETE FROM batch_lines WHERE batch_id = $id
     AND number IN (SELECT number FROM batch_lines WHERE batch_id = $id ORDER BY number LIMIT ${LINES_REMOVED_PER_STEP})
   RETURNING number`,
);

const FAIL = statement<object>(
  'fail_batch',
  `UPDATE batches SET status = 'failed', outcome = 'failed', errors = $errors, paused = false, finished_at = now(),
     failed_lines = total_lines - completed_lines
   WHERE id = $id AND status = $status AND finished_at IS NULL RETURNING id`,
);

const FINISH = statement<object>(
  'finish_batch',
  `UPDATE batches SET status = outcome, output_file_id = $outputFileId, error_file_id = $errorFileId, failed_lines = total_lines - completed_lines,
     finished_at = now()
   WHERE id = $id AND finished_at IS NULL RETURNING id`,
);

export function callerOf({ department, userSlug, keyId }: Rows.Batch): Caller {
  return { department, user: userSlug, keyId };
}

/** Called between steps. It throws when the work should be left. */
export type Checkpoint = () => void;

/** The two long stages of a batch. Each can be repeated, and only the first to commit counts. */
@Injectable()
export class BatchStages {
  constructor(
    private readonly database: Database,
    private readonly fileCheck: FileCheck,
    private readonly results: BatchResults,
    private readonly files: Files,
    private readonly keys: ApiKeys,
    private readonly outbox: Outbox,
  ) {}

  async validate(batch: Rows.Batch, checkpoint: Checkpoint): Promise<void> {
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
      },
      store,
    );
    await storing;
    if (faults.length === 0) {
      const at = now();
      const { chosen, hasEconomyLines, savableShare } = costs;
      const estimate = { ...chosen, model, hasEconomyLines, savableShare };
      await this.database.prisma.batch.updateMany({
        where: { id, status: 'validating' },
        data: { ...estimate, status: 'in_progress', totalLines: requests, inProgressAt: at, paceSince: at },
      });
      return;
    }
    await this.fail({ ...batch, status: 'validating' }, faults);
  }

  /** Only if it still has the status that it had. The results of lines that have run can still be read. */
  async fail(batch: Rows.Batch, faults: LineFault[]): Promise<void> {
    const { id, status, totalLines } = batch;
    const hasFailed = await this.database.transaction(async (transaction) => {
      const isFirst = (await transaction.query(FAIL, { id, errors: JSON.stringify(faults), status })).length > 0;
      if (isFirst) this.announce(transaction, batch, 'failed');
      return isFirst;
    });
    if (hasFailed && totalLines === 0) await this.removeLines(id);
  }

  async finalise(batch: Rows.Batch, checkpoint: Checkpoint): Promise<void> {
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
      if (
        (await transaction.query(FINISH, { id, outputFileId: drafts.output?.id, errorFileId: drafts.error?.id }))
          .length === 0
      )
        return;
      for (const [name, draft] of Object.entries(drafts)) {
        if (draft)
          await this.files.publish(
            draft,
            { purpose: 'batch_output', filename: `${id}_${name}.jsonl`, lifeSeconds },
            transaction,
          );
      }
      this.announce(transaction, batch, batch.outcome ?? '');
    });
  }

  private announce(
    transaction: Transaction,
    { id, userSlug, webhookUrl, traceparent }: Rows.Batch,
    status: string,
  ): void {
    this.outbox.add(transaction, [
      { type: `batch.${status}`, data: { id }, users: [userSlug], url: webhookUrl, traceparent },
    ]);
  }

  private async removeLines(id: string): Promise<void> {
    while ((await this.database.query(REMOVE_LINES, { id })).length === LINES_REMOVED_PER_STEP);
  }
}
