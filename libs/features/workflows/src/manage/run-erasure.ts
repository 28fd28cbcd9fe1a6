import { ERASED_MESSAGE, PART, type RunError } from '@sluice/contracts';
import { statement, type Transaction } from '@sluice/database';
import { ERASED_PER_STEP, type ErasedPage } from '@sluice/jobs';
import { DEFINITION, INPUT, OUTPUT } from '../expressions/questions.js';
import { eraseReviews } from '../reviews/review-notices.js';
import { eraseServiceCalls } from '../services/service-calls.js';
import { statesIn, statesText } from '../state/step-states.js';
import { dropWakeups } from '../state/wakeups.js';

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

const READ = statement<{ steps: string; error: string | null }>(
  'read_run_to_erase',
  'SELECT steps, error FROM runs WHERE id = $id',
);
const FINISH = statement('finish_run_erasure', 'UPDATE runs SET steps = $steps, error = $error WHERE id = $id');

function withoutMessage(error: RunError | null): RunError | null {
  return error && { ...error, message: ERASED_MESSAGE };
}

/** Erases what a run keeps beside its jobs: a page of its items, requests and reviews, and at last its values and its errors' messages. */
export async function eraseRun(transaction: Transaction, { id, erasing, hasMoreJobs }: ErasedPage): Promise<boolean> {
  const removed = await transaction.query(REMOVE_ITEMS, { id });
  const areGone = [await eraseServiceCalls(transaction, id), await eraseReviews(transaction, id)];
  if (hasMoreJobs || removed.length === ERASED_PER_STEP || areGone.includes(false)) return false;
  const [run] = await transaction.query(READ, { id });
  if (!run) return true;
  transaction.send(REMOVE_VALUES, { id, parts: erasing & PART.record ? PART.content : erasing });
  dropWakeups(transaction, id);
  const states = statesIn(run.steps);
  for (const state of states.values()) state.error = withoutMessage(state.error);
  const error = run.error && JSON.stringify(withoutMessage(JSON.parse(run.error) as RunError));
  transaction.send(FINISH, { id, steps: statesText(states), error });
  return true;
}
