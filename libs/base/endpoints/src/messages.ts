import { asArray, asObject, isObject, type MessagesRequest } from '@sluice/contracts';
import type { Adapter, StreamOrigin, StreamWriter } from './adapter.js';
import { messagesErrorBody } from './error-bodies.js';
import { capIn, joinedText, jsonFormat, namedEvent } from './events.js';
import { messageAsEvents, MessageBuilder } from './message-events.js';
import { MessageMender } from './quirks/message-mender.js';

const PING = namedEvent('{"type":"ping"}');

function writer({ dialect }: StreamOrigin): StreamWriter {
  return {
    events: (jsons) => jsons.map((json) => namedEvent(json)).join(''),
    keepAlive: () => PING,
    end: () => '',
    failure(fault, lastEvents = []) {
      const reported = lastEvents.find((json) => asObject(JSON.parse(json)).type === 'error');
      return namedEvent(reported ?? JSON.stringify(messagesErrorBody(dialect, fault)));
    },
  };
}

export const messages: Adapter = {
  operation: 'chat',
  takesUser: true,
  bounds(given) {
    const request = given as MessagesRequest;
    const reasoningTokens = request.thinking?.budget_tokens ?? 0;
    return {
      messages: request.messages ?? [],
      output: { ...capIn(request.max_tokens), choices: 1, reasoningTokens, predictedTokens: 0 },
    };
  },
  tokensIn(usage) {
    const { input_tokens: fresh, cache_read_input_tokens: cached, cache_creation_input_tokens: cacheWrite } = usage;
    // Here, unlike elsewhere, the input leaves out what was read from the cache or written to it.
    const prompt = typeof fresh === 'number' ? fresh + Number(cached ?? 0) + Number(cacheWrite ?? 0) : undefined;
    const reasoning = asObject(usage.output_tokens_details).thinking_tokens;
    return { prompt, completion: usage.output_tokens, cached, cacheWrite, reasoning };
  },
  // OpenRouter puts the metadata beside the error.
  errorIn: ({ error, metadata }) => (isObject(error) ? { metadata, ...error } : error),
  isEmpty: (answer) => asArray(answer.content).length === 0 && !answer.stop_reason,
  writing: {
    capField: 'max_tokens',
    stream: {
      reader: () => new MessageBuilder(),
      mender: (hasQuirks) => (hasQuirks ? new MessageMender() : undefined),
      replay: messageAsEvents,
      writer,
    },
    wantedJson(request) {
      const format = asObject(asObject(request.output_config).format ?? request.output_format);
      return jsonFormat(format.type, format.schema);
    },
    textsOf({ content, stop_reason: reason }) {
      if (reason === 'tool_use' || reason === 'refusal' || reason === 'pause_turn') return [];
      const parts = asArray(content)
        .map(asObject)
        .filter(({ type }) => type === 'text');
      return [{ ...joinedText(parts), isCutOff: reason !== 'end_turn' && reason !== 'stop_sequence' }];
    },
    finishReasons: (answer) => [answer.stop_reason],
  },
};
