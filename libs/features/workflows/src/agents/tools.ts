import { asObject, isText, quote, WORKFLOW_LIMITS } from '@sluice/contracts';
import type { Actions } from '../advance/actions.js';
import type { Changes } from '../advance/changes.js';
import type { Effort } from '../advance/effort.js';
import type { Ending, Problem } from '../advance/endings.js';
import type { Means } from '../advance/means.js';
import type { Action } from '../definitions/actions.js';
import type { Tool } from '../definitions/agent.js';
import type { Step } from '../definitions/step.js';
import type { Details, ToolCall } from '../state/run-items.js';
import type { AgentState } from '../state/step-states.js';
import type { ItemId } from '../state/wakeups.js';
import { areArgs, toolMessage } from './conversation.js';
import { approvalId, kindOfPart, toolIdAfter } from './parts.js';

const { valueBytes: MAX_VALUE_BYTES } = WORKFLOW_LIMITS.agent;
const TOO_LARGE: Problem = {
  code: 'value_too_large',
  message: `A tool's value may have at most ${MAX_VALUE_BYTES / 2 ** 20} MB.`,
};

/** A turn's tools begin in one advance, which other runs wait for. */
const TURN_CPU_MS = 1500;
const TOO_SLOW: Problem = {
  code: 'turn_too_slow',
  message: 'It was not done, because the calls before it in this turn took too long to work out.',
};

/** One call of a tool, by one agent. */
interface Use {
  step: Step;
  agent: AgentState;
  call: ToolCall;
  tool: Tool | undefined;
}

function toolOf({ agent }: Step, { name }: ToolCall): Tool | undefined {
  return agent?.tools.find((tool) => tool.name === name);
}

function refusalIn(approval: Ending): Problem | undefined {
  if (!isText(approval))
    return { code: approval.code, message: `It was not done, for want of approval. ${approval.message}` };
  const { approved, comment } = asObject(JSON.parse(approval));
  if (approved === true) return undefined;
  const reason = isText(comment) && comment !== '' ? ` They said: ${comment}` : '';
  return { code: 'not_approved', message: `It was not done, because a person has refused it.${reason}` };
}

/** Runs the tools that a model asks for. Whatever goes wrong with one is its result, and goes back to the model. */
export class Tools {
  constructor(
    private readonly changes: Changes,
    private readonly means: Means,
    private readonly host: { actions: Actions; effort: Effort },
  ) {}

  async begin(
    step: Step,
    turn: ItemId,
    agent: AgentState,
    calls: ToolCall[],
    parameters: Map<unknown, object>,
  ): Promise<void> {
    const usedMs = (): number => this.changes.stateOf(step.name).usage?.cpuMs ?? 0;
    const lastMs = usedMs() + TURN_CPU_MS;
    agent.openTools = calls.length;
    for (const [place, call] of calls.entries()) {
      const [use, approval] = [{ step, agent, call, tool: toolOf(step, call) }, approvalId(turn, place)];
      const problem = usedMs() > lastMs ? TOO_SLOW : await this.problemWith(use, parameters.get(call.name) ?? {});
      if (problem) this.finish(use, toolIdAfter(approval), problem);
      else if (use.tool) await this.ask(use, use.tool, approval);
    }
  }

  /** For an approval or a tool call that has waited. */
  async end(step: Step, part: ItemId, agent: AgentState, { call }: Details, ending: Ending): Promise<void> {
    if (!call) throw new Error("A tool's call is missing");
    const use = { step, agent, call, tool: toolOf(step, call) };
    if (kindOfPart(part.round) === 'tool') {
      this.finish(use, part, ending);
      return;
    }
    this.changes.endPart(part, ending);
    const [refusal, id] = [refusalIn(ending), toolIdAfter(part)];
    const result = refusal ?? (use.tool && (await this.start(use, use.tool, id)));
    if (result !== undefined) this.finish(use, id, result);
  }

  private async problemWith({ step, call, tool }: Use, parameters: object): Promise<Problem | undefined> {
    if (!tool) {
      const names = step.agent?.tools.map(({ name }) => name).join(', ') ?? '';
      return { code: 'unknown_tool', message: `There is no tool ${quote(call.name)}. There are: ${names}.` };
    }
    const problem = areArgs(call.args)
      ? await this.host.effort.problemIn(step, parameters, call.args)
      : 'They are not a whole JSON object';
    return problem === undefined
      ? undefined
      : { code: 'invalid_args', message: `The arguments do not fit: ${problem}.` };
  }

  /** Begins its approval, or the tool itself if it needs none. */
  private async ask(use: Use, tool: Tool, id: ItemId): Promise<void> {
    const { approval } = tool;
    const scope = { index: id.item, args: use.call.args };
    const condition =
      approval?.if && (await this.host.effort.one(use.step, 'approve.if', { ...approval.if, ...scope }));
    if (!approval || condition?.json === 'false') {
      const result = await this.start(use, tool, toolIdAfter(id));
      if (result !== undefined) this.finish(use, toolIdAfter(id), result);
      return;
    }
    const earlierId = await this.means.runThatHasDone(toolIdAfter(id), use.call);
    const note =
      earlierId && `This was already done in the earlier run ${earlierId}. Refusing it now does not undo that.\n\n`;
    const problem = condition?.error ?? (await this.start(use, approval, id, note));
    if (problem !== undefined) await this.end(use.step, id, use.agent, { call: use.call }, problem);
  }

  /** Gives its ending, if that is known at once. */
  private async start({ step, call }: Use, action: Action, id: ItemId, note?: string): Promise<Ending | undefined> {
    this.changes.setItem({ ...id, state: 'open', details: JSON.stringify({ call }) });
    const [begun] = await this.host.actions.begin(step, action, [{ id, args: call.args, details: { call }, note }]);
    return begun?.ending;
  }

  private finish({ step, agent, call, tool }: Use, id: ItemId, given: Ending): void {
    const ending = tool?.kind === 'value' && isText(given) && given.length > MAX_VALUE_BYTES ? TOO_LARGE : given;
    const said = toolMessage(call, tool?.kind, ending);
    this.changes.setItem({ ...id, state: 'open', details: JSON.stringify({ call }) });
    this.changes.endPart(id, ending, said);
    agent.saidBytes += said.length;
    // The model may make nothing of it, and a fault in the definition would then never be seen.
    if (!isText(ending) && ending.code !== 'not_approved') {
      const state = this.changes.stateOf(step.name);
      const message = `The tool ${quote(call.name)}: ${ending.message.slice(0, 1000)}`;
      state.failedTools = (state.failedTools ?? 0) + 1;
      state.error ??= { code: ending.code, message, step: step.name };
    }
    if (--agent.openTools === 0) Object.assign(agent, { turn: agent.turn + 1, isDue: true });
  }
}
