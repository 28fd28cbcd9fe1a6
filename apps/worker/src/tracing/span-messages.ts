import { asArray, asObject, isObject, type JsonObject } from '@sluice/contracts';

const MAX_BYTES = 32_768;
const SHORTEST_TEXT = 64;

/** A message as OpenTelemetry's GenAI conventions have it. */
interface Message {
  role: string;
  parts: JsonObject[];
  finish_reason?: string;
}

const FINISH_REASONS: Record<string, string | undefined> = {
  end_turn: 'stop',
  stop_sequence: 'stop',
  completed: 'stop',
  max_tokens: 'length',
  max_output_tokens: 'length',
  tool_calls: 'tool_call',
  tool_use: 'tool_call',
  refusal: 'content_filter',
  failed: 'error',
};

function textOf(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value ?? '');
}

/** One piece of content, in any endpoint's format. Media are named and left out. */
function partOf(piece: unknown): JsonObject {
  if (!isObject(piece)) return { type: 'text', content: textOf(piece) };
  const { type, id, call_id: callId, text, refusal, thinking } = piece;
  const call = asObject(piece.function ?? piece);
  if (type === 'function' || type === 'function_call' || type === 'tool_use')
    return { type: 'tool_call', id: callId ?? id, name: call.name, arguments: textOf(call.arguments ?? call.input) };
  if (type === 'function_call_output' || type === 'tool_result')
    return {
      type: 'tool_call_response',
      id: callId ?? piece.tool_use_id,
      response: textOf(piece.output ?? piece.content),
    };
  if (type === 'thinking' || type === 'reasoning') {
    const summary = asArray(piece.summary).map((part) => asObject(part).text);
    return { type: 'reasoning', content: textOf(thinking ?? summary.join('\n')) };
  }
  return (text ?? refusal) === undefined ? { type: textOf(type) } : { type: 'text', content: textOf(text ?? refusal) };
}

function messageOf(item: unknown): Message {
  const { role, content, tool_calls: calls, tool_call_id: id } = asObject(item);
  if (role === 'tool') return { role, parts: [{ type: 'tool_call_response', id, response: textOf(content) }] };
  if (role !== undefined || content !== undefined)
    return { role: textOf(role ?? 'user'), parts: [...[content ?? []].flat(), ...asArray(calls)].map(partOf) };
  // An input to embed, or a Responses item that is no message.
  const part = partOf(item);
  return { role: !isObject(item) ? 'user' : part.type === 'tool_call_response' ? 'tool' : 'assistant', parts: [part] };
}

/** Stays valid JSON within the limit: long texts are cut first, and then the oldest parts are left out. */
function fitted(messages: Message[]): string {
  const written = (kept: Message[], length: number): string =>
    JSON.stringify(kept, (_name, value: unknown) =>
      typeof value === 'string' && value.length > length ? `${value.slice(0, length).toWellFormed()}…` : value,
    );
  for (let length = MAX_BYTES - 256, count = MAX_BYTES / SHORTEST_TEXT; ;) {
    const kept = messages.slice(-count).map((message) => ({ ...message, parts: message.parts.slice(-count) }));
    // Most of the halvings for a long conversation need not be tried.
    length = Math.min(length, Math.max(Math.floor((8 * MAX_BYTES) / (kept.length + 1)), SHORTEST_TEXT));
    const json = written(kept, length);
    if (Buffer.byteLength(json) <= MAX_BYTES) return json;
    if (length > SHORTEST_TEXT) length = Math.floor(length / 2);
    else if (count > 1) count /= 2;
    else return '[]';
  }
}

export function inputMessages(items: unknown[]): string {
  return fitted(items.map(messageOf));
}

/** Those that stand apart from the messages. A chat's system messages stay among the others, as the conventions ask. */
export function systemInstructions({ system, instructions }: JsonObject): string | undefined {
  const content = system ?? instructions;
  if (content == null) return undefined;
  const [message] = JSON.parse(fitted([messageOf({ content })])) as Message[];
  return JSON.stringify(message?.parts ?? []);
}

/** One message for each choice. */
export function outputMessages({ choices, output, content }: JsonObject, finishReasons: unknown[]): string {
  const itemsByChoice = Array.isArray(choices)
    ? choices.map((choice) => [asObject(choice).message])
    : [output === undefined ? [{ content }] : asArray(output)];
  return fitted(
    itemsByChoice.map((items, index) => {
      const parts = items.flatMap((item) =>
        asObject(item).type === 'reasoning' ? [partOf(item)] : messageOf(item).parts,
      );
      const given = textOf(finishReasons[index] ?? 'stop');
      const callsTool = given === 'completed' && parts.some(({ type }) => type === 'tool_call');
      return { role: 'assistant', parts, finish_reason: callsTool ? 'tool_call' : (FINISH_REASONS[given] ?? given) };
    }),
  );
}
