import { DEFAULT_WAIT_SECONDS, type Endpoint, type Fault, nowMs } from '@sluice/contracts';
import { groupJobId } from '@sluice/jobs';
import { collectGarbageOf, yieldIfDue } from '@sluice/runtime';
import type { Graph, Step } from '../definitions/graph.js';
import { type Evaluated, type Evaluation, itemsOf, OUTPUT, type Reply, TOO_SLOW } from '../expressions/questions.js';
import { isOver, type StepState } from '../state/step-states.js';
import type { ItemId } from '../state/wakeups.js';
import { spend } from './allowances.js';
import { type Arrival, callValue } from './arrivals.js';
import { Changes } from './changes.js';
import { endItem, endStep, endUnrun } from './endings.js';
import { type Room, roomForCalls } from './room.js';
import type { Call, PreparedCall } from './step-calls.js';

/** One advance does no more than this, so that other runs get their turns. */
const SHARE = { ms: 200, items: 500, bytes: 4 * 2 ** 20 };
const MAX_MESSAGE_LENGTH = 20_000;

type Round = ItemId & { previous?: string };

export interface Means extends Room {
  evaluate: (step: string, needs: string[], evaluations: Evaluation[]) => Promise<Reply>;
  /** Stops after the call that takes it past `roomBytes`. */
  prepare: (endpoint: Endpoint, calls: Call[], roomBytes: number) => Promise<PreparedCall[]>;
}

/** Decides what follows from a run's arrivals: which items end, which steps start, and which calls are made. It writes nothing. */
export class Advance {
  private readonly lastMs = performance.now() + SHARE.ms;
  private bytes = 0;

  constructor(
    private readonly graph: Graph,
    private readonly changes: Changes,
    private readonly means: Means,
  ) {}

  async run(arrivals: Arrival[]): Promise<void> {
    const { changes, graph } = this;
    const steps = new Map(graph.steps.map((step) => [step.name, step]));
    const seen = new Set<string>();
    for (const arrival of arrivals) {
      const { id, step: name = '', item = 0, round = 0 } = arrival;
      const step = steps.get(name);
      if (step?.repeat && seen.size > 0 && this.isSpent) continue;
      changes.usedWakeups.push(id);
      // Input and its deadline can be due together.
      if (!step || !arrival.isOpen || seen.has(`${name} ${item} ${round}`)) continue;
      seen.add(`${name} ${item} ${round}`);
      await this.arrive(step, { step: name, item, round }, arrival);
      await yieldIfDue();
    }

    for (const step of graph.steps) if (!changes.outcome) await this.move(step);
    if (!changes.outcome && [...changes.states.values()].every(isOver)) await this.conclude();
  }

  private get isSpent(): boolean {
    return performance.now() > this.lastMs || this.bytes > SHARE.bytes || this.changes.items.size > 2 * SHARE.items;
  }

  private async arrive(
    step: Step,
    id: ItemId,
    { value, jobStatus, endpoint, result, error, costNanos }: Arrival,
  ): Promise<void> {
    const state = this.changes.stateOf(step.name);
    state.open--;
    state.costNanos = String(BigInt(state.costNanos) + costNanos);
    const json = value ?? (result === null ? undefined : callValue(endpoint, result, this.hasBody(step)));
    if (json === undefined) {
      const { code, message } = JSON.parse(error ?? '{}') as Partial<Fault>;
      const problem = jobStatus
        ? { code: code ?? 'content_erased', message: message ?? 'Its answer has been erased.' }
        : { code: 'wait_timed_out', message: 'No input came in time.' };
      endItem(this.changes, step, id, problem);
      return;
    }
    if (!step.repeat || id.round + 1 >= step.repeat.max || this.changes.outcome) {
      endItem(this.changes, step, id, json);
      return;
    }

    const until = await this.one(step, 'repeat.until', {
      kind: 'condition',
      source: String(step.repeat.until),
      index: id.item,
      round: id.round,
      previous: json,
    });
    if (until.json !== 'false') {
      endItem(this.changes, step, id, until.error ?? json);
      return;
    }
    this.changes.setItem({ ...id, state: 'repeated' });
    await this.begin(step, [{ ...id, round: id.round + 1, previous: json }]);
  }

  private async move(step: Step): Promise<void> {
    const state = this.changes.stateOf(step.name);
    if (state.status === 'pending' && step.after.every((name) => isOver(this.changes.stateOf(name)))) {
      // A list's value is put together only by the commit.
      if (this.isSpent || step.needs.some((name) => this.changes.gathered.includes(name))) {
        this.changes.comeBack();
        return;
      }
      await this.start(step, state);
    }
    while (state.status === 'running' && state.fed < state.total && !this.changes.outcome) {
      const room = step.kind === 'call' ? roomForCalls(this.changes, state, this.means) : Infinity;
      if (room <= 0) return;
      if (this.isSpent && state.fed > 0) {
        this.changes.comeBack();
        return;
      }
      const rounds = Array.from({ length: Math.min(state.total - state.fed, room, SHARE.items) }, (_, at) => ({
        step: step.name,
        item: state.fed + at,
        round: 0,
      }));
      state.fed += await this.begin(step, rounds);
    }
  }

