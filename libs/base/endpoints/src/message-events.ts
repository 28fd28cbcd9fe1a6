// Converts between a stream in Anthropic's format and the single message that says the same.
import { asArray, asObject, isObject, type JsonObject, tryParseJson } from '@sluice/contracts';
import type { StreamReader, StreamStep } from './adapter.js';
import { textIn } from './events.js';

const JOINED_TEXT = ['text', 'thinking', 'signature', 'content'];

export class MessageBuilder implements StreamReader {
  private message: JsonObject = {};
  private readonly blocks = new Map<unknown, { block: JsonObject; inputJson: string }>();

  add(event: JsonObject): StreamStep {
    switch (event.type) {
      case 'message_start':
        this.message = asObject(event.message);
        // Its usage is only a beginning, and must not be taken for the cost of a stream that breaks off.
        return { about: { ...this.message, usage: undefined } };
      case 'content_block_start':
        this.blocks.set(event.index, { block: asObject(event.content_block), inputJson: '' });
        return { about: {} };
      case 'content_block_delta':
        this.extend(event.index, asObject(event.delta));
        return { about: {}, hasOutput: true };
      case 'message_delta':
      case 'message_stop': {
        const given = Object.entries(asObject(event.usage)).filter(([, value]) => value !== null);
        const usage = { ...asObject(this.message.usage), ...Object.fromEntries(given) };
        this.message = { ...this.message, ...asObject(event.delta), usage };
        const about = isObject(event.usage) ? { usage } : {};
        return { about, hasOutput: !!this.message.stop_reason, isLast: event.type === 'message_stop' };
      }
      default:
        return { about: { error: event.error, metadata: event.metadata } };
    }
  }

  answer(): JsonObject {
    const content = Array.from(this.blocks.values(), ({ block, inputJson }) =>
      inputJson === '' ? block : { ...block, input: tryParseJson(inputJson) ?? {} },
    );
    return { ...this.message, content };
  }

  private extend(index: unknown, delta: JsonObject): void {
    const entry = this.blocks.get(index);
    if (!entry) return;
    const { block } = entry;
    entry.inputJson += textIn(delta.partial_json);
    for (const name of JOINED_TEXT)
      if (typeof delta[name] === 'string') block[name] = textIn(block[name]) + delta[name];
    if (isObject(delta.citation)) block.citations = [...asArray(block.citations), delta.citation];
  }
}

/** A block as it begins, and the deltas that complete it. */
function splitBlock(block: JsonObject): [JsonObject, ...JsonObject[]] {
  if (block.type === 'text')
    return [
      { ...block, text: '' },
      { type: 'text_delta', text: block.text },
    ];
  if (block.type === 'thinking') {
    return [
      { ...block, thinking: '', signature: '' },
      { type: 'thinking_delta', thinking: block.thinking },
      { type: 'signature_delta', signature: block.signature },
    ];
  }
  if (block.input === undefined) return [block];
  return [
    { ...block, input: {} },
    { type: 'input_json_delta', partial_json: JSON.stringify(block.input) },
  ];
}

export function messageAsEvents(message: JsonObject): JsonObject[] {
  const blocks = asArray(message.content).flatMap((block, index) => {
    const [begun, ...deltas] = splitBlock(asObject(block));
    return [
      { type: 'content_block_start', index, content_block: begun },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
      { type: 'content_block_stop', index },
    ];
  });
  const delta = { stop_reason: message.stop_reason, stop_sequence: message.stop_sequence ?? null };
  return [
    { type: 'message_start', message: { ...message, content: [], stop_reason: null } },
    ...blocks,
    { type: 'message_delta', delta, usage: message.usage },
    { type: 'message_stop' },
  ];
}
