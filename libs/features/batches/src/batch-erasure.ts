import { Injectable } from '@nestjs/common';
import { removeCap } from '@sluice/budgets';
import {
  type Cutoff,
  ERASED_MESSAGE,
  type ErasureScope,
  type LineFault,
  now,
  PART,
  type SheetLayout,
} from '@sluice/contracts';
import { Database, RowSet, statement } from '@sluice/database';
import { Files } from '@sluice/files';
import { ERASED_PER_STEP, hasGroupHoldsSql, JobErasure, groupJobId } from '@sluice/jobs';

/** Marking starts the walk through a batch's lines again, so that lines already passed lose the new part too. */
function mark(name: string, condition: string): ReturnType<typeof statement<never>> {
  return statement(
    name,
    `UPDATE batches SET erasing = erasing | $parts, erased_lines = 0 WHERE (erased | erasing) & $parts <> $parts AND ${condition}`,
  );
}

const CUTOFFS = new RowSet<Cutoff>({
  department: ['text', 'department'],
  before: ['timestamptz', 'before'],
});

const MARK_DUE = mark(
  'mark_batches_due',
  `id = ANY(ARRAY(
     SELECT due.id FROM ${CUTOFFS.as('cutoff')} CROSS JOIN LATERAL (
       SELECT id FROM batches WHERE department = cutoff.department AND finished_at < cutoff.before AND (erased | erasing) & $parts = 0
       ORDER BY finished_at LIMIT 100
     ) due
   ))`,
);
const MARK_OF_USER = mark(
  'mark_batches_of_user',
  'user_slug = $user AND created_at <= $until AND ($departments::text[] IS NULL OR department = ANY($departments))',
);
const MARK_DELIVERED = mark(
  'mark_batch_delivered',
  'user_slug = $user AND $id IN (id, output_file_id) AND finished_at IS NOT NULL',
);

const MARK_ONE = mark('mark_one_batch', 'id = $id');

/** One that failed its check has no lines to count, but a crash may have left some stored. The least advanced goes first. */
const TAKE_MARKED = statement<{
  id: string;
  erasing: number;
  erasedLines: number;
  totalLines: number;
  storedLines: number;
  input: string;
  sheet: string | null;
  errors: string | null;
  outputs: (string | null)[];
}>(
  'take_marked_batch',
  `SELECT id, erasing, erased_lines AS "erasedLines", total_lines AS "totalLines", input_file_id AS input, sheet, errors,
     ARRAY[output_file_id, error_file_id] AS outputs,
     greatest(total_lines, (SELECT max(number) FROM batch_lines WHERE batch_id = b.id)) AS "storedLines"
   FROM batches b WHERE erasing <> 0 AND status = outcome AND NOT (erasing & ${PART.record} <> 0 AND ${hasGroupHoldsSql('b.id')})
   ORDER BY erased_lines, id LIMIT 1 FOR UPDATE SKIP LOCKED`,
);
const LINES = 'batch_id = $id AND number > $erasedLines AND number <= $lastLine';
const ERASE_LINES = statement(
  'erase_batch_lines',
  `UPDATE batch_lines SET request = '', tags = NULL, fault = NULL WHERE ${LINES} AND request <> ''`,
);
const REMOVE_LINES = statement('remove_expired_batch_lines', `DELETE FROM batch_lines WHERE ${LINES}`);
const ADVANCE = statement('advance_batch_erasure', 'UPDATE batches SET erased_lines = $lastLine WHERE id = $id');
const FINISH = statement(
  'finish_batch_erasure',
  `UPDATE batches SET erased = erased | erasing, erasing = 0, erased_lines = 0, errors = $errors,
     headers = CASE WHEN erasing & ${PART.prompt} = 0 THEN headers END, filename = CASE WHEN erasing & ${PART.prompt} = 0 THEN filename END,
     sheet = CASE WHEN (erased | erasing) & ${PART.content} <> ${PART.content} THEN sheet END WHERE id = $id`,
);
const REPLACE_TAG = statement(
  'replace_tag_of_batches',
  `UPDATE batches SET tags = replace(tags, $pair, $replacement), metadata = replace(metadata, $pair, $replacement)
   WHERE department = $department AND finished_at IS NOT NULL AND strpos(concat(tags, metadata), $pair) > 0`,
);
const REMOVE = statement('remove_batch', 'DELETE FROM batches WHERE id = $id');

