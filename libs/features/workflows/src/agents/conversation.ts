import {
  asArray,
  asObject,
  isObject,
  isText,
  isTooDeep,
  joinMembers,
  splitItems,
  splitMembers,
  type StepKind,
  tryParseJson,
  WORKFLOW_LIMITS,
} from '@sluice/contracts';
import type { Ending } from '../advance/endings.js';
import type { ToolCall } from '../state/run-items.js';

// An agent's messages and requests, in the chat format. All of them are JSON text.

const { callsPerTurn, resultLength: MAX_RESULT_LENGTH } = WORKFLOW_LIMITS.agent;

const TOOL_FIELDS = ['tools', 'tool_choice', 'parallel_tool_calls'];
const LAST_WORD = JSON.stringify({
  role: 'user',
  content: 'No more tools can be used. Give your answer now, from what you have, and say what is still undone.',
});

/** How one turn's request differs from the plain one. */
export interface Variant {
  isLast: boolean;
  resultLength?: number;
  capTokens?: number;
}

export interface Reply {
  text: string;
  /** The model's message, as it goes back to it. Undefined if it has neither a text nor a tool call. */
  said: string | undefined;
  calls: ToolCall[];
}

export function areArgs(text: string): boolean {
  return !isTooDeep(text) && isObject(tryParseJson(text));
}

function itemsIn(json: string | undefined): string[] {
  return json?.startsWith('[') ? splitItems(json) : [];
}

/** The agent's tools join any that the request has, such as the upstream's own. */
export function withTools(call: string, offers: string | undefined): string {
  const members = splitMembers(call);
  const tools = [...itemsIn(members.get('tools')), ...itemsIn(offers)];
  if (tools.length > 0) members.set('tools', `[${tools.join()}]`);
  return joinMembers(members);
}

export function parametersIn(request: string): Map<unknown, object> {
  const offers = asArray(JSON.parse(splitMembers(request).get('tools') ?? '[]')).map((tool) =>
    asObject(asObject(tool).function),
  );
  return new Map(offers.map(({ name, parameters }) => [name, asObject(parameters)]));
}

/** Some models refuse the next turn unless their reasoning comes back with it. */
export function replyIn(result: string, turn: number, mayCall: boolean): Reply {
  const message = asObject(asObject(asArray(asObject(JSON.parse(result)).choices)[0]).message);
  const { content } = message;
  const text = isText(content)
    ? content
    : asArray(content)
        .map((part) => asObject(part).text)
        .filter(isText)
        .join('');
  const given = asArray(message.tool_calls)
    .slice(0, mayCall ? callsPerTurn : 0)
    .map(asObject);
  const ids = given.map(({ id }) => id);
  const calls = given.map(({ id, function: called }, place): ToolCall => {
    const { name, arguments: args = '' } = asObject(called);
    return {
      id: isText(id) && id !== '' && ids.indexOf(id) === place ? id : `call_${turn}_${place}`,
      name: isText(name) && name !== '' ? name.slice(0, 100) : 'unnamed',
      args: (isText(args) ? args : JSON.stringify(args ?? {})).trim() || '{}',
    };
  });
  if (calls.length === 0 && text.trim() === '') return { text, said: undefined, calls };
  // Upstreams refuse a history whose arguments are not JSON.
  const toolCalls = calls.map(({ id, name, args }, place) => ({
    ...{ ...given[place], id, type: 'function' },
    function: { name, arguments: areArgs(args) ? args : '{}' },
  }));
  const said = JSON.stringify({
    role: 'assistant',
    content: text === '' ? null : text,
    tool_calls: calls.length > 0 ? toolCalls : undefined,
    reasoning_details: message.reasoning_details ?? undefined,
    reasoning_content: message.reasoning_content ?? undefined,
  });
  return { text, said, calls };
}

function shortened(text: string, length: number): string {
  if (text.length <= length) return text.toWellFormed();
  const note = '\n[The rest of this result has been left out.]';
  return text.slice(0, length - note.length).toWellFormed() + note;
}

function resultOf(kind: StepKind | undefined, ending: Ending): string {
  if (!isText(ending)) return `Error: ${ending.message}`;
  if (kind !== 'http') return ending.startsWith('"') ? (JSON.parse(ending) as string) : ending;
  const members = splitMembers(ending);
  const [status, text] = [members.get('status') ?? '', JSON.parse(members.get('text') ?? '""') as string];
  return status.startsWith('2') && text !== '' ? text : `HTTP ${status} ${text}`.trim();
}

export function toolMessage({ id }: ToolCall, kind: StepKind | undefined, ending: Ending): string {
  return JSON.stringify({
    role: 'tool',
    tool_call_id: id,
    content: shortened(resultOf(kind, ending), MAX_RESULT_LENGTH),
  });
}

function withShorterResult(said: string, length: number | undefined): string {
  if (length === undefined || said.length <= length || !said.startsWith('{"role":"tool"')) return said;
  const message = JSON.parse(said) as { content: string };
  return JSON.stringify({ ...message, content: shortened(message.content, length) });
}

/** The first request's messages, and then these. */
export function messagesOf(request: string, said: string[]): string {
  return `[${[...itemsIn(splitMembers(request).get('messages')), ...said].join()}]`;
}

export function requestOf(first: string, said: string[], { isLast, resultLength, capTokens }: Variant): string {
  const members = splitMembers(first);
  if (said.length > 0) {
    const added = said.map((one) => withShorterResult(one, resultLength));
    members.set('messages', messagesOf(first, isLast ? [...added, LAST_WORD] : added));
    // A choice that forced a tool in every turn would never let it answer.
    if (members.get('tool_choice') !== '"none"') members.delete('tool_choice');
  }
  if (isLast) for (const name of TOOL_FIELDS) members.delete(name);
  if (capTokens !== undefined) {
    const fields = ['max_tokens', 'max_completion_tokens'].filter((name) => members.has(name));
    for (const name of fields.length > 0 ? fields : ['max_tokens']) members.set(name, String(capTokens));
  }
  return joinMembers(members);
}
