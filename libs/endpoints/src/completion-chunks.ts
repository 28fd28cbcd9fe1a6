// Converts between a chat stream and the single answer that says the same.
import { asArray, asObject, isObject, type JsonObject } from '@sluice/contracts';

/** Fields whose pieces are joined. Any other keeps its latest value. */
const JOINED_TEXT = new Set([
  'content',
  'reasoning',
  'reasoning_content',
  'refusal',
  'arguments',
  'text',
  'summary',
  'data',
  'transcript',
]);
/** Lists whose items are continued by later items of the same `index`. Any other list only grows. */
const INDEXED_LISTS = new Set(['choices', 'tool_calls', 'reasoning_details']);

export class CompletionBuilder {
  private readonly merged: JsonObject = {};

  add(chunk: JsonObject): void {
    merge(this.merged, chunk);
  }

  completion(): JsonObject {
    const choices = asArray(this.merged.choices).map((choice) => {
      const { delta, ...rest } = asObject(choice);
      return { ...rest, message: { role: 'assistant', content: null, ...asObject(delta) } };
    });
    return { ...this.merged, object: 'chat.completion', choices };
  }
}

/** A stored answer as the one chunk of a stream. */
export function completionAsChunk(completion: JsonObject): JsonObject {
  const choices = asArray(completion.choices).map((choice) => {
    const { message, ...rest } = asObject(choice);
    const delta = asObject(message);
    const calls = Array.isArray(delta.tool_calls) ? delta.tool_calls : undefined;
    return { ...rest, delta: { ...delta, tool_calls: calls?.map((call, index) => ({ index, ...asObject(call) })) } };
  });
  return { ...completion, object: 'chat.completion.chunk', choices };
}

function merge(target: JsonObject, piece: JsonObject): void {
  for (const [name, value] of Object.entries(piece)) {
    if (name === '__proto__') continue;
    const earlier = Object.hasOwn(target, name) ? target[name] : undefined;
    if (earlier == null) target[name] = value;
    else if (value === null || value === '') continue;
    else if (typeof earlier === 'string' && typeof value === 'string' && JOINED_TEXT.has(name))
      target[name] = earlier + value;
    else if (Array.isArray(earlier) && Array.isArray(value)) mergeList(earlier, value, INDEXED_LISTS.has(name));
    else if (isObject(earlier) && isObject(value)) merge(earlier, value);
    else target[name] = value;
  }
}

function mergeList(target: unknown[], items: unknown[], indexed: boolean): void {
  for (const item of items) {
    const earlier =
      indexed && isObject(item) ? target.findLast((other) => continues(asObject(other), item)) : undefined;
    if (isObject(earlier) && isObject(item)) merge(earlier, item);
    else target.push(item);
  }
}

/** Reasoning blocks of different kinds share an index, and an encrypted one always comes whole. */
function continues(earlier: JsonObject, item: JsonObject): boolean {
  const agrees = (name: string): boolean => !item[name] || !earlier[name] || item[name] === earlier[name];
  return earlier.index === item.index && agrees('type') && agrees('id') && item.type !== 'reasoning.encrypted';
}
