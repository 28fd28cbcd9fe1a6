import { isText, type RunError, WORKFLOW_LIMITS } from '@sluice/contracts';
import type { Step } from '../definitions/step.js';
import type { ItemId } from '../state/wakeups.js';
import type { Changes } from './changes.js';

export type Problem = Pick<RunError, 'code' | 'message'>;
/** A value as JSON text, or why there is none. */
export type Ending = string | Problem;

export function endItem(changes: Changes, step: Step, id: ItemId, ending: Ending): void {
  const state = changes.stateOf(step.name);
  const json = isText(ending) ? ending : 'null';
  changes.setItem({ ...id, state: 'done', value: state.isList ? json : undefined });
  if (state.status !== 'running' || changes.outcome) return;
  if (!isText(ending) && !maySkip(changes, step, ending, state.isList ? `Item ${id.item}: ` : '')) return;

  state.done++;
  state.skipped += Number(!isText(ending));
  state.bytes += Buffer.byteLength(json) + 1;
  if (state.bytes > WORKFLOW_LIMITS.valueBytes) {
    changes.fail({
      code: 'value_too_large',
      message: `A step's value may have at most ${WORKFLOW_LIMITS.valueBytes / 2 ** 20} MB.`,
      step: step.name,
    });
    return;
  }
  if (!state.isList) endStep(changes, step, isText(ending) ? 'succeeded' : 'skipped', json);
  else if (state.done === state.total) endStep(changes, step, 'succeeded');
}

export function skipItem(changes: Changes, step: Step, id: ItemId): void {
  changes.stateOf(step.name).skipped++;
  endItem(changes, step, id, 'null');
}

export function endUnrun(changes: Changes, step: Step, problem: Problem | undefined): void {
  changes.stateOf(step.name).total = 0;
  if (!problem || maySkip(changes, step, problem)) endStep(changes, step, 'skipped', 'null');
}

/** Otherwise it fails the run. */
function maySkip(
  changes: Changes,
  { name, on_error: onError }: Step,
  { code, message }: Problem,
  prefix = '',
): boolean {
  const error = { code, message: prefix + message.slice(0, 1000), step: name };
  changes.stateOf(name).error ??= error;
  if (onError !== 'skip') changes.fail(error);
  return onError === 'skip';
}

export function endStep(changes: Changes, { name }: Step, status: 'succeeded' | 'skipped', json?: string): void {
  changes.stateOf(name).status = status;
  changes.ended.push(name);
  if (json === undefined) changes.gathered.push(name);
  else changes.values.set(name, json);
}
