import { isObject, isText } from '@sluice/contracts';

/** A text as its literal parts, at the even places, and the expressions of its `{{holes}}`, at the odd ones. */
export function splitHoles(text: string): string[] {
  const parts: string[] = [];
  let from = 0;
  for (let start = text.indexOf('{{'); start !== -1; start = text.indexOf('{{', from)) {
    // In `{{{…}}}` the third brace opens a map.
    const end = endOfHole(text, start + 2);
    parts.push(text.slice(from, start), text.slice(start + 2, end));
    from = end + 2;
  }
  return [...parts, text.slice(from)];
}

/** An expression's own maps and texts may hold braces. */
function endOfHole(text: string, start: number): number {
  let [depth, quoteMark] = [0, ''];
  for (let at = start; at < text.length; at++) {
    const char = text[at];
    if (quoteMark) {
      if (char === '\\') at++;
      else if (char === quoteMark) quoteMark = '';
    } else if (char === '"' || char === "'") quoteMark = char;
    else if (char === '{') depth++;
    else if (char === '}' && depth > 0) depth--;
    else if (char === '}' && text[at + 1] === '}') return at;
  }
  throw new Error("A {{ has no }} to close it. Write {{'{{'}} for the braces themselves");
}

/** Changes every text within a JSON value, but no member's name. */
export function mapTexts(value: unknown, change: (text: string, path: string) => string, path = ''): unknown {
  if (isText(value)) return change(value, path);
  if (Array.isArray(value)) return value.map((inner, index) => mapTexts(inner, change, `${path}.${index}`));
  if (!isObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [name, mapTexts(inner, change, `${path}.${name}`)]),
  );
}
