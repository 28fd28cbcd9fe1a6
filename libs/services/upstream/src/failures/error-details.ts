import {
  asObject,
  CONTEXT_OVERFLOW,
  isObject,
  type JsonObject,
  tryParseJson,
  type UpstreamError,
} from '@sluice/contracts';

const MAX_MESSAGE_LENGTH = 2000;
const MAX_METADATA_LENGTH = 16_384;

/** How OpenRouter, OpenAI, Anthropic, Google, vLLM and llama.cpp say it. */
const OVERFLOW_WORDING =
  /maximum context length|prompt is too long|exceeds? (the )?(available |model's )?context|exceeds the maximum number of tokens|exceed context limit|input is too large to process|input \(\d+ tokens\) is too large/i;

/** Clients act on these, so they are looked for also where OpenRouter has put a number in `code`. */
const CODES_ACTED_ON = [CONTEXT_OVERFLOW, 'content_policy_violation', 'content_filter', 'invalid_encrypted_content'];

function nameIn(value: unknown): string | undefined {
  return typeof value === 'string' && /^[a-z][\w.-]{0,63}$/i.test(value) ? value : undefined;
}

function providersError({ metadata }: JsonObject): JsonObject {
  const { raw } = asObject(metadata);
  return { message: raw, ...asObject(asObject(typeof raw === 'string' ? tryParseJson(raw) : raw).error) };
}

/** OpenRouter's own message is often just "Provider returned error". The provider's words are in `metadata.raw`. */
export function describe(error: JsonObject, status: number): string {
  const parts = [error.message, providersError(error).message].filter(
    (part) => typeof part === 'string' && part !== '',
  );
  return [...new Set(parts)].join(': ').slice(0, MAX_MESSAGE_LENGTH) || `The upstream answered with status ${status}.`;
}

export function isOverflow(error: JsonObject): boolean {
  return codeActedOn(error) === CONTEXT_OVERFLOW;
}

function codeActedOn(error: JsonObject): string | undefined {
  const metadata = asObject(error.metadata);
  const names = [error.code, error.error_type, metadata.error_type, metadata.provider_code, providersError(error).code];
  const named = CODES_ACTED_ON.find((code) => names.includes(code));
  return named ?? (OVERFLOW_WORDING.test(describe(error, 400)) ? CONTEXT_OVERFLOW : undefined);
}

/** Metadata that is too large loses its largest members first. */
function bounded(metadata: JsonObject): JsonObject {
  const lengthOf = (value: unknown): number => JSON.stringify(value).length;
  if (lengthOf(metadata) <= MAX_METADATA_LENGTH) return metadata;
  let room = MAX_METADATA_LENGTH;
  const members = Object.entries(metadata).sort((a, b) => lengthOf(a) - lengthOf(b));
  return Object.fromEntries(members.filter((member) => (room -= lengthOf(member)) >= 0));
}

/** What is kept of an upstream's error, for its caller. */
export function keptOf(error: JsonObject, message: string, wasRejected: boolean): UpstreamError {
  return {
    message: typeof error.message === 'string' ? error.message.slice(0, MAX_MESSAGE_LENGTH) : message,
    code: wasRejected ? (codeActedOn(error) ?? nameIn(error.code)) : undefined,
    // In a stream, `type` can be the name of the event.
    type: wasRejected && error.type !== 'error' ? nameIn(error.type) : undefined,
    errorType: nameIn(error.error_type),
    metadata: isObject(error.metadata) ? bounded(error.metadata) : undefined,
  };
}
