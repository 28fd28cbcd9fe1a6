import { DEFAULT_WAIT_SECONDS, isText, waitSecondsSchema } from '@sluice/contracts';
import { groupJobId } from '@sluice/jobs';
import type { Action, Step } from '../definitions/step.js';
import type { ItemId } from '../state/wakeups.js';
import type { Changes } from './changes.js';
import type { Effort } from './effort.js';
import type { Ending } from './endings.js';
import type { Means } from './means.js';
import type { PreparedCall } from './step-calls.js';

/** An item, with what its expressions see beside the run's values. */
export interface Round {
  id: ItemId;
  previous?: string;
}

/** What has become of a round that has begun. It has no ending while it waits for something. */
export interface Begun {
  id: ItemId;
  ending?: Ending;
}

/** Begins what steps do. */
export class Actions {
  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
    private readonly effort: Effort,
  ) {}

  /** Begins at least the first of the rounds. */
  async begin(step: Step, { kind, formula }: Action, rounds: Round[]): Promise<Begun[]> {
    const { effort } = this;
    const results = await effort.evaluate(
      step,
      kind,
      rounds.map(({ id, previous }) => ({ ...formula, index: id.item, round: id.round, previous })),
    );
    const filled = rounds.flatMap((round, at) => (results[at] ? { ...round, ...results[at] } : []));
    const calls = filled.flatMap(({ id, json }) => (kind === 'call' && json ? { ...id, requestText: json } : []));
    // A template or a history can make a request far larger than its expressions did.
    const prepared = (await this.means.prepare(step.endpoint, calls, effort.roomBytes)).values();

    const begun: Begun[] = [];
    for (const { id, json, error } of filled) {
      if (error) begun.push({ id, ending: error });
      else if (kind === 'value') begun.push({ id, ending: effort.kept(step, json) });
      else if (kind === 'wait') begun.push({ id, ending: this.ask(step, id, json) });
      else {
        const call = prepared.next().value;
        if (!call) break;
        begun.push({ id, ending: this.call(step, id, call) });
      }
    }
    return begun;
  }

  call(step: Step, id: ItemId, call: PreparedCall): Ending | undefined {
    const { changes } = this;
    this.effort.countRequest(step, call.bytes);
    if (call.fault) return call.fault;
    const state = changes.stateOf(step.name);
    const { requestHash, reusedJobId, job } = call;
    const number = changes.run.jobCount + changes.jobs.length + 1;
    changes.setItem({ ...id, state: 'open', requestHash, jobId: reusedJobId ?? groupJobId(changes.run.id, number) });
    if (reusedJobId === undefined) {
      changes.jobs.push({ ...job, number });
      state.calls++;
    } else {
      // It arrives as any answer does, and so is read in portions.
      changes.wakeups.push(id);
      state.reused++;
    }
    return undefined;
  }

  private ask(step: Step, id: ItemId, json: string): Ending | undefined {
    const { changes } = this;
    const { message: given = '', timeout_seconds: seconds } = JSON.parse(json) as Record<string, unknown>;
    const waitMs = 1000 * waitSecondsSchema.parse(seconds ?? DEFAULT_WAIT_SECONDS);
    const message = this.effort.kept(
      step,
      JSON.stringify((isText(given) ? given : JSON.stringify(given)).slice(0, 20_000)),
    );
    changes.setItem({ ...id, state: 'open', waitMs, message });
    changes.wakeups.push({ ...id, inMs: waitMs });
    changes.asking.add(step.name);
    return undefined;
  }
}
