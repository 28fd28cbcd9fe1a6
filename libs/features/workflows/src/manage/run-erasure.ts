import { Injectable } from '@nestjs/common';
import { removeCap } from '@sluice/budgets';
import { type Cutoff, ERASED_MESSAGE, type ErasureScope, PART, type RunError } from '@sluice/contracts';
import { Database, RowSet, type Statement, statement, Transaction } from '@sluice/database';
import { ERASED_PER_STEP, hasGroupHoldsSql, JobErasure, groupJobId } from '@sluice/jobs';
import { DEFINITION, INPUT, OUTPUT } from '../expressions/questions.js';
import { statesIn, statesText } from '../state/step-states.js';
import { RunControl } from './run-control.js';

const RUNS_PER_STEP = 20;

/** Marking starts the walk through a run's jobs again, so that jobs already passed lose the new part too. */
function mark(name: string, condition: string): Statement {
  return statement(
    name,
    `UPDATE runs SET erasing = erasing | $parts, erased_jobs = 0 WHERE (erased | erasing) & $parts <> $parts AND ${condition}`,
  );
}

const CUTOFFS = new RowSet<Cutoff>({ department: ['text', 'department'], before: ['timestamptz', 'before'] });

const MARK_DUE = mark(
  'mark_runs_due',
  `id = ANY(ARRAY(
     SELECT due.id FROM ${CUTOFFS.as('cutoff')} CROSS JOIN generate_series(0, ${PART.content}) AS state(erased) CROSS JOIN LATERAL (
       SELECT id FROM runs WHERE department = cutoff.department AND erased = state.erased AND finished_at < cutoff.before AND erasing = 0
       ORDER BY finished_at LIMIT ${RUNS_PER_STEP}
     ) due WHERE state.erased & $parts = 0 LIMIT ${RUNS_PER_STEP}
   ))`,
);
const MARK_OF_USER = mark(
  'mark_runs_of_user',
  'user_slug = $user AND created_at <= $until AND ($departments::text[] IS NULL OR department = ANY($departments))',
);
const MARK_ONE = mark('mark_one_run', 'id = $id AND finished_at IS NOT NULL');

const TAKE_MARKED = statement<{
  id: string;
  erasing: number;
  erasedJobs: number;
  jobCount: number;
  steps: string;
  error: string | null;
}>(
  'take_marked_run',
  `SELECT id, erasing, erased_jobs AS "erasedJobs", job_count AS "jobCount", steps, error FROM runs r
   WHERE erasing <> 0 AND finished_at IS NOT NULL AND NOT (erasing & ${PART.record} <> 0 AND ${hasGroupHoldsSql('r.id')})
   ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED`,
);

const REMOVE_ITEMS = statement<object>(
  'remove_run_items',
  `DELETE FROM run_items WHERE ctid = ANY(ARRAY(SELECT ctid FROM run_items WHERE run_id = $id LIMIT ${ERASED_PER_STEP})) RETURNING true`,
);

/** What lies between the input and the output may hold either, so it goes with the first of them. */
const REMOVE_VALUES = statement(
  'remove_run_values',
  `DELETE FROM run_values WHERE run_id = $id
     AND CASE WHEN name IN ('${INPUT}', '${DEFINITION}') THEN $parts & ${PART.prompt} WHEN name = '${OUTPUT}' THEN $parts & ${PART.result} ELSE 1 END <> 0`,
);

const ADVANCE = statement('advance_run_erasure', 'UPDATE runs SET erased_jobs = $last WHERE id = $id');
const FINISH = statement(
  'finish_run_erasure',
  'UPDATE runs SET erased = erased | erasing, erasing = 0, erased_jobs = 0, steps = $steps, error = $error WHERE id = $id',
);
const REMOVE = statement(
  'remove_run',
  'WITH woken AS (DELETE FROM run_wakeups WHERE run_id = $id) DELETE FROM runs WHERE id = $id',
);
const REPLACE_TAG = statement(
  'replace_tag_of_runs',
  'UPDATE runs SET tags = replace(tags, $pair, $replacement) WHERE department = $department AND finished_at IS NOT NULL AND strpos(tags, $pair) > 0',
);

function withoutMessage(error: RunError | null): RunError | null {
  return error && { ...error, message: ERASED_MESSAGE };
}

/** A run is first marked, and once it has ended its jobs and items are erased a few hundred at a time. */
@Injectable()
export class RunErasure {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobErasure,
    private readonly control: RunControl,
  ) {}

  async markDue(cutoffs: Cutoff[], part: number): Promise<void> {
    await this.database.query(MARK_DUE, { parts: part, ...CUTOFFS.values(cutoffs) });
  }

  async markDelivered(id: string): Promise<void> {
    await this.database.query(MARK_ONE, { parts: PART.content, id });
  }

  async replaceTag(department: string, pair: string, replacement: string): Promise<void> {
    await this.database.query(REPLACE_TAG, { department, pair, replacement });
  }

  /** Also cancels those that are unfinished. True once nothing of them is left. */
  async eraseOf({ user, departments, until }: ErasureScope): Promise<boolean> {
    const { run } = this.database.prisma;
    const where = { userSlug: user, department: departments && { in: departments }, createdAt: { lte: until } };
    const open = await run.findMany({
      where: { ...where, outcome: null },
      select: { id: true },
      take: ERASED_PER_STEP,
    });
    for (const { id } of open) await this.control.cancelStored(id);
    await this.database.query(MARK_OF_USER, { parts: PART.content, user, until, departments });
    return (await run.count({ where: { ...where, erasing: { not: 0 } } })) === 0;
  }

  /** True if there may be more. */
  async step(): Promise<boolean> {
    let count = 0;
    while (count < RUNS_PER_STEP && (await this.database.transaction((transaction) => this.erasePage(transaction))))
      count++;
    return count > 0;
  }

  private async erasePage(transaction: Transaction): Promise<boolean> {
    const [run] = await transaction.query(TAKE_MARKED);
    if (!run) return false;
    const { id, erasing, erasedJobs, jobCount } = run;
    const last = Math.min(erasedJobs + ERASED_PER_STEP, jobCount);
    await this.jobs.eraseWithin(
      transaction,
      Array.from({ length: last - erasedJobs }, (_, index) => groupJobId(id, erasedJobs + index + 1)),
      erasing,
    );
    const removed = await transaction.query(REMOVE_ITEMS, { id });
    if (last < jobCount || removed.length === ERASED_PER_STEP) {
      transaction.send(ADVANCE, { id, last });
      return true;
    }

    transaction.send(REMOVE_VALUES, { id, parts: erasing & PART.record ? PART.content : erasing });
    const states = statesIn(run.steps);
    for (const state of states.values()) state.error = withoutMessage(state.error);
    const error = run.error && JSON.stringify(withoutMessage(JSON.parse(run.error) as RunError));
    if (erasing & PART.record) {
      transaction.send(REMOVE, { id });
      removeCap(transaction, id);
    } else {
      transaction.send(FINISH, { id, steps: statesText(states), error });
    }
    return true;
  }
}
