import { createHash, hash, randomUUID } from 'node:crypto';
import {
  asArray,
  asObject,
  type Endpoint,
  type InferenceRequest,
  isObject,
  isText,
  shapingHeaders,
} from '@sluice/contracts';
import { ADAPTERS } from '@sluice/endpoints';

/** An agent's earlier request ended at most this many messages ago. */
const MAX_NEW_MESSAGES = 100;
const LONG_TEXT_LENGTH = 2048;
const LONG_PART_LENGTH = 65_536;
/** JSON prints such a text as it is. */
const PLAIN_TEXT = /^[ !#-[\]-~]*$/;
/** Marks the place of a long text. No caller can know it. */
const GAP = randomUUID();

/** These leave the prompt as it is. Any other field may add to it, so it must be the same. */
const BESIDE_THE_PROMPT = new Set([
  ...['model', 'models', 'messages', 'input', 'stream', 'stream_options', 'include', 'store', 'cache_control'],
  ...['max_tokens', 'max_completion_tokens', 'max_output_tokens', 'temperature', 'top_p', 'top_k', 'seed', 'stop'],
  ...['user', 'metadata', 'client_metadata', 'safety_identifier', 'session_id', 'prompt_cache_key', 'trace'],
]);

/** The first messages of a conversation, together with its tools and its system prompt. */
export interface Prefix {
  digest: string;
  messageCount: number;
}

/** How many tokens the upstream has counted in a request's first messages. */
export interface Past {
  tokens: number;
  messageCount: number;
}

/** The request's longest prefixes, the whole of it last. None if the upstream may count less than it is sent. */
export function prefixesOf(endpoint: Endpoint, request: InferenceRequest, headers?: string | null): Prefix[] {
  const { messages, output } = ADAPTERS[endpoint].bounds(request);
  if (!output || mayBeShortened(request)) return [];
  const head = Object.entries(request)
    .filter(([name]) => !BESIDE_THE_PROMPT.has(name))
    .map(([name, value]) => [name, unmarkedParts(value)]);
  let digest = hash('sha256', JSON.stringify([endpoint, shapingHeaders(headers), head]));
  const prefixes = messages.map((message, index) => {
    digest = digestAfter(digest, message);
    return { digest, messageCount: index + 1 };
  });
  return prefixes.slice(-MAX_NEW_MESSAGES - 1);
}

function digestAfter(before: string, message: unknown): string {
  const content = unmarkedParts(asObject(message).content);
  const others = asObject(unmarked(message));
  if (Array.isArray(content)) return digestWithParts(before, { ...others, content });
  if (!isText(content) || content.length < LONG_TEXT_LENGTH || !content.isWellFormed())
    return hash('sha256', before + JSON.stringify({ ...others, content }));
  // Printing a long text as JSON costs more than hashing it.
  const head = `${before}${JSON.stringify({ ...others, content: undefined })}\n`;
  return createHash('sha256').update(head).update(content).digest('hex');
}

/** The hash of its JSON, without the three copies of each picture that printing it whole would make. */
function digestWithParts(before: string, message: object): string {
  const texts: string[] = [];
  const json = JSON.stringify(message, (_, value: unknown) => {
    if (!isText(value) || value.length < LONG_PART_LENGTH || !PLAIN_TEXT.test(value)) return value;
    texts.push(value);
    return GAP;
  });
  if (texts.length === 0) return hash('sha256', before + json);
  const digest = createHash('sha256').update(before);
  for (const [at, part] of json.split(GAP).entries()) digest.update(part).update(texts[at] ?? '');
  return digest.digest('hex');
}

export function compacts({ context_management: management }: InferenceRequest): boolean {
  return management != null && JSON.stringify(management).includes('"compact');
}

function mayBeShortened(request: InferenceRequest): boolean {
  const { truncation, transforms, plugins } = request;
  const compresses = plugins?.some(({ id, enabled }) => id === 'context-compression' && enabled !== false) ?? false;
  return compresses || truncation === 'auto' || asArray(transforms).length > 0 || compacts(request);
}

/** An agent moves its cache markers on with each turn. */
function unmarked(part: unknown): unknown {
  return isObject(part) ? { ...part, cache_control: undefined, prompt_cache_breakpoint: undefined } : part;
}

/** A text has to become a part to carry a marker, and may turn back when it loses it. */
function unmarkedParts(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  const parts = value.map(unmarked);
  const { type, text, ...others } = asObject(parts[0]);
  const isPlainText = parts.length === 1 && type === 'text' && Object.values(others).every((one) => one === undefined);
  return isPlainText ? text : parts;
}
