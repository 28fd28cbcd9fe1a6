// Converts between a chat stream and the single answer that says the same.
import { asArray, asObject, isObject, isText, type JsonObject } from '@sluice/contracts';
import { TextFrame } from './text-frame.js';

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

/** Some servers put something new in every chunk, and looking for frames there is only more work. */
const MAX_UNUSED_FRAMES = 5;

export class CompletionBuilder {
  private readonly merged: JsonObject = {};
  /** The last chunk's frame, and the delta that its text went to. */
  private last: { frame: TextFrame; delta: JsonObject } | undefined;
  private unusedFrames = 0;

  /** `json` is the chunk as it came. The next ones may be taken by `addLikeLast`. */
  add(chunk: JsonObject, json: string): void {
    const plain = this.unusedFrames < MAX_UNUSED_FRAMES ? plainTextIn(chunk) : undefined;
    if (plain) this.unusedFrames++;
    merge(this.merged, chunk);
    const frame = plain && TextFrame.around(plain.text, json);
    const choice = frame && asArray(this.merged.choices).findLast((one) => asObject(one).index === plain.index);
    this.last = frame && { frame, delta: asObject(asObject(choice).delta) };
  }

  /** False, with nothing done, unless the chunk is the last one again with another text. */
  addLikeLast(json: string): boolean {
    const text = this.last?.frame.textIn(json);
    if (text === undefined || !isText(this.last?.delta.content)) return false;
    this.last.delta.content += text;
    this.unusedFrames = 0;
    return true;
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
    return { ...rest, delta: { ...delta, tool_calls: calls?.map((call, index) => ({ ...asObject(call), index })) } };
  });
  return { ...completion, object: 'chat.completion.chunk', choices };
}

/** The text and its choice's index, if merging the chunk twice would add only that text twice. */
function plainTextIn({ choices, ...others }: JsonObject): { index: number; text: string } | undefined {
  const [choice, second] = asArray(choices);
  const { index, delta, id, type, ...rest } = asObject(choice);
  const { content, ...said } = asObject(delta);
  if (second !== undefined || typeof index !== 'number' || id || type || !isText(content) || content === '')
    return undefined;
  return [others, rest, said].some(grows) ? undefined : { index, text: content };
}

function grows(piece: JsonObject): boolean {
  return Object.entries(piece).some(([name, value]) => {
    if (Array.isArray(value)) return value.length > 0;
    return isObject(value) ? grows(value) : JOINED_TEXT.has(name) && !!value;
  });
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
