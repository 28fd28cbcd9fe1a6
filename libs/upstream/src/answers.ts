import {
  asArray,
  asObject,
  type Endpoint,
  isObject,
  isTooDeep,
  type JsonObject,
  tryParseJson,
} from '@sluice/contracts';
import { classifyError, EMPTY_COMPLETION, lostContact } from './failures.js';
import type { CallFacts, Outcome } from './outcome.js';
import { noteFacts } from './usage.js';

export function parseUpstreamJson(text: string): JsonObject | undefined {
  const body = isTooDeep(text) ? undefined : tryParseJson(text);
  return isObject(body) ? body : undefined;
}

/** The failure inside an HTTP 200, in an answer or one chunk of a stream. */
export function failureWithin(body: JsonObject): Outcome | undefined {
  const failed = asArray(body.choices)
    .map(asObject)
    .find((choice) => choice.error != null || choice.finish_reason === 'error');
  if (body.error == null && !failed) return undefined;
  return {
    billing: 'fees',
    failure: classifyError(body.error ?? failed?.error ?? 'The provider failed while answering.'),
  };
}

/** No output and no finish reason. An answer that is empty because it reached its cap is a paid, valid one. */
export function isEmptyCompletion(completion: JsonObject): boolean {
  const hasOutput = (message: unknown): boolean =>
    Object.entries(asObject(message)).some(
      ([name, value]) => name !== 'role' && (Array.isArray(value) ? value.length > 0 : !!value),
    );
  return asArray(completion.choices)
    .map(asObject)
    .every((choice) => !choice.finish_reason && !hasOutput(choice.message));
}

/** Judges the body of an HTTP 200 that is not a stream. */
export function readAnswer(endpoint: Endpoint, text: string, facts: CallFacts): Outcome {
  // OpenRouter sends whitespace to keep the connection alive while the model works.
  const result = text.trim();
  const body = parseUpstreamJson(result);
  if (!body) return lostContact('upstream_bad_answer', "The upstream's answer was cut off, or is not a JSON object.");
  noteFacts(facts, body);
  const isEmpty = endpoint === '/v1/embeddings' ? asArray(body.data).length === 0 : isEmptyCompletion(body);
  return failureWithin(body) ?? (isEmpty ? EMPTY_COMPLETION : { billing: 'tokens', result });
}
