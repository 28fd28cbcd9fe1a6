import { isText, SERVICE_LIMITS, stringifyWith } from '@sluice/contracts';
import { groupJobId } from '@sluice/jobs';
import { openAgent } from '../agents/opening.js';
import type { Action } from '../definitions/actions.js';
import type { Step } from '../definitions/step.js';
import { type Details, detailsIn } from '../state/run-items.js';
import type { ItemId } from '../state/wakeups.js';
import { type Arrival, callValue, problemOf } from './arrivals.js';
import type { Changes } from './changes.js';
import type { Effort } from './effort.js';
import type { Ending } from './endings.js';
import type { Means } from './means.js';
import type { PreparedCall } from './step-calls.js';
import { InputWaits } from './input-waits.js';

const REQUEST_TOO_LARGE = {
  code: 'request_too_large',
  message: `http: A request to a service may have at most ${SERVICE_LIMITS.requestBytes / 2 ** 20} MB.`,
};

const NOT_SEARCHED = { code: 'cancelled', message: 'The search was not made, because its run had ended.' };

/** An item, with what its expressions see beside the run's values. */
export interface Round {
  id: ItemId;
  previous?: string;
  args?: string;
  details?: Details;
  /** Stands before a wait's message. */
  note?: string;
}

/** What has become of a round that has begun. It has no ending while it waits for something. */
export interface Begun {
  id: ItemId;
  ending?: Ending;
}

/** Begins and ends what steps and tools do. */
export class Actions {
  private readonly waits: InputWaits;

  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
    private readonly effort: Effort,
  ) {
    this.waits = new InputWaits(changes, means, effort);
  }

  /** Begins at least the first of the rounds. */
  async begin(step: Step, { kind, formula }: Action, rounds: Round[]): Promise<Begun[]> {
    const { effort, means } = this;
    const results = await effort.evaluate(
      step,
      kind,
      rounds.map(({ id, previous, args }) => ({ ...formula, index: id.item, round: id.round, previous, args })),
    );
    const filled = rounds.flatMap((round, at) => (results[at] ? { ...round, ...results[at] } : []));
    const calls = filled.flatMap(({ id, json }) => (kind === 'call' && json ? { ...id, requestText: json } : []));
    // A template or a history can make a request far larger than its expressions did.
    const prepared = (await means.prepare(step.endpoint, calls, effort.roomBytes)).values();
    const early = kind === 'wait' ? await means.earlyInputs(filled.map(({ id }) => id)) : undefined;

    const begun: Begun[] = [];
    for (const round of filled) {
      const { id, json, error } = round;
      if (error) begun.push({ id, ending: error });
      else if (kind === 'value') begun.push({ id, ending: effort.kept(step, json) });
      else if (kind === 'wait') begun.push({ id, ending: await this.waits.ask(step, round, json, early) });
      else if (kind === 'http') begun.push({ id, ending: this.send(step, id, json) });
      else if (kind === 'search') begun.push({ id, ending: await this.search(step, round, json) });
      else if (kind === 'agent') {
        effort.countRequest(step, json.length);
        begun.push({ id, ending: openAgent(this.changes, id, json) });
      } else {
        const call = prepared.next().value;
        if (!call) break;
        begun.push({ id, ending: this.call(step, id, call) });
      }
      if (effort.isSpent && kind !== 'call' && kind !== 'value') break;
    }
    return begun;
  }

  /** Takes in what a round has waited for. */
  async end(step: Step, id: ItemId, arrival: Arrival, withBody: boolean): Promise<Ending> {
    const { awaited, value, answeredBy, endpoint, result, costNanos } = arrival;
    const state = this.changes.stateOf(step.name);
    if (awaited) state.awaits[awaited]--;
    if (awaited === 'inputs') this.changes.closedWaits.push(id);
    state.answeredBy = answeredBy ?? state.answeredBy;
    state.costNanos = String(BigInt(state.costNanos) + costNanos);
    const { search, withAnsweredBy } = detailsIn(arrival.details);
    if (value !== null && withAnsweredBy) return stringifyWith({ answered_by: answeredBy }, 'value', value);
    if (value !== null) return awaited === 'requests' ? this.effort.kept(step, value) : value;
    if (result === null) return problemOf(arrival);
    if (!search) return callValue(endpoint, result, withBody);
    if (this.changes.outcome) return NOT_SEARCHED;
    const found = await this.means.search(search, result);
    if (isText(found)) return this.effort.kept(step, found);
    this.changes.spoilAnswer(id);
    return found;
  }

  call(step: Step, id: ItemId, call: PreparedCall): Ending | undefined {
    const { changes } = this;
    this.effort.countRequest(step, call.bytes);
    if (call.fault) return call.fault;
    const state = changes.stateOf(step.name);
    const { requestHash, reusedJobId, job } = call;
    const number = changes.run.jobCount + changes.jobs.length + 1;
    changes.setItem({ ...id, state: 'open', requestHash, jobId: reusedJobId ?? groupJobId(changes.run.id, number) });
    state.awaits.jobs++;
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

  private send(step: Step, id: ItemId, requestText: string): Ending | undefined {
    const { changes } = this;
    this.effort.countRequest(step, requestText.length);
    if (requestText.length > SERVICE_LIMITS.requestBytes) return REQUEST_TOO_LARGE;
    changes.setItem({ ...id, state: 'open' });
    changes.serviceCalls.push({ ...id, requestText });
    changes.stateOf(step.name).awaits.requests++;
    return undefined;
  }

  private async search(step: Step, { id, details }: Round, json: string): Promise<Ending | undefined> {
    const call = await this.means.prepareSearch(id, json);
    const own = this.effort.kept(step, JSON.stringify({ ...details, search: call.search }));
    this.changes.setItem({ ...id, state: 'open', details: own });
    return this.call(step, id, call);
  }
}
