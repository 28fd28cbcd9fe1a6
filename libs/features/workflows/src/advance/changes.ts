import { isText, type Lane, type RunError, type RunOutcome } from '@sluice/contracts';
import type { RunOwner, StepJob } from '@sluice/jobs';
import type { NewReview } from '../reviews/review-notices.js';
import type { ServiceCall } from '../services/service-calls.js';
import { type ItemRow, keyOf } from '../state/run-items.js';
import { openOf, statesIn, type StepState, type StepStates } from '../state/step-states.js';
import type { ItemId, Wakeup } from '../state/wakeups.js';

export interface TakenRun extends RunOwner {
  fence: number;
  outcome: RunOutcome | null;
  workflow: string | null;
  lane: Lane | null;
  rerunOf: string | null;
  firstId: string;
  earlyInputs: number;
  webhookUrl: string | null;
  metadata: string | null;
  tags: string | null;
  jobCount: number;
  steps: string;
  error: string | null;
  createdAt: Date;
}

/** All that one advance has decided. It is committed as a whole, or not at all. */
export class Changes {
  readonly states: StepStates;
  outcome: RunOutcome | null;
  error: RunError | null;
  isFinished = false;
  readonly usedWakeups: bigint[] = [];
  readonly wakeups: Wakeup[] = [];
  readonly items = new Map<string, ItemRow>();
  readonly jobs: StepJob[] = [];
  readonly serviceCalls: ServiceCall[] = [];
  readonly reviews: NewReview[] = [];
  readonly closedWaits: ItemId[] = [];
  readonly values = new Map<string, string>();
  /** The steps whose values are to be put together from their items'. */
  readonly gathered: string[] = [];
  /** The steps that have ended, and those that have begun to wait for input. */
  readonly ended: string[] = [];
  readonly asking = new Set<string>();

  constructor(readonly run: TakenRun) {
    this.states = statesIn(run.steps);
    this.outcome = run.outcome;
    this.error = JSON.parse(run.error ?? 'null') as RunError | null;
  }

  stateOf(name: string): StepState {
    const state = this.states.get(name);
    if (!state) throw new Error(`The run has no step ${name}`);
    return state;
  }

  setItem(row: ItemRow): void {
    const key = keyOf(row);
    this.items.set(key, { ...this.items.get(key), ...row });
  }

  /** For a part of an agent's work, which keeps its whole value. */
  endPart(id: ItemId, ending: string | { code: string; message: string }, said?: string): void {
    const error = isText(ending) ? undefined : JSON.stringify({ code: ending.code, message: ending.message });
    this.setItem({ ...id, state: 'done', value: isText(ending) ? ending : undefined, error, said });
  }

  /** For a job's answer that has proved useless, which a rerun must not take. */
  spoilAnswer(id: ItemId): void {
    this.setItem({ state: 'open', ...this.items.get(keyOf(id)), ...id, requestHash: '' });
  }

  /** For a value that is known at once, but is to arrive at the next advance. */
  answerLater(row: Omit<ItemRow, 'state'>): void {
    this.setItem({ ...row, state: 'open' });
    this.wakeups.push({ step: row.step, item: row.item, round: row.round });
  }

  /** Has the run looked at again, at the latest after this time. */
  comeBack(inMs = 0): void {
    const planned = this.wakeups.find(({ step }) => step === undefined);
    if (planned) planned.inMs = Math.min(planned.inMs ?? 0, inMs);
    else this.wakeups.push({ inMs });
  }

  /** The first failure counts. */
  fail(error: RunError): void {
    if (this.outcome) return;
    [this.outcome, this.error] = ['failed', error];
    if (error.step) Object.assign(this.stateOf(error.step), { status: 'failed', error });
  }

  /** Of the requests and values that are to be stored. */
  get largestBytes(): number {
    const texts = [...this.jobs.map(({ request }) => request), ...this.values.values()];
    return texts.reduce((bytes, { length }) => Math.max(bytes, length), 0);
  }

  get state(): 'running' | 'waiting_for_input' {
    if (this.outcome) return 'running';
    const isAtRest =
      openOf(this.states, 'jobs') + openOf(this.states, 'requests') === 0 && !this.wakeups.some(({ inMs }) => !inMs);
    return isAtRest && openOf(this.states, 'inputs') > 0 ? 'waiting_for_input' : 'running';
  }
}
