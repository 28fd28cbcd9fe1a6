import type { JsonObject } from '@sluice/contracts';

/** What OpenAI asks for a write that lasts twelve hours, times the input price. The catalogue has no field for it. */
export const LONG_CACHE_FACTOR = 2.5;

/** The dearer kinds of write to a provider's prompt cache that a request asks for. */
export interface CacheLives {
  buysCacheHour: boolean;
  buysLongCache: boolean;
}

/** JSON can spell a letter by its number. */
const ESCAPED_LETTER = /\\u00(74|6c)/i;
const LIFE = /"ttl"\s*:\s*"([^"]{0,60})"/g;

/** A `ttl` can stand on the request, on a tool or on any part of a message, so it is looked for in the text. */
export function cacheLivesIn(request: JsonObject, requestText: string): CacheLives {
  const text = ESCAPED_LETTER.test(requestText) ? JSON.stringify(request) + requestText : requestText;
  const lives = text.includes('"ttl"') ? Array.from(text.matchAll(LIFE), ([, life = '']) => life) : [];
  return {
    buysCacheHour: lives.some((life) => life !== '5m'),
    buysLongCache: lives.some((life) => life !== '1h' && /^\d+[hd]$|\\/.test(life)),
  };
}
