import { asObject, fault, type JsonObject, nowMs, toLabel } from '@sluice/contracts';
import { describe, isOverflow, keptOf } from './error-details.js';
import type { Failure, Outcome } from '../outcome.js';

/** The Responses and Messages formats name an error, where the others number it. */
const STATUS_BY_NAME: [RegExp, number][] = [
  [/^rate_limit/, 429],
  [/overloaded|unavailable/, 503],
  [/timeout/, 504],
  [/^authentication/, 401],
  [/^(billing|payment)_/, 402],
  [/^permission_|content_policy|^refusal/, 403],
  [/not_found/, 404],
  [
    /^invalid_|^(context_length|max_tokens|token_limit)_exceeded|_too_(long|large|small)|^unsupported_|^precondition/,
    400,
  ],
];

/** The account has money, only not enough for this request. */
const TOO_DEAR_WORDING = /can only afford [1-9]|prompt tokens limit exceeded: \d+ > [1-9]/i;
const SPENT_WORDING =
  /\b(key|credit|spend|spending|usage) limit\b.{0,40}\b(exceeded|reached)|\bbudget\b.{0,60}\b(exceeded|exhausted|reached)/i;

/**
 * Classes an upstream's `error` object, whether it came with an HTTP error or inside a 200.
 * Inside a 200, its numeric `code` stands for the status.
 */
export function classifyError(error: unknown, httpStatus?: number, headers?: Headers, atMs = nowMs()): Failure {
  const details = typeof error === 'string' ? { message: error } : asObject(error);
  const metadata = asObject(details.metadata);
  const availability = asObject(details.availability);
  const status = httpStatus ?? statusWithin(details, metadata);
  const message = `${status === 401 ? "The upstream refuses Sluice's key, not yours: " : ''}${describe(details, status)}`;
  const retryAfterMs = waitHintMs(headers, metadata, availability, atMs);
  const failure = (retry: Failure['retry'], callerStatus: number, code: string): Failure => ({
    fault: {
      ...fault(callerStatus, code, message, toLabel(details.param)),
      upstream: JSON.stringify(keptOf(details, message, code === 'upstream_rejected')),
    },
    retry:
      typeof availability.retryable === 'boolean' && retry !== 'free'
        ? availability.retryable
          ? 'counted'
          : 'never'
        : retry,
    retryAfterMs,
  });

  if (metadata.limit_source === 'openrouter_in_flight_budget' || metadata.reason === 'in_flight_budget_exhausted') {
    // A single request that is too large for the balance never becomes small enough by waiting.
    if (metadata.reason !== 'weight_exceeds_budget') return failure('free', 429, 'upstream_in_flight_limit');
  }
  if (metadata.reason === 'weight_exceeds_budget' || (status === 402 && TOO_DEAR_WORDING.test(message)))
    return failure('never', 402, 'upstream_request_too_dear');
  if (isSpentAccount(status, details, metadata)) return failure('never', 402, 'upstream_credits_exhausted');
  // Passed on as 401, this would tell the caller that its own key is wrong.
  if (status === 401) return failure('never', 502, 'upstream_key_rejected');
  // Larger than a whole minute's tokens, it would be refused for ever.
  if (status === 429 && /request too large/i.test(message)) return failure('never', 413, 'upstream_rejected');
  if (status === 429) return failure('free', 429, 'upstream_rate_limited');
  if (status === 408 || status === 504 || status === 524) return failure('counted', 504, 'upstream_timeout');
  if (status === 503 || status === 529) return failure('counted', 503, 'upstream_unavailable');
  // An endpoint that the server lacks, or an input that it cannot hold, would fail the same way each time.
  if (status === 501 || (status === 500 && isOverflow(details))) return failure('never', status, 'upstream_rejected');
  if (status >= 500) return failure('counted', 502, 'upstream_error');
  if (status >= 400) return failure('never', status, 'upstream_rejected');
  return failure('never', 502, 'upstream_redirected');
}

export function lostContact(code: string, message: string, status = 502): Outcome {
  return { billing: 'unknown', failure: { fault: fault(status, code, message), retry: 'counted' } };
}

export const EMPTY_COMPLETION: Outcome = {
  billing: 'fees',
  failure: {
    fault: fault(502, 'upstream_empty_answer', 'The upstream answered with no output and no finish reason.'),
    retry: 'counted',
  },
};

/** OpenRouter says so with 402 or 403, OpenAI with 429, and Anthropic with 400. */
function isSpentAccount(status: number, details: JsonObject, metadata: JsonObject): boolean {
  if (status === 402 || details.type === 'insufficient_quota' || metadata.limit_source === 'openrouter_key_limit')
    return true;
  if (/^credit_balance_exhausted$|_(usage|spend)_limit_exceeded$/.test(String(details.code))) return true;
  // A refusal of the request's content can quote it, so its words are the caller's to choose.
  const isAboutContent = (metadata.reasons ?? metadata.flagged_input ?? metadata.patterns) != null;
  const words = typeof details.message === 'string' && !isAboutContent ? details.message : '';
  if (status === 400) return words.startsWith('Your credit balance is too low');
  return (
    status === 403 &&
    ((metadata.resets_at ?? details.resets_at ?? metadata.limit_source) != null || SPENT_WORDING.test(words))
  );
}

function statusWithin(details: JsonObject, metadata: JsonObject): number {
  const code = Number(details.code);
  if (Number.isInteger(code) && code >= 400 && code <= 599) return code;
  const names = [details.error_type, metadata.error_type, details.code, details.type].filter(
    (name) => typeof name === 'string',
  );
  return (
    names.flatMap((name) => STATUS_BY_NAME.find(([pattern]) => pattern.test(name))?.[1] ?? [])[0] ??
    (isOverflow(details) ? 400 : 502)
  );
}

function waitHintMs(
  headers: Headers | undefined,
  metadata: JsonObject,
  availability: JsonObject,
  atMs: number,
): number | undefined {
  // OpenRouter repeats some headers in the error's body, which is all there is inside a 200.
  const repeated = Object.entries(asObject(metadata.headers));
  const header = (name: string): string =>
    headers?.get(name) ?? String(repeated.find(([key]) => key.toLowerCase() === name)?.[1]);
  const retryAfter = header('retry-after');
  const hintsMs = [
    Number.parseFloat(header('retry-after-ms')),
    /^[\d.]+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - atMs,
    typeof availability.retry_after === 'number' ? availability.retry_after * 1000 : NaN,
    // In milliseconds since 1970, unlike most services'.
    Number.parseFloat(header('x-ratelimit-reset')) - atMs,
  ];
  return hintsMs.find((ms) => Number.isFinite(ms) && ms >= 0);
}
