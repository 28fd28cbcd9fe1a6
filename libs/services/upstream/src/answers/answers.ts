import { isObject, isTooDeep, type JsonObject, tryParseJson } from '@sluice/contracts';
import type { Adapter } from '@sluice/endpoints';
import { classifyError, EMPTY_COMPLETION, lostContact } from '../failures/failures.js';
import type { CallFacts, Outcome } from '../outcome.js';
import { noteFacts } from './usage.js';

export function parseUpstreamJson(text: string): JsonObject | undefined {
  const body = isTooDeep(text) ? undefined : tryParseJson(text);
  return isObject(body) ? body : undefined;
}

/** The failure inside an HTTP 200, in an answer or one chunk of a stream. */
export function failureWithin(adapter: Adapter, body: JsonObject): Outcome | undefined {
  const error = adapter.errorIn(body);
  return error == null ? undefined : { billing: 'fees', failure: classifyError(error) };
}

/** Judges the body of an HTTP 200 that is not a stream. */
export function readAnswer(adapter: Adapter, text: string, facts: CallFacts): Outcome {
  // OpenRouter sends whitespace to keep the connection alive while the model works.
  const result = text.trim();
  const body = parseUpstreamJson(result);
  if (!body) return lostContact('upstream_bad_answer', "The upstream's answer was cut off, or is not a JSON object.");
  noteFacts(facts, body, adapter);
  return failureWithin(adapter, body) ?? (adapter.isEmpty(body) ? EMPTY_COMPLETION : { billing: 'tokens', result });
}