/** The faults of a file quote its lines. Their codes and line numbers do not. */
function withoutQuotations(errors: string | null): string | null {
  if (errors === null) return null;
  const faults = JSON.parse(errors) as LineFault[];
  return JSON.stringify(faults.map((fault) => ({ ...fault, message: ERASED_MESSAGE, param: null })));
}

/** A batch is first marked, and once it has ended its lines are erased a few hundred at a time. */
@Injectable()
export class BatchErasure {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobErasure,
    private readonly files: Files,
  ) {}

  async markDue(cutoffs: Cutoff[], part: number): Promise<void> {
    await this.database.query(MARK_DUE, { parts: part, ...CUTOFFS.values(cutoffs) });
  }

  /** By its own id, or that of its output file. */
  async markDelivered(user: string, id: string): Promise<void> {
    await this.database.query(MARK_DELIVERED, { parts: PART.content, user, id });
  }

  async markWhole(id: string): Promise<void> {
    await this.database.query(MARK_ONE, { parts: PART.record, id });
  }

  async replaceTag(department: string, pair: string, replacement: string): Promise<void> {
    await this.database.query(REPLACE_TAG, { department, pair, replacement });
  }

  /** Also cancels those that are unfinished. True once nothing of them is left. */
  async eraseOf({ user, departments, until }: ErasureScope): Promise<boolean> {
    const { batch } = this.database.prisma;
    const where = { userSlug: user, department: departments && { in: departments }, createdAt: { lte: until } };
    await batch.updateMany({
      where: { ...where, outcome: null },
      data: { status: 'cancelling', outcome: 'cancelled', cancellingAt: now(), paused: false },
    });
    await this.database.query(MARK_OF_USER, { parts: PART.content, user, until, departments });
    return (await batch.count({ where: { ...where, erasing: { not: 0 } } })) === 0;
  }

  /** True if there may be more. */
  step(): Promise<boolean> {
    return this.database.transaction(async (transaction) => {
      const [batch] = await transaction.query(TAKE_MARKED);
      if (!batch) return false;
      const { id, erasing, erasedLines, totalLines, storedLines } = batch;
      const lastLine = Math.min(erasedLines + ERASED_PER_STEP, storedLines);
      const jobIds = Array.from({ length: lastLine - erasedLines }, (_, index) =>
        groupJobId(id, erasedLines + index + 1),
      );
      await this.jobs.eraseWithin(transaction, jobIds, erasing);
      const [losesPrompts, losesResults] = [PART.prompt, PART.result].map((part) => erasing & (part | PART.record));
      if (losesPrompts)
        transaction.send(erasing & PART.record || totalLines === 0 ? REMOVE_LINES : ERASE_LINES, {
          id,
          erasedLines,
          lastLine,
        });
      if (lastLine < storedLines) {
        transaction.send(ADVANCE, { id, lastLine });
      } else {
        this.files.discardWithin(transaction, [
          ...(losesPrompts ? [batch.input, batch.sheet && (JSON.parse(batch.sheet) as SheetLayout).fileId] : []),
          ...(losesResults ? batch.outputs : []),
        ]);
        if (erasing & PART.record) {
          transaction.send(REMOVE, { id });
          removeCap(transaction, id);
        } else {
          transaction.send(FINISH, { id, errors: losesPrompts ? withoutQuotations(batch.errors) : batch.errors });
        }
      }
      return true;
    });
  }
}
