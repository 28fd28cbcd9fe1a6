import type { HoldInput } from './call-size.js';
import type { PriceTraits } from './held-rates.js';

/** JSON can spell a letter by its number. */
const ESCAPED_LETTER = /\\u00(74|6c)/i;
const LIFE = /"ttl"\s*:\s*"([^"]{0,60})"/g;

/** A `ttl` can stand on the request, on a tool or on any part of a message, so it is looked for in the text. */
export function cacheLivesIn({
  request,
  requestText,
}: HoldInput): Pick<PriceTraits, 'buysCacheHour' | 'buysLongCache'> {
  const text = ESCAPED_LETTER.test(requestText) ? JSON.stringify(request) + requestText : requestText;
  const lives = text.includes('"ttl"') ? Array.from(text.matchAll(LIFE), ([, life = '']) => life) : [];
  return {
    buysCacheHour: lives.some((life) => life !== '5m'),
    buysLongCache: lives.some((life) => life !== '1h' && /^\d+[hd]$|\\/.test(life)),
  };
}
