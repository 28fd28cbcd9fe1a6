import { isText, nowMs } from '@sluice/contracts';
import { yieldIfDue } from '@sluice/runtime';
import { Agents } from '../agents/agents.js';
import type { Graph } from '../definitions/graph.js';
import type { Step } from '../definitions/step.js';
import { itemsOf, OUTPUT, TOO_SLOW } from '../expressions/questions.js';
import { keyOf, stepOf } from '../state/run-items.js';
import { isOver, type StepState } from '../state/step-states.js';
import type { ItemId } from '../state/wakeups.js';
import { Actions, type Round } from './actions.js';
import type { Arrival } from './arrivals.js';
import { Changes } from './changes.js';
import { Effort, SHARE } from './effort.js';
import { type Ending, endItem, endStep, endUnrun, skipItem } from './endings.js';
import type { Means } from './means.js';
import { roomFor } from './room.js';

/** Decides what follows from a run's arrivals: which items end, which steps start, and which calls are made. It writes nothing. */
export class Advance {
  private readonly effort: Effort;
  private readonly actions: Actions;
  private readonly agents: Agents;

  constructor(
    private readonly graph: Graph,
    private readonly changes: Changes,
    private readonly means: Means,
  ) {
    this.effort = new Effort(changes, means);
    this.actions = new Actions(changes, means, this.effort);
    this.agents = new Agents(changes, means, {
      ...{ actions: this.actions, effort: this.effort },
      endRound: (step, id, ending): Promise<void> => this.endRound(step, id, ending),
      keepsMessages: (step): boolean => this.mayRead(step, 'messages'),
    });
  }

  async run(arrivals: Arrival[]): Promise<void> {
    const { changes, graph } = this;
    const steps = new Map(graph.steps.map((step) => [step.name, step]));
    const seen = new Set<string>();
    for (const arrival of arrivals) {
      const [{ id, item = 0, round = 0 }, name] = [arrival, arrival.step ?? ''];
      const [step, itemId] = [steps.get(stepOf(name)), { step: name, item, round }];
      const leadsToWork = step?.repeat !== undefined || step?.kind === 'agent' || step?.kind === 'search';
      if (leadsToWork && seen.size > 0 && this.effort.isSpent) continue;
      changes.usedWakeups.push(id);
      // Input and its deadline can be due together.
      if (!step || !arrival.isOpen || seen.has(keyOf(itemId))) continue;
      seen.add(keyOf(itemId));
      if (step.agent) await this.agents.arrive(step, itemId, arrival);
      else await this.endRound(step, itemId, await this.actions.end(step, itemId, arrival, this.mayRead(step, 'body')));
      await yieldIfDue();
    }

    for (const step of graph.steps) if (!changes.outcome) await this.move(step);
    if (!changes.outcome && [...changes.states.values()].every(isOver)) await this.conclude();
  }

  /** Ends the item, unless another round is to follow. */
  private async endRound(step: Step, id: ItemId, ending: Ending): Promise<void> {
    const { changes } = this;
    changes.stateOf(step.name).open--;
    if (!isText(ending) || !step.repeat || id.round + 1 >= step.repeat.max || changes.outcome) {
      endItem(changes, step, id, ending);
      return;
    }
    const scope = { index: id.item, round: id.round, previous: ending };
    const until = await this.effort.one(step, 'repeat.until', { ...step.repeat.until, ...scope });
    if (until.json !== 'false') {
      endItem(changes, step, id, until.error ?? ending);
      return;
    }
    changes.setItem({ ...id, state: 'repeated' });
    await this.begin(step, [{ id: { ...id, round: id.round + 1 }, previous: ending }]);
  }

  private async move(step: Step): Promise<void> {
    const state = this.changes.stateOf(step.name);
    if (state.status === 'pending' && step.after.every((name) => isOver(this.changes.stateOf(name)))) {
      // A list's value is put together only by the commit.
      if (this.effort.isSpent || step.needs.some((name) => this.changes.gathered.includes(name))) {
        this.changes.comeBack();
        return;
      }
      await this.start(step, state);
    }
    while (state.status === 'running' && !this.changes.outcome) {
      if ((step.agent && !(await this.agents.takeTurns(step))) || state.fed >= state.total) return;
      const room = roomFor(this.changes, state, this.means);
      if (room <= 0) return;
      if (this.effort.isSpent && state.fed > 0) {
        this.changes.comeBack();
        return;
      }
      const ids = Array.from({ length: Math.min(state.total - state.fed, room, SHARE.items) }, (_, at) => ({
        step: step.name,
        item: state.fed + at,
        round: 0,
      }));
      state.fed += await this.feed(step, ids);
    }
  }

  private async start(step: Step, state: StepState): Promise<void> {
    Object.assign(state, { status: 'running', startedAtMs: nowMs() });
    const condition = step.if && (await this.effort.one(step, 'if', step.if));
    if (condition && condition.json !== 'true') {
      endUnrun(this.changes, step, condition.error);
      return;
    }
    if (!step.list) return;

    const list = await this.effort.one(step, 'for_each', step.list);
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
    else this.changes.values.set(itemsOf(step.name), this.effort.kept(step, json));
  }

  /** Returns how many of the items have begun or been skipped, which is at least the first. */
  private async feed(step: Step, ids: ItemId[]): Promise<number> {
    const { ifItem } = step;
    const asked = ifItem && ids.map(({ item }) => ({ ...ifItem, index: item }));
    const verdicts = asked && (await this.effort.evaluate(step, 'if', asked));
    const judged = ids.slice(0, verdicts?.length);
    const wanted = judged.filter((_, at) => !verdicts || verdicts[at]?.json === 'true').map((id) => ({ id }));
    const firstLeft = wanted[wanted.length > 0 ? await this.begin(step, wanted) : 0];
    const fed = judged.slice(0, firstLeft && judged.indexOf(firstLeft.id));
    for (const [at, id] of fed.entries()) {
      const { json, error } = verdicts?.[at] ?? {};
      if (error) endItem(this.changes, step, id, error);
      else if (json === 'false') skipItem(this.changes, step, id);
    }
    return fed.length;
  }

  /** Returns how many of the rounds have begun, which is at least the first. */
  private async begin(step: Step, rounds: Round[]): Promise<number> {
    const { changes } = this;
    const begun = await this.actions.begin(step, step, rounds);
    for (const { id, ending } of begun) {
      // A round of a repeat arrives at the next advance, as a job's answer would.
      if (isText(ending) && step.repeat) changes.answerLater({ ...id, value: ending });
      else if (ending !== undefined) {
        endItem(changes, step, id, ending);
        continue;
      }
      changes.stateOf(step.name).open++;
    }
    return begun.length;
  }

  private async conclude(): Promise<void> {
    const { formula, needs } = this.graph.output;
    if (needs.some((name) => this.changes.gathered.includes(name))) {
      this.changes.comeBack();
      return;
    }
    const { results } = await this.means.evaluate('', needs, [formula]);
    const [{ json, error } = { error: TOO_SLOW }] = results;
    if (error) {
      this.changes.fail({ code: error.code, message: `output: ${error.message}.`, step: null });
      return;
    }
    this.changes.values.set(OUTPUT, json);
    [this.changes.outcome, this.changes.isFinished] = ['succeeded', true];
  }

  /** Thousands of whole answers would not fit in one value, so a list has them only where they may be read. */
  private mayRead({ list }: Step, member: Graph['reads'][number]): boolean {
    return list === undefined || this.graph.reads.includes(member);
  }
}
