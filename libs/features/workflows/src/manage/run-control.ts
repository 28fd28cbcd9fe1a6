import { Injectable } from '@nestjs/common';
import { Budgets, capOf } from '@sluice/budgets';
import {
  ApiError,
  badRequest,
  conflict,
  type Nanos,
  notFound,
  quote,
  type Reach,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { Database, type Rows, type Statement, statement } from '@sluice/database';
import { Notices } from '@sluice/jobs';
import { Bus } from '@sluice/runtime/queue';
import { OutputValidation } from '@sluice/prompts/validation';
import { DEFINITION } from '../expressions/questions.js';
import { statesIn } from '../state/step-states.js';
import { type ItemId, RUNS_CHANNEL, wake } from '../state/wakeups.js';
import { RunQueries } from './run-queries.js';
import { assertFits } from './run-starts.js';

/** Each change takes the run from whichever worker has it, whose advance is then not committed. */
function change(name: string, columns: string): Statement<object> {
  return statement<object>(
    name,
    `UPDATE runs SET ${columns}, turn = turn + 1, busy_until = NULL WHERE id = $id AND outcome IS NULL RETURNING id`,
  );
}

const CONTROLS = {
  pause: change('pause_run', `paused = true, status = 'paused'`),
  resume: change('resume_run', `paused = false, status = CASE WHEN paused THEN 'running' ELSE status END`),
  cancel: change('cancel_run', `paused = false, status = 'cancelled', outcome = 'cancelled'`),
};
const NOTE_INPUT = change('note_run_input', `status = CASE WHEN paused THEN status ELSE 'running' END`);

const UNPARK = statement(
  'unpark_run_wakeups',
  `UPDATE run_wakeups SET due_at = date_trunc('ms', now()) WHERE run_id = $id AND due_at = 'infinity'`,
);

const GIVE = statement<ItemId>(
  'give_run_input',
  `UPDATE run_items SET value = $value WHERE run_id = $runId AND step = $step AND item = $item AND state = 'open' AND value IS NULL AND deadline > now()
   RETURNING step, item, round`,
);

/** Changes to a run that come from outside its own course. */
@Injectable()
export class RunControl {
  constructor(
    private readonly database: Database,
    private readonly queries: RunQueries,
    private readonly validation: OutputValidation,
    private readonly budgets: Budgets,
    private readonly notices: Notices,
    private readonly bus: Bus,
  ) {}

  /** Calls in flight finish. No other begins. */
  async setPaused(id: string, paused: boolean, reach: Reach): Promise<void> {
    await this.queries.row(id, reach);
    if (!(await this.apply(id, paused ? 'pause' : 'resume'))) throw tooLate(paused ? 'paused' : 'resumed');
  }

  /** A run that has ended stays as it is. */
  async cancel(id: string, reach: Reach): Promise<void> {
    await this.queries.row(id, reach);
    await this.cancelStored(id);
  }

  /** For an id that Sluice has stored, and no caller has chosen. */
  async cancelStored(id: string): Promise<void> {
    await this.apply(id, 'cancel');
  }

  async setCap(id: string, capNanos: Nanos, reach: Reach): Promise<void> {
    if ((await this.queries.row(id, reach)).outcome) throw tooLate('given a new cap');
    await this.budgets.put(capOf(id), { limit_usd: capNanos });
    this.notices.budgetsChanged();
  }

  /** Of two who answer at once, the second is told. */
  async giveInput(
    { id, steps, department, userSlug: user }: Rows.Run,
    name: string,
    valueText: string,
    index: number | null | undefined,
  ): Promise<void> {
    const state = statesIn(steps).get(name);
    if (!state) throw notFound('step', name);
    if (state.isList && index == null)
      throw badRequest(
        'invalid_request',
        `index: ${quote(name)} has for_each, so say which item the input is for.`,
        'index',
      );
    assertFits(valueText, 'value');
    const definition = JSON.parse(
      await this.queries.valueOf({ id, department }, DEFINITION),
    ) as WorkflowDefinition | null;
    const schema = definition?.steps[name]?.wait?.schema;
    const problem = schema && (await this.validation.problemIn({ department, user }, schema, valueText));
    if (problem) throw badRequest('invalid_input', `value does not fit the step's schema: ${problem}.`, 'value');

    await this.database.transaction(async (transaction) => {
      if ((await transaction.query(NOTE_INPUT, { id })).length === 0) throw tooLate('given input');
      const given = await transaction.query(GIVE, { runId: id, step: name, item: index ?? 0, value: valueText });
      if (given.length === 0)
        throw conflict(
          'not_waiting',
          `${quote(name)} is not waiting for this input. It has not begun, has its input, or has timed out.`,
        );
      wake(transaction, id, given);
    });
    this.bus.publish(RUNS_CHANNEL, '');
  }

  private async apply(id: string, control: keyof typeof CONTROLS): Promise<boolean> {
    const isChanged = await this.database.transaction(async (transaction) => {
      if ((await transaction.query(CONTROLS[control], { id })).length === 0) return false;
      if (control === 'pause') return true;
      transaction.send(UNPARK, { id });
      wake(transaction, id);
      return true;
    });
    this.bus.publish(RUNS_CHANNEL, '');
    return isChanged;
  }
}

function tooLate(action: string): ApiError {
  return conflict('run_ended', `The run has ended, so it cannot be ${action}.`);
}
