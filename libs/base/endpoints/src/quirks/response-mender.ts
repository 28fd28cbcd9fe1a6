import { asArray, asObject, isObject, type JsonObject } from '@sluice/contracts';
import type { StreamMender } from '../adapter.js';
import { textIn } from '../events.js';
import { LAST_EVENTS } from '../response-writer.js';

/** An item as far as it has been streamed. */
interface Streamed {
  item: JsonObject;
  isDone: boolean;
  arguments: string;
  texts: Map<unknown, string>;
}

function wholeOf({ item, isDone, arguments: given, texts }: Streamed, status: unknown): JsonObject {
  if (isDone) return item;
  const content = Array.from(texts.values(), (text) => ({ type: 'output_text', text, annotations: [] }));
  return { ...item, status, ...(given !== '' && { arguments: given }), ...(content.length > 0 && { content }) };
}

/** Some servers deliver their items one by one, and leave them out of the response in the last event. */
export class ResponseMender implements StreamMender {
  private readonly items: Streamed[] = [];
  private readonly byIndex = new Map<unknown, Streamed>();

  mend(event: JsonObject): boolean {
    const { type, output_index: index, item, delta, response } = event;
    const open = this.byIndex.get(index);
    if (type === 'response.output_text.delta') {
      const { texts } = open ?? this.begin(index, { type: 'message', id: event.item_id, role: 'assistant' });
      texts.set(event.content_index, (texts.get(event.content_index) ?? '') + textIn(delta));
    } else if (type === 'response.function_call_arguments.delta' && open) {
      open.arguments += textIn(delta);
    } else if (type === 'response.output_item.added') {
      this.begin(index, asObject(item));
    } else if (type === 'response.output_item.done' && isObject(item)) {
      const isOther = !open || (open.isDone && open.item.id !== item.id);
      Object.assign(isOther ? this.begin(index, item) : open, { item, isDone: true });
    } else if (LAST_EVENTS.includes(textIn(type)) && isObject(response)) {
      // By type, because some servers give an item another id here.
      const listed = asArray(response.output);
      const types = new Set(listed.map((one) => asObject(one).type));
      const missing = this.items.filter((one) => !types.has(one.item.type)).map((one) => wholeOf(one, response.status));
      if (missing.length === 0) return false;
      const isReasoning = ({ type: kind }: JsonObject): boolean => kind === 'reasoning';
      response.output = [...missing.filter(isReasoning), ...listed, ...missing.filter((one) => !isReasoning(one))];
      return true;
    }
    return false;
  }

  private begin(index: unknown, item: JsonObject): Streamed {
    const streamed = { item, isDone: false, arguments: '', texts: new Map<unknown, string>() };
    this.items.push(streamed);
    this.byIndex.set(index, streamed);
    return streamed;
  }
}
