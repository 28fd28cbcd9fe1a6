import { isText, joinMembers, splitMembers, WORKFLOW_LIMITS } from '@sluice/contracts';
import type { Actions } from '../advance/actions.js';
import { type Arrival, textValue } from '../advance/arrivals.js';
import type { Changes } from '../advance/changes.js';
import type { Effort } from '../advance/effort.js';
import type { Ending, Problem } from '../advance/endings.js';
import type { Means } from '../advance/means.js';
import { roomFor, WINDOW } from '../advance/room.js';
import type { PreparedCall } from '../advance/step-calls.js';
import type { Step } from '../definitions/step.js';
import { type Details, detailsIn, keyOf, partsOf } from '../state/run-items.js';
import type { AgentState } from '../state/step-states.js';
import type { ItemId } from '../state/wakeups.js';
import { messagesOf, parametersIn, replyIn, requestOf, type Variant } from './conversation.js';
import { kindOfPart, turnId } from './parts.js';
import { Tools } from './tools.js';
import { chooseTurn, purseOf } from './turn-choice.js';

const NO_ANSWER: Problem = {
  code: 'no_answer',
  message: "The agent's last turn had no text. If its model thinks first, give it a higher max_tokens.",
};

type Conversation = NonNullable<Details['agent']> & { said: string[] };

export interface AgentHost {
  actions: Actions;
  effort: Effort;
  endRound: (step: Step, id: ItemId, ending: Ending) => Promise<void>;
  keepsMessages: (step: Step) => boolean;
}

/** Takes agents from turn to turn. Each turn is a job, and each tool call is begun and ended as a step is. */
export class Agents {
  private readonly tools: Tools;

  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
    private readonly host: AgentHost,
  ) {
    this.tools = new Tools(changes, means, host);
  }

  /** Begins the turns that are due, first those of agents under way. False if some must wait. */
  async takeTurns(step: Step): Promise<boolean> {
    const { changes, means } = this;
    const state = changes.stateOf(step.name);
    for (let taken = 0; !changes.outcome; taken++) {
      const due = Object.entries(state.agents ?? {}).filter(([, { isDue }]) => isDue);
      const [item, agent] = due.find(([, { turn }]) => turn > 0) ?? due[0] ?? [];
      if (!agent) return true;
      if (state.awaits.requests >= WINDOW.requests) return false;
      if (roomFor(changes, { ...state, kind: 'call', open: 0 }, means) <= 0) return false;
      if (taken > 0 && this.host.effort.isSpent) {
        changes.comeBack();
        return false;
      }
      if (!(await this.takeTurn(step, { step: step.name, item: Number(item), round: agent.round }, agent)))
        return false;
    }
    return false;
  }

  /** For a turn, an approval or a tool call. */
  async arrive(step: Step, part: ItemId, arrival: Arrival): Promise<void> {
    const { changes } = this;
    const ending = await this.host.actions.end(step, part, arrival, false);
    const agent = changes.stateOf(step.name).agents?.[part.item];
    if (!agent || changes.outcome) changes.endPart(part, ending);
    else if (kindOfPart(part.round) === 'model') await this.endTurn(step, part, agent, ending, arrival.result ?? '');
    else await this.tools.end(step, part, agent, detailsIn(arrival.details), ending);
  }

  private async takeTurn(step: Step, id: ItemId, agent: AgentState): Promise<boolean> {
    const { changes, means, host } = this;
    const { said, ...stored } = await this.conversationOf(id, agent.turn);
    if (agent.turn + 1 >= stored.maxTurns) agent.lastBy ??= 'max_turns';
    if (agent.saidBytes > WORKFLOW_LIMITS.agent.saidBytes) agent.lastBy ??= 'length';

    const part = turnId(id, agent.turn);
    const unspentNanos = await means.unspentNanos();
    const prepare = (variant: Variant): Promise<PreparedCall> =>
      means.prepareTurn({ ...part, requestText: requestOf(stored.request, said, variant) }, unspentNanos !== undefined);
    const plain = await prepare({ isLast: agent.lastBy !== undefined });
    const purse = unspentNanos === undefined ? undefined : purseOf(changes.states, agent, unspentNanos);
    const choice = await chooseTurn(agent, plain, purse, prepare);
    if (!choice) return false;

    // Later turns keep the version of the template that the first has used.
    if (agent.turn === 0 && !plain.fault && plain.job.template) {
      Object.assign(stored, { request: plain.job.request, template: plain.job.template });
      changes.setItem({ ...id, state: 'open', details: JSON.stringify({ agent: stored }) });
    }
    Object.assign(agent, { isDue: false, turnNanos: undefined, lastNanos: undefined }, choice.terms);
    const { call } = choice;
    const turn = call.fault ? call : { ...call, job: { ...call.job, template: stored.template, isTurn: true } };
    const problem = host.actions.call(step, part, turn);
    if (!problem) return true;
    await this.end(step, id, problem);
    // An agent of an earlier step may have been waiting for what this one kept of the cap.
    changes.comeBack();
    return true;
  }

  private async endTurn(step: Step, part: ItemId, agent: AgentState, ending: Ending, result: string): Promise<void> {
    const { changes } = this;
    const id = { step: step.name, item: part.item, round: agent.round };
    agent.turnNanos = undefined;
    if (!isText(ending)) {
      changes.endPart(part, ending);
      await this.end(step, id, ending);
      return;
    }
    const { text, said, calls } = replyIn(result, agent.turn, agent.lastBy === undefined);
    const value = splitMembers(textValue(text));
    changes.endPart(part, joinMembers(value), said);
    agent.saidBytes += said?.length ?? 0;

    if (calls.length > 0) {
      const { request } = await this.conversationOf(id, 0);
      await this.tools.begin(step, part, agent, calls, parametersIn(request));
    } else if (said !== undefined) {
      const state = changes.stateOf(step.name);
      if (agent.lastBy) state.cutShort = (state.cutShort ?? 0) + 1;
      value.set('turns', String(agent.turn + 1)).set('ended_by', JSON.stringify(agent.lastBy ?? 'answer'));
      const whole = this.host.keepsMessages(step) && (await this.conversationOf(id, agent.turn + 1));
      if (whole) value.set('messages', messagesOf(whole.request, whole.said));
      await this.end(step, id, joinMembers(value));
    } else if (agent.lastBy) {
      changes.spoilAnswer(part);
      await this.end(step, id, NO_ANSWER);
    } else Object.assign(agent, { turn: agent.turn + 1, isDue: true, lastBy: 'silence' });
  }

  private async end(step: Step, id: ItemId, ending: Ending): Promise<void> {
    const state = this.changes.stateOf(step.name);
    state.agents = Object.fromEntries(Object.entries(state.agents ?? {}).filter(([item]) => Number(item) !== id.item));
    this.changes.setItem({ ...id, state: 'open', details: '{}' });
    await this.host.endRound(step, id, ending);
  }

  /** With what this advance has added, which is not stored yet. */
  private async conversationOf(id: ItemId, turn: number): Promise<Conversation> {
    const { items } = this.changes;
    const { details, said } = await this.means.readConversation(id, turn);
    const [first, end] = [turnId(id, 0).round, turnId(id, turn).round];
    for (const { step, item, round, said: added } of items.values())
      if (step === partsOf(id.step) && item === id.item && round >= first && round < end && added)
        said.set(round, added);
    const { agent } = detailsIn(items.get(keyOf(id))?.details ?? details);
    if (!agent) throw new Error("An agent's request is missing");
    return { ...agent, said: [...said].sort(([a], [b]) => a - b).map(([, json]) => json) };
  }
}
