import {
  asArray,
  asObject,
  joinMembers,
  type JsonObject,
  type ResponsesRequest,
  splitMembers,
} from '@sluice/contracts';
import type { Adapter, Additions, StreamFormat } from './adapter.js';
import { capIn, joinedText, jsonFormat, outputTokensIn, reasoningTokensIn, textIn } from './events.js';
import { ResponseMender } from './quirks/response-mender.js';
import { LAST_EVENTS, ResponseWriter } from './response-writer.js';

function itemsOf(answer: JsonObject): JsonObject[] {
  return asArray(answer.output).map(asObject);
}

function partEvents(part: JsonObject, place: JsonObject): JsonObject[] {
  const isText = part.type === 'output_text';
  const text = [
    { type: 'response.output_text.delta', ...place, delta: part.text, logprobs: [] },
    { type: 'response.output_text.done', ...place, text: part.text, logprobs: [] },
  ];
  return [
    { type: 'response.content_part.added', ...place, part: isText ? { ...part, text: '' } : part },
    ...(isText ? text : []),
    { type: 'response.content_part.done', ...place, part },
  ];
}

function itemEvents(item: JsonObject, index: number): JsonObject[] {
  const place = { item_id: item.id, output_index: index };
  let [begun, events]: [JsonObject, JsonObject[]] = [item, []];
  if (item.type === 'message') {
    begun = { ...item, content: [] };
    events = asArray(item.content).flatMap((part, at) => partEvents(asObject(part), { ...place, content_index: at }));
  } else if (item.type === 'function_call') {
    begun = { ...item, arguments: '' };
    events = [
      { type: 'response.function_call_arguments.delta', ...place, delta: item.arguments },
      { type: 'response.function_call_arguments.done', ...place, name: item.name, arguments: item.arguments },
    ];
  }
  return [
    { type: 'response.output_item.added', output_index: index, item: begun },
    ...events,
    { type: 'response.output_item.done', output_index: index, item },
  ];
}

const stream: StreamFormat = {
  reader() {
    let answer: JsonObject = {};
    return {
      add(event) {
        const type = textIn(event.type);
        if (type === 'error' || event.error != null) return { about: { error: event.error ?? event } };
        const about = asObject(event.response);
        const isLast = LAST_EVENTS.includes(type);
        if (isLast) answer = about;
        return { about, isLast, hasOutput: isLast ? !responses.isEmpty(about) : !!event.delta };
      },
      answer: () => answer,
    };
  },
  // OpenRouter's providers do this too.
  mender: () => new ResponseMender(),
  replay: (answer) =>
    [
      { type: 'response.created', response: { ...answer, status: 'in_progress', output: [], usage: null } },
      ...itemsOf(answer).flatMap(itemEvents),
      { type: answer.status === 'incomplete' ? 'response.incomplete' : 'response.completed', response: answer },
    ].map((event, index) => ({ ...event, sequence_number: index })),
  writer: (origin) => new ResponseWriter(origin),
  keepsFailureInStream: true,
};

/** A response repeats its request's fields. So does each event that holds one. */
function withoutEchoes(json: string, additions: Additions): string {
  const { user, capTokens } = additions;
  if (!(user && json.includes(user)) && !(capTokens && json.includes('"max_output_tokens"'))) return json;
  const members = splitMembers(json);
  const before = new Map(members);
  const response = members.get('response');
  if (response?.startsWith('{')) members.set('response', withoutEchoes(response, additions));
  if (members.get('max_output_tokens') === String(capTokens)) members.set('max_output_tokens', 'null');
  if (user && members.get('safety_identifier') === `"${user}"`) members.set('safety_identifier', 'null');
  if (user && members.get('user') === `"${user}"`) members.delete('user');
  return before.entries().every(([name, value]) => members.get(name) === value) ? json : joinMembers(members);
}

export const responses: Adapter = {
  operation: 'chat',
  takesUser: true,
  bounds(given) {
    const request = given as ResponsesRequest;
    const output = {
      ...capIn(request.max_output_tokens),
      choices: 1,
      reasoningTokens: reasoningTokensIn(request),
      predictedTokens: 0,
    };
    return {
      messages: typeof request.input === 'string' ? [{ role: 'user', content: request.input }] : (request.input ?? []),
      output,
    };
  },
  tokensIn: (usage) => ({
    prompt: usage.input_tokens,
    completion: outputTokensIn(usage.input_tokens, usage.output_tokens, usage.total_tokens),
    cached: asObject(usage.input_tokens_details).cached_tokens,
    cacheWrite: asObject(usage.input_tokens_details).cache_write_tokens,
    reasoning: asObject(usage.output_tokens_details).reasoning_tokens,
  }),
  errorIn(answer) {
    if (answer.error == null && answer.status !== 'failed') return undefined;
    return {
      message: 'The provider failed while answering.',
      error_type: answer.error_type,
      ...asObject(answer.error),
    };
  },
  isEmpty: (answer) => itemsOf(answer).length === 0 && answer.status !== 'incomplete',
  writing: {
    capField: 'max_output_tokens',
    stream,
    conceal: (json, additions) => [withoutEchoes(json, additions)],
    wantedJson(request) {
      const format = asObject(asObject(request.text).format);
      return jsonFormat(format.type, format.schema);
    },
    textsOf(answer) {
      const items = itemsOf(answer);
      const parts = asArray(items.findLast(({ type }) => type === 'message')?.content).map(asObject);
      if ([...items, ...parts].some(({ type }) => /^(function_call|custom_tool_call|refusal)$/.test(textIn(type))))
        return [];
      const { text, replace } = joinedText(parts.filter(({ type }) => type === 'output_text'));
      const replaceBoth = (next: string): void => {
        replace(next);
        if (answer.output_text === text) answer.output_text = next;
      };
      return [{ text, isCutOff: answer.status !== 'completed', replace: replaceBoth }];
    },
    finishReasons: (answer) => [asObject(answer.incomplete_details).reason ?? answer.status],
  },
};
