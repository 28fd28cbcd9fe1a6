import { Injectable } from '@nestjs/common';
import {
  badRequest,
  conflict,
  type Nanos,
  notFound,
  quote,
  type Reach,
  type StepInput,
  type WorkflowDefinition,
} from '@sluice/contracts';
import { Database, statement } from '@sluice/database';
import { Groups, tooLate } from '@sluice/jobs';
import { OutputValidation } from '@sluice/prompts/validation';
import { DEFINITION } from '../expressions/questions.js';
import type { RunRow } from '../state/run-row.js';
import { statesIn } from '../state/step-states.js';
import { type ItemId, wake } from '../state/wakeups.js';
import { RunQueries } from './run-queries.js';
import { assertFits } from './run-starts.js';

const GIVE = statement<ItemId>(
  'give_run_input',
  `UPDATE run_items SET value = $value WHERE run_id = $runId AND step = $step AND item = $item AND state = 'open' AND value IS NULL AND deadline > now()
     AND round = coalesce($round, round)
   RETURNING step, item, round`,
);

/** Changes to a run that come from outside its own course. */
@Injectable()
export class RunControl {
  constructor(
    private readonly database: Database,
    private readonly queries: RunQueries,
    private readonly validation: OutputValidation,
    private readonly groups: Groups,
  ) {}

  async setPaused(id: string, paused: boolean, reach: Reach): Promise<void> {
    await this.groups.setPaused(await this.queries.row(id, reach), paused);
  }

  /** A run that has ended stays as it is. */
  async cancel(id: string, reach: Reach): Promise<void> {
    await this.groups.end((await this.queries.row(id, reach)).id, 'cancelled');
  }

  async setCap(id: string, capNanos: Nanos, reach: Reach): Promise<void> {
    await this.groups.setCap(await this.queries.row(id, reach), capNanos);
  }

  /** Of two who answer at once, the second is told. */
  async giveInput(
    { id, kind, steps, department, userSlug: user }: RunRow,
    name: string,
    valueText: string,
    { index, round }: Omit<StepInput, 'value'>,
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
      if (!(await this.groups.interrupt(transaction, id))) throw tooLate({ kind }, 'given input');
      const given = await transaction.query(GIVE, { runId: id, step: name, item: index ?? 0, round, value: valueText });
      if (given.length === 0)
        throw conflict(
          'not_waiting',
          `${quote(name)} is not waiting for this input. It has not begun, has its input, has gone on to another round, or has timed out.`,
        );
      wake(transaction, id, given);
    });
  }
}
