import { asObject, type JsonObject } from '@sluice/contracts';
import type { OutputBounds } from './adapter.js';

export const DONE = 'data: [DONE]\n\n';

export function plainEvent(json: string): string {
  return `data: ${json.replaceAll('\n', '\ndata: ')}\n\n`;
}

/** Anthropic's clients ignore an event with no name, and OpenRouter does not always send one. */
export function namedEvent(json: string, { type }: JsonObject = asObject(JSON.parse(json))): string {
  return (typeof type === 'string' && /^[\w.:-]+$/.test(type) ? `event: ${type}\n` : '') + plainEvent(json);
}

export function textIn(value: unknown): string {
  return typeof value === 'string' ? value : '';
}

/** Several text parts read as one text. A replacement goes into the first, and empties the others. */
export function joinedText(parts: JsonObject[]): { text: string; replace: (text: string) => void } {
  return {
    text: parts.map(({ text }) => textIn(text)).join(''),
    replace: (text) => parts.forEach((part, index) => (part.text = index === 0 ? text : '')),
  };
}

/** A cap of zero only warms Anthropic's prompt cache, but other servers read it as no limit. */
export function capIn(...caps: (number | null | undefined)[]): Pick<OutputBounds, 'capTokens' | 'isCapZero'> {
  const capTokens = Math.max(...caps.map((cap) => (cap === 0 ? Infinity : (cap ?? 0))));
  return { capTokens, isCapZero: capTokens === Infinity && caps.every((cap) => !cap) };
}

/** One, where a request asks for reasoning but gives it no budget. */
export function reasoningTokensIn(request: JsonObject): number {
  const { max_tokens: tokens, effort = request.reasoning_effort, enabled } = asObject(request.reasoning);
  return typeof tokens === 'number' ? tokens : Number(enabled === true || (effort != null && effort !== 'none'));
}

/** Some servers count reasoning in the total alone, and bill it all the same. */
export function outputTokensIn(input: unknown, output: unknown, total: unknown): unknown {
  if (typeof input !== 'number' || typeof total !== 'number') return output;
  return Math.max(total - input, typeof output === 'number' ? output : 0);
}

/** Reads a `{type, schema}` format, as all endpoints have one. */
export function jsonFormat(type: unknown, schema: unknown): { schema?: unknown } | undefined {
  if (type === 'json_schema') return { schema: schema ?? undefined };
  return type === 'json_object' ? {} : undefined;
}
