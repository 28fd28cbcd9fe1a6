import { Injectable } from '@nestjs/common';
import { ERASED_MESSAGE, type LineFault, PART, type SheetLayout } from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import { Files } from '@sluice/files';
import { type ErasedPage, GroupErasure } from '@sluice/jobs';

/** One that failed its check has no lines to count, but a crash may have left some stored. */
const READ = statement<{
  totalLines: number;
  storedLines: number;
  input: string;
  sheet: string | null;
  errors: string | null;
  outputs: (string | null)[];
}>(
  'read_batch_to_erase',
  `SELECT total_lines AS "totalLines", input_file_id AS input, sheet, errors, ARRAY[output_file_id, error_file_id] AS outputs,
     coalesce((SELECT max(number) FROM batch_lines WHERE batch_id = $id), 0) AS "storedLines" FROM batches WHERE id = $id`,
);
const LINES = 'batch_id = $id AND number > $afterPlace AND number <= $lastPlace';
const ERASE_LINES = statement(
  'erase_batch_lines',
  `UPDATE batch_lines SET request = '', tags = NULL, fault = NULL, digest = NULL WHERE ${LINES} AND request <> ''`,
);
const REMOVE_LINES = statement('remove_expired_batch_lines', `DELETE FROM batch_lines WHERE ${LINES}`);
const FINISH = statement(
  'finish_batch_erasure',
  `UPDATE batches SET errors = $errors, filename = CASE WHEN $keepsName THEN filename END, sheet = CASE WHEN $keepsSheet THEN sheet END
   WHERE id = $id`,
);

/** The faults of a file quote its lines. Their codes and line numbers do not. */
function withoutQuotations(errors: string | null): string | null {
  if (errors === null) return null;
  const faults = JSON.parse(errors) as LineFault[];
  return JSON.stringify(faults.map((fault) => ({ ...fault, message: ERASED_MESSAGE, param: null })));
}

/** Erases what a batch keeps beside its jobs: its lines and its files. */
@Injectable()
export class BatchErasure {
  constructor(
    private readonly database: Database,
    private readonly groups: GroupErasure,
    private readonly files: Files,
  ) {}

  /** By its own id, or that of its output file. */
  async markDelivered(userSlug: string, id: string): Promise<void> {
    const where = { group: { userSlug, kind: 'batch' }, OR: [{ id }, { outputFileId: id }] };
    const batch = await this.database.prisma.batch.findFirst({ where, select: { id: true } });
    if (batch) await this.groups.mark(batch.id, PART.content);
  }

  async erase(transaction: Transaction, page: ErasedPage): Promise<boolean> {
    const { id, erased, erasing, lastPlace } = page;
    const [batch] = await transaction.query(READ, { id });
    if (!batch) return true;
    const [losesPrompts, losesResults] = [PART.prompt, PART.result].map((part) => erasing & (part | PART.record));
    if (losesPrompts)
      transaction.send(erasing & PART.record || batch.totalLines === 0 ? REMOVE_LINES : ERASE_LINES, page);
    if (page.hasMoreJobs || lastPlace < batch.storedLines) return false;
    this.files.discardWithin(transaction, [
      ...(losesPrompts ? [batch.input, batch.sheet && (JSON.parse(batch.sheet) as SheetLayout).fileId] : []),
      ...(losesResults ? batch.outputs : []),
    ]);
    transaction.send(FINISH, {
      id,
      errors: losesPrompts ? withoutQuotations(batch.errors) : batch.errors,
      keepsName: !losesPrompts,
      keepsSheet: ((erased | erasing) & PART.content) !== PART.content,
    });
    return true;
  }
}
