import { asArray, asObject, type ChatRequest, type JsonObject, now, unixSeconds, withMembers } from '@sluice/contracts';
import type { Adapter, StreamFormat, StreamOrigin, StreamWriter } from './adapter.js';
import { completionAsChunk, CompletionBuilder } from './completion-chunks.js';
import { errorBodyIn } from './error-bodies.js';
import { capIn, DONE, jsonFormat, outputTokensIn, plainEvent, reasoningTokensIn, textIn } from './events.js';
import { ChatMender, mendCompletion } from './quirks/chat-mender.js';

function choicesOf(answer: JsonObject): JsonObject[] {
  return asArray(answer.choices).map(asObject);
}

/** An answer that is empty because it reached its cap is a paid, valid one. */
function saysAnything(message: unknown, finishReason: unknown): boolean {
  const isOutput = ([name, value]: [string, unknown]): boolean =>
    name !== 'role' && (Array.isArray(value) ? value.length > 0 : !!value);
  return !!finishReason || Object.entries(asObject(message)).some(isOutput);
}

function writer({ jobId, model, dialect }: StreamOrigin): StreamWriter {
  const events = (jsons: string[]): string => jsons.map(plainEvent).join('');
  return {
    events,
    keepAlive: () => ': waiting\n\n',
    end: () => DONE,
    // An OpenAI client takes a stream that merely stops for a whole one, and throws only for an `error` at the top.
    failure(fault, lastEvents) {
      const { error } = errorBodyIn(dialect, fault);
      if (dialect === 'openai') {
        const reported = lastEvents?.find((json) => chat.errorIn(asObject(JSON.parse(json))) != null);
        return plainEvent(withMembers(reported ?? '{}', { error }));
      }
      const choices = [{ index: 0, delta: { content: '' }, finish_reason: 'error' }];
      const own = {
        id: jobId,
        object: 'chat.completion.chunk',
        created: unixSeconds(now()),
        model,
        error,
        choices,
      };
      return events(lastEvents ?? [JSON.stringify(own)]) + DONE;
    },
  };
}

const stream: StreamFormat = {
  reader() {
    const builder = new CompletionBuilder();
    return {
      add(chunk, json) {
        const hasOutput = choicesOf(chunk).some((choice) => saysAnything(choice.delta, choice.finish_reason));
        builder.add(chunk, json);
        return { about: chunk, hasOutput };
      },
      addLikeLast: (json) => builder.addLikeLast(json),
      // Some servers send no [DONE].
      isWhole(sawDone) {
        const choices = choicesOf(builder.completion());
        return sawDone || (choices.length > 0 && choices.every((choice) => !!choice.finish_reason));
      },
      answer: () => builder.completion(),
    };
  },
  mender: (hasQuirks) => (hasQuirks ? new ChatMender() : undefined),
  replay: (answer) => [completionAsChunk(answer)],
  writer,
};

export const chat: Adapter = {
  operation: 'chat',
  takesUser: true,
  bounds(given) {
    const request = given as ChatRequest;
    const output = {
      ...capIn(request.max_tokens, request.max_completion_tokens),
      choices: Math.max(request.n ?? 1, request.best_of ?? 1),
      reasoningTokens: reasoningTokensIn(request),
      // Rejected predictions are billed as output.
      predictedTokens: request.prediction == null ? 0 : Buffer.byteLength(JSON.stringify(request.prediction)),
    };
    return { messages: request.messages ?? [{ role: 'user', content: request.prompt }], output };
  },
  tokensIn: (usage) => ({
    prompt: usage.prompt_tokens,
    completion: outputTokensIn(usage.prompt_tokens, usage.completion_tokens, usage.total_tokens),
    // The other two names are DeepSeek's and Moonshot's.
    cached: asObject(usage.prompt_tokens_details).cached_tokens ?? usage.prompt_cache_hit_tokens ?? usage.cached_tokens,
    cacheWrite: asObject(usage.prompt_tokens_details).cache_write_tokens,
    reasoning: asObject(usage.completion_tokens_details).reasoning_tokens,
  }),
  errorIn(answer) {
    const failed = choicesOf(answer).find((choice) => choice.error != null || choice.finish_reason === 'error');
    return answer.error ?? (failed && (failed.error ?? 'The provider failed while answering.'));
  },
  isEmpty: (answer) => !choicesOf(answer).some((choice) => saysAnything(choice.message, choice.finish_reason)),
  writing: {
    capField: 'max_tokens',
    stream,
    mendAnswer: mendCompletion,
    conceal(json, { streamUsage }) {
      if (!streamUsage || !json.includes('"usage"')) return [json];
      const chunk = asObject(JSON.parse(json));
      if (chunk.usage === null) return [withMembers(json, { usage: undefined })];
      // Code that reads `choices[0]` of every chunk would fail on this one.
      return chunk.usage !== undefined && choicesOf(chunk).length === 0 ? [] : [json];
    },
    wantedJson(request) {
      const format = asObject(request.response_format);
      return jsonFormat(format.type, asObject(format.json_schema).schema);
    },
    textsOf: (answer) =>
      choicesOf(answer).flatMap((choice) => {
        const message = asObject(choice.message);
        if (asArray(message.tool_calls).length > 0 || message.refusal) return [];
        const isCutOff = choice.finish_reason !== 'stop' || /length|max_/i.test(textIn(choice.native_finish_reason));
        return [{ text: textIn(message.content), isCutOff, replace: (text) => void (message.content = text) }];
      }),
    finishReasons: (answer) => choicesOf(answer).map((choice) => choice.finish_reason),
  },
};