  private async start(step: Step, state: StepState): Promise<void> {
    Object.assign(state, { status: 'running', startedAtMs: nowMs() });
    const condition =
      step.if === undefined ? undefined : await this.one(step, 'if', { kind: 'condition', source: String(step.if) });
    if (condition && condition.json !== 'true') {
      endUnrun(this.changes, step, condition.error);
      return;
    }
    if (step.for_each === undefined) return;

    const list = await this.one(step, 'for_each', { kind: 'list', source: String(step.for_each) });
    if (list.error) {
      endUnrun(this.changes, step, list.error);
      return;
    }
    const { json, count = 0 } = list;
    if (count > (step.max_items ?? 0)) {
      endUnrun(this.changes, step, {
        code: 'too_many_items',
        message: `for_each gave ${count} items, but max_items is ${step.max_items ?? 0}.`,
      });
      return;
    }
    state.total = count;
    if (count === 0) endStep(this.changes, step, 'succeeded', '[]');
    else this.changes.values.set(itemsOf(step.name), this.kept(step, json));
  }

  /** Returns how many of the rounds have begun, which is at least the first. */
  private async begin(step: Step, rounds: Round[]): Promise<number> {
    const source = step.kind === 'value' ? String(step.value) : JSON.stringify(step.call ?? step.wait?.message ?? '');
    const kind = step.kind === 'value' ? 'value' : 'template';
    const results = await this.evaluate(
      step,
      step.kind,
      rounds.map(({ item, round, previous }) => ({ kind, source, index: item, round, previous })),
    );

    const calls: Call[] = [];
    const outcomes = results.map((result, at) => {
      const { item = 0, round = 0 } = rounds[at] ?? {};
      const id = { step: step.name, item, round };
      if (step.kind === 'call' && !result.error) calls.push({ ...id, requestText: result.json });
      return { id, ...result };
    });
    // A template or a history can make a request far larger than its expressions did.
    const prepared = (await this.means.prepare(step.endpoint, calls, SHARE.bytes - this.bytes)).values();

    for (const [at, { id, json, error }] of outcomes.entries()) {
      if (error) endItem(this.changes, step, id, error);
      else if (step.kind === 'value') this.answer(step, id, this.kept(step, json));
      else if (step.kind === 'wait') this.ask(step, id, json);
      else {
        const call = prepared.next().value;
        if (!call) return at;
        this.call(step, id, call);
      }
    }
    return results.length;
  }

  private ask(step: Step, id: ItemId, json: string): void {
    const { changes } = this;
    const waitMs = 1000 * (step.wait?.timeout_seconds ?? DEFAULT_WAIT_SECONDS);
    const message = this.kept(step, JSON.stringify((JSON.parse(json) as string).slice(0, MAX_MESSAGE_LENGTH)));
    changes.setItem({ ...id, state: 'open', waitMs, message });
    changes.wakeups.push({ ...id, inMs: waitMs });
    changes.asking.add(step.name);
    changes.stateOf(step.name).open++;
  }

  private call(step: Step, id: ItemId, call: PreparedCall): void {
    const { changes } = this;
    this.bytes += call.bytes;
    spend(changes, step.name, { requestBytes: call.bytes });
    if (call.fault) {
      endItem(this.changes, step, id, call.fault);
      return;
    }
    const state = changes.stateOf(step.name);
    const { requestHash, reusedJobId, job } = call;
    const number = changes.run.jobCount + changes.jobs.length + 1;
    changes.setItem({ ...id, state: 'open', requestHash, jobId: reusedJobId ?? groupJobId(changes.run.id, number) });
    state.open++;
    if (reusedJobId === undefined) {
      changes.jobs.push({ ...job, number });
      state.calls++;
    } else {
      // It arrives as any answer does, and so is read in portions.
      changes.wakeups.push(id);
      state.reused++;
    }
  }

  /** Counts what an expression has given, and is to be stored. */
  private kept({ name }: Step, json: string): string {
    this.bytes += json.length;
    spend(this.changes, name, { valueBytes: json.length });
    return json;
  }

  /** For a value that is known at once. A round of a repeat arrives at the next advance, as a job's answer would. */
  private answer(step: Step, id: ItemId, json: string): void {
    if (!step.repeat) {
      endItem(this.changes, step, id, json);
      return;
    }
    this.changes.setItem({ ...id, state: 'open', value: json });
    this.changes.wakeups.push(id);
    this.changes.stateOf(step.name).open++;
  }

  private async conclude(): Promise<void> {
    const { source, needs } = this.graph.output;
    if (needs.some((name) => this.changes.gathered.includes(name))) {
      this.changes.comeBack();
      return;
    }
    const { results } = await this.means.evaluate('', needs, [{ kind: 'value', source }]);
    const [{ json, error } = { error: TOO_SLOW }] = results;
    if (error) {
      this.changes.fail({ code: error.code, message: `output: ${error.message}.`, step: null });
      return;
    }
    this.changes.values.set(OUTPUT, json);
    [this.changes.outcome, this.changes.isFinished] = ['succeeded', true];
  }

  /** Thousands of whole answers would not fit in one value, so a list has them only where they may be read. */
  private hasBody(step: Step): boolean {
    return step.for_each === undefined || this.graph.readsBodies;
  }

  private async one(step: Step, place: string, evaluation: Evaluation): Promise<Evaluated> {
    return (await this.evaluate(step, place, [evaluation]))[0] ?? { error: TOO_SLOW };
  }

  private async evaluate(
    { name, needs, for_each: list }: Step,
    place: string,
    evaluations: Evaluation[],
  ): Promise<Evaluated[]> {
    const hasItems = list !== undefined && evaluations[0]?.index !== undefined;
    const { results, cpuMs } = await this.means.evaluate(
      name,
      hasItems ? [...needs, itemsOf(name)] : needs,
      evaluations,
    );
    spend(this.changes, name, { cpuMs, evaluations: results.length });
    await collectGarbageOf(results.reduce((bytes, { json = '' }) => bytes + json.length, 0));
    return results.map((result) =>
      result.error ? { error: { ...result.error, message: `${place}: ${result.error.message}.` } } : result,
    );
  }
}
