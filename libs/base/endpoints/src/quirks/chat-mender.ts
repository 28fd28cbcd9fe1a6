import { asArray, asObject, bracketEnd, isObject, isText, type JsonObject, tryParseJson } from '@sluice/contracts';
import { randomUUID } from 'node:crypto';
import type { StreamMender } from '../adapter.js';

/** Mending makes each of these many times larger, so any beyond are passed on as they came. */
const MAX_MENDED = 2000;
const MAX_PARSES = 20;

interface ToolCall {
  index: number;
  id: unknown;
  name: unknown;
  arguments: string;
  /** Kept apart, since reading the end of a joined text copies all of it. */
  last: string;
  /** How often its arguments have been parsed in vain. */
  parses: number;
}

interface Choice {
  count: number;
  latest: ToolCall | undefined;
  /** The latest call for each index and each id that the server has used. */
  byIndex: Map<unknown, ToolCall>;
  byId: Map<unknown, ToolCall>;
  isFinished: boolean;
}

/** Gives a tool call's first piece, or the whole of one, what clients need of it. */
function complete(call: JsonObject, isIdTaken: boolean): void {
  if (!call.id || isIdTaken) call.id = `call_${randomUUID().replaceAll('-', '')}`;
  if (isObject(call.function)) call.type ||= 'function';
}

/** Arguments that came as an object become text. That is done before they are parsed, which would round long integers. */
function spellArguments(json: string): string {
  const openings = /"arguments"\s*:\s*\{/g;
  let [spelt, from] = ['', 0];
  for (let match = openings.exec(json); match; match = openings.exec(json)) {
    const start = openings.lastIndex - 1;
    openings.lastIndex = bracketEnd(json, start);
    spelt += json.slice(from, start) + JSON.stringify(json.slice(start, openings.lastIndex));
    from = openings.lastIndex;
  }
  return spelt + json.slice(from);
}

/** Servers number all calls 0 or not at all, leave out ids, and repeat a name or make up an id in every piece. */
function callContinuedBy(piece: JsonObject, { byIndex, byId, latest }: Choice): ToolCall | undefined {
  const { name, arguments: text } = asObject(piece.function ?? piece.custom);
  const known = piece.index == null ? latest : byIndex.get(piece.index);
  const earlier = known && (byId.get(piece.id) && known.id !== piece.id ? byId.get(piece.id) : known);
  if (!earlier || !name || !earlier.name) return earlier;
  if (name !== earlier.name || (piece.id && piece.id !== earlier.id)) return undefined;
  const beginsAnew = isText(text) && /^\s*\{/.test(text) && earlier.last === '}';
  const isWhole = beginsAnew && earlier.parses++ < MAX_PARSES && tryParseJson(earlier.arguments) !== undefined;
  return isWhole ? undefined : earlier;
}

function place(piece: JsonObject, choice: Choice): void {
  const called = asObject(piece.function ?? piece.custom);
  let call = callContinuedBy(piece, choice);
  if (call) {
    // Some clients join every text that comes again.
    if (piece.id != null) delete piece.id;
    if (call.name && called.name != null) delete called.name;
  } else {
    call = { index: choice.count++, id: piece.id, name: undefined, last: '', parses: 0, arguments: '' };
    complete(piece, choice.byId.has(call.id));
    if (call.id) choice.byId.set(call.id, call);
  }
  choice.byIndex.set(piece.index ?? call.index, (choice.latest = call));
  piece.index = call.index;
  call.name ||= called.name;
  if (!isText(called.arguments)) return;
  call.arguments += called.arguments;
  call.last = called.arguments.trimEnd().at(-1) ?? call.last;
}

export class ChatMender implements StreamMender {
  private readonly choices = new Map<unknown, Choice>();
  private head: JsonObject = {};
  private callCount = 0;

  readonly respell = spellArguments;

  mend(chunk: JsonObject): boolean {
    if (chunk.error != null) return false;
    const before = JSON.stringify(chunk.choices);
    const { id, object, created, model } = chunk;
    if (id) this.head = { id, object, created, model };
    chunk.choices ??= [];
    for (const said of asArray(chunk.choices).slice(0, MAX_MENDED).filter(isObject)) {
      // Azure sends its filter's results in choices that have no delta.
      const delta = asObject((said.delta ??= {}));
      let choice = this.choices.get((said.index ??= 0));
      if (!choice) {
        if (this.choices.size >= MAX_MENDED) continue;
        choice = { count: 0, latest: undefined, byIndex: new Map(), byId: new Map(), isFinished: false };
        this.choices.set(said.index, choice);
        delta.role ||= 'assistant';
      }
      for (const piece of asArray(delta.tool_calls).slice(0, MAX_MENDED).filter(isObject)) {
        if (this.callCount >= MAX_MENDED) break;
        const { count } = choice;
        place(piece, choice);
        this.callCount += choice.count - count;
      }
      choice.isFinished ||= !!said.finish_reason;
    }
    return JSON.stringify(chunk.choices) !== before;
  }

  /** OpenAI's SDK refuses an answer that has no reason for its end. */
  closing(sawDone: boolean): JsonObject | undefined {
    const choices = [...this.choices]
      .filter(([, { isFinished }]) => !isFinished)
      .map(([index, { count }]) => ({ index, delta: {}, finish_reason: count > 0 ? 'tool_calls' : 'stop' }));
    return sawDone && choices.length > 0 ? { ...this.head, choices } : undefined;
  }
}

export function mendCompletion(json: string): string {
  const spelt = spellArguments(json);
  const answer = asObject(JSON.parse(spelt));
  let room = MAX_MENDED;
  const before = JSON.stringify(answer.choices);
  for (const [index, choice] of asArray(answer.choices).slice(0, MAX_MENDED).filter(isObject).entries()) {
    const message = asObject(choice.message);
    const calls = asArray(message.tool_calls).slice(0, room).filter(isObject);
    room -= calls.length;
    const ids = new Set<unknown>();
    for (const [at, call] of calls.entries()) {
      complete(call, ids.has(call.id));
      ids.add(call.id);
      if (call.index != null) call.index = at;
    }
    message.role ||= 'assistant';
    choice.index ??= index;
    choice.finish_reason ||= calls.length > 0 ? 'tool_calls' : 'stop';
  }
  return JSON.stringify(answer.choices) === before ? spelt : JSON.stringify(answer);
}
