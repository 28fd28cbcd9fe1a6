import { DEFAULT_MAX_TURNS, type StepDefinition, type ToolDefinition, WORKFLOW_LIMITS } from '@sluice/contracts';
import { hasExpr, withPlainTexts } from '../expressions/holes.js';
import type { Formula } from '../expressions/questions.js';
import { type Action, noteReviewers, type Place, readAction } from './actions.js';
import { faultAt } from './reader.js';
import { warningInCall } from './warnings.js';

export const CHAT = '/v1/chat/completions';

const APPROVAL_SCHEMA = {
  type: 'object',
  properties: { approved: { type: 'boolean' }, comment: { type: 'string', maxLength: 2000 } },
  required: ['approved'],
};
const NO_PARAMETERS = { type: 'object', properties: {} };

export interface Tool extends Action {
  name: string;
  approval?: Action & { if?: Formula };
}

export interface Agent {
  tools: Tool[];
  /** The most that it may be, where it is worked out. */
  maxTurns: number;
}

function readTool(name: string, given: ToolDefinition, at: Place): Tool {
  const { reader, place, locals } = at;
  if (!/^[A-Za-z_][\w-]{0,63}$/.test(name))
    throw faultAt(place, "A tool's name has 1 to 64 letters, digits, hyphens or underscores, and starts with no digit");
  reader.parameters = given.parameters;
  const action = readAction(given, at);
  if (!given.approve) return { name, ...action };
  const { if: condition, ...question } = given.approve;
  const wait = { message: `The agent wants to use ${name}, with {{args}}`, ...question, schema: APPROVAL_SCHEMA };
  noteReviewers(question.reviewers, { ...at, place: `${place}.approve` });
  const formula = reader.template(wait, `${place}.approve`, locals);
  return {
    name,
    ...action,
    approval: { kind: 'wait', formula, if: reader.condition(condition, `${place}.approve.if`, locals) },
  };
}

/** The tool as the model is told of it. */
function offerOf(name: string, { description, parameters = NO_PARAMETERS }: ToolDefinition, at: Place): object {
  if (!hasExpr(parameters)) at.reader.findings.schemas.push([`${at.place}.parameters`, parameters]);
  const offer = { description, parameters: withPlainTexts(parameters) };
  at.reader.template(offer, at.place, at.locals);
  return { type: 'function', function: { name, ...offer } };
}

/** Its formula gives the first request, the tools to offer, and the most turns. */
export function readAgent(given: NonNullable<StepDefinition['agent']>, at: Place): { agent: Agent; formula: Formula } {
  const { reader, place, locals } = at;
  const { call, max_turns: turns = DEFAULT_MAX_TURNS } = given;
  if ((call.n ?? 1) !== 1) throw faultAt(`${place}.call.n`, 'An agent follows one answer, so n must be 1');
  reader.template(call, `${place}.call`, locals, (hole) => warningInCall(CHAT, hole));
  reader.template(turns, `${place}.max_turns`, locals);
  const [offers, tools] = [[] as object[], [] as Tool[]];
  for (const [name, tool] of Object.entries(given.tools ?? {})) {
    const own = `${place}.tools.${name.slice(0, 100)}`;
    tools.push(readTool(name, tool, { reader, place: own, locals: { hasItem: locals.hasItem, hasArgs: true } }));
    offers.push(offerOf(name, tool, { ...at, place: own }));
  }
  return {
    agent: { tools, maxTurns: typeof turns === 'number' ? turns : WORKFLOW_LIMITS.agent.turns },
    formula: { kind: 'template', source: JSON.stringify({ call, tools: offers, turns }) },
  };
}
