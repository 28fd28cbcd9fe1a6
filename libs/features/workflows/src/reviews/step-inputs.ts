import { Injectable } from '@nestjs/common';
import {
  ApiError,
  badRequest,
  conflict,
  fault,
  quote,
  type StepDefinition,
  type StepInput,
  WORKFLOW_LIMITS,
} from '@sluice/contracts';
import { Database, statement, type Transaction } from '@sluice/database';
import { Groups, tooLate } from '@sluice/jobs';
import { OutputValidation } from '@sluice/prompts/validation';
import { hasExpr } from '../expressions/holes.js';
import { RunQueries } from '../manage/run-queries.js';
import { assertFits } from '../manage/run-starts.js';
import { detailsIn } from '../state/run-items.js';
import { statesIn } from '../state/step-states.js';
import { type ItemId, wake } from '../state/wakeups.js';
import { IS_WAITING_SQL, readOpenWaits, schemaOfStep, type WaitRow } from './open-waits.js';
import { Reviews, type Visit } from './reviews.js';

const GIVE = statement<ItemId>(
  'give_run_input',
  `UPDATE run_items i SET value = $value, answered_by = $answeredBy
   WHERE run_id = $runId AND step = $step AND item = $item AND round = $round AND ${IS_WAITING_SQL} RETURNING step, item, round`,
);

const COUNT_EARLY = statement<{ steps: string; count: number; bytes: number }>(
  'count_early_input',
  `UPDATE runs SET early_inputs = early_inputs + 1, early_bytes = early_bytes + $bytes WHERE id = $runId
   RETURNING steps, early_inputs AS count, early_bytes AS bytes`,
);

const KEEP = statement<object>(
  'keep_early_input',
  `INSERT INTO run_items (run_id, step, item, round, state, value, answered_by) SELECT $runId, $step, $item, $round, 'early', $value, $answeredBy
   WHERE NOT EXISTS (SELECT FROM run_items WHERE run_id = $runId AND step = $step AND item = $item AND state = 'done')
   ON CONFLICT DO NOTHING RETURNING true`,
);

const NOT_ASKED = 'It has not asked you yet, has its input, or has ended.';

type Input = ItemId & { runId: string; value: string; answeredBy: string };

function notWaiting(name: string, reason = 'It has its input, has gone on to another round, or has ended.'): ApiError {
  return conflict('not_waiting', `${quote(name)} is not waiting for this input. ${reason}`);
}

function notReviewer(reviewers: string[]): ApiError {
  const message = `Only ${reviewers.join(', ')} or an admin may answer this, and not with a key that a manager has issued.`;
  return new ApiError(fault(403, 'not_a_reviewer', message));
}

function isAmong(reviewers: string[], { person }: Visit): boolean {
  return person.isAdmin || (person.user !== null && reviewers.includes(person.user));
}

function chosenAmong(waits: WaitRow[], visit: Visit): WaitRow | undefined {
  const [wait, other] = waits;
  if (other) {
    const rounds = waits.map(({ round }) => round).join(', ');
    throw badRequest(
      'invalid_request',
      `round: Several answers are awaited, so say which this is: ${rounds}.`,
      'round',
    );
  }
  if (wait && wait.reviewers.length > 0 && !isAmong(wait.reviewers, visit)) throw notReviewer(wait.reviewers);
  return wait;
}

/** For input that no wait is open for. It is kept only if one can come, and if it can be checked now. */
function assertCanWait(given: StepDefinition | undefined, { step, item, round }: ItemId): void {
  if (!given?.wait) throw notWaiting(step, given?.agent ? NOT_ASKED : 'It is no wait.');
  if (hasExpr(given.wait.schema)) throw notWaiting(step, NOT_ASKED);
  if (item >= (given.max_items ?? 1) || round >= (given.repeat?.max ?? 1))
    throw notWaiting(step, 'It has no such item or round.');
}

/** Takes the input for a wait, even before that has begun. */
@Injectable()
export class StepInputs {
  constructor(
    private readonly database: Database,
    private readonly queries: RunQueries,
    private readonly reviews: Reviews,
    private readonly validation: OutputValidation,
    private readonly groups: Groups,
  ) {}

  /** Of two who answer at once, the second is told. */
  async give(visit: Visit, value: string, { index, round }: Omit<StepInput, 'value'>): Promise<void> {
    const { run, name, person } = visit;
    const { kind = '', isList } = statesIn(run.steps).get(name) ?? {};
    if (isList && index == null) {
      const message = `index: ${quote(name)} has for_each, so say which item the input is for.`;
      throw badRequest('invalid_request', message, 'index');
    }
    assertFits(value, 'value');
    if (run.outcome) throw tooLate(run, 'given input');

    const [item, reviewer] = [index ?? 0, visit.onlyReviews ? person.user : null];
    const definition = await this.queries.definitionOf(run);
    const given = definition?.steps[name];
    const wait = chosenAmong(
      await readOpenWaits(this.database, run.id, { name, kind }, { item, round, reviewer }),
      visit,
    );
    const id = wait ? { step: wait.step, item, round: wait.round } : { step: name, item, round: round ?? 0 };
    if (!wait) {
      assertCanWait(given, id);
      const reviewers = await this.reviews.writtenReviewers(definition, name);
      // Whoever an expression has named can only be late, or have chosen another's item.
      if (given?.wait?.reviewers && !isAmong(reviewers, visit))
        throw visit.onlyReviews || reviewers.length === 0 ? notWaiting(name, NOT_ASKED) : notReviewer(reviewers);
    }
    const schema = detailsIn(wait?.details).schema ?? schemaOfStep(definition, name);
    const problem = schema && (await this.validation.problemIn({ ...run, user: run.userSlug }, schema, value));
    if (problem) throw badRequest('invalid_input', `value does not fit the step's schema: ${problem}.`, 'value');

    const input = { ...id, runId: run.id, value, answeredBy: person.name };
    await this.database.transaction(async (transaction) => {
      if (!(await this.groups.interrupt(transaction, run.id))) throw tooLate(run, 'given input');
      // The wait may have begun since it was looked for.
      const waiting = await transaction.query(GIVE, input);
      if (waiting.length > 0) wake(transaction, run.id, waiting);
      else if (wait || !(await keepEarly(transaction, input))) throw notWaiting(name);
    });
  }
}

/** False if its time has passed. */
async function keepEarly(transaction: Transaction, input: Input): Promise<boolean> {
  const { runId, step, item, value } = input;
  const [run] = await transaction.query(COUNT_EARLY, { runId, bytes: Buffer.byteLength(value) });
  const { status, total = 0 } = statesIn(run?.steps ?? '[]').get(step) ?? {};
  const isAhead = status === 'pending' || (status === 'running' && item < total);
  if (!run || !isAhead || (await transaction.query(KEEP, input)).length === 0) return false;
  const { earlyInputs: most, valueBytes } = WORKFLOW_LIMITS;
  if (run.count <= most && run.bytes <= valueBytes) return true;
  throw notWaiting(step, `A run keeps at most ${most} inputs that come early, of ${valueBytes / 2 ** 20} MB in all.`);
}
