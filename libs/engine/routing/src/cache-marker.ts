import { asArray, asObject, type Endpoint, type InferenceRequest, type JsonObject } from '@sluice/contracts';
import { LIKELY_BYTES_PER_TOKEN } from './pricing/index.js';

/** The content as parts, with the marker on the last. */
function marked(content: unknown): unknown[] {
  const parts = typeof content === 'string' ? [{ type: 'text', text: content }] : asArray(content);
  return parts.map((part, index) =>
    index < parts.length - 1 ? part : { ...asObject(part), cache_control: { type: 'ephemeral' } },
  );
}

/** The fields to set so that the provider caches a request's tools and system prompt, if those are long enough. */
export function cacheMarkerChanges(
  { endpoint, request, requestText }: { endpoint: Endpoint; request: InferenceRequest; requestText: string },
  minTokens: number,
): JsonObject {
  // Providers allow only a few markers, so a caller who sets its own is left to it.
  if (/"(cache_control|prompt_cache_breakpoint)"/.test(requestText)) return {};
  const isLong = (system: unknown): boolean =>
    Buffer.byteLength(JSON.stringify([request.tools, system])) >= minTokens * LIKELY_BYTES_PER_TOKEN;
  if (endpoint === '/v1/messages')
    return request.system && isLong(request.system) ? { system: marked(request.system) } : {};
  if (endpoint !== '/v1/chat/completions') return {};

  const messages = asArray(request.messages).map(asObject);
  const length = messages.findIndex(({ role }) => role !== 'system' && role !== 'developer');
  const last = messages[length - 1];
  if (!last?.content || !isLong(messages.slice(0, length))) return {};
  return { messages: messages.with(length - 1, { ...last, content: marked(last.content) }) };
}
