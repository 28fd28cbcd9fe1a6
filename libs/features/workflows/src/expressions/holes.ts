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

/** The expression of a `{ $expr: … }`. An object that has anything more is none, and stays as it is. */
export function expressionIn(value: unknown): string | undefined {
  return isObject(value) && isText(value.$expr) && Object.keys(value).length === 1 ? value.$expr : undefined;
}

export interface Changers {
  text?: (text: string, path: string) => unknown;
  expression?: (source: string, path: string) => unknown;
}

/** Changes every text and every `$expr` within a JSON value, but no member's name. */
export function mapTemplate(value: unknown, change: Changers, path = ''): unknown {
  if (isText(value)) return change.text ? change.text(value, path) : value;
  if (Array.isArray(value)) return value.map((inner, index) => mapTemplate(inner, change, `${path}.${index}`));
  if (!isObject(value)) return value;
  const source = expressionIn(value);
  if (source !== undefined) return change.expression ? change.expression(source, path) : value;
  return Object.fromEntries(
    Object.entries(value).map(([name, inner]) => [name, mapTemplate(inner, change, `${path}.${name}`)]),
  );
}

export function hasExpr(value: unknown): boolean {
  let count = 0;
  mapTemplate(value, { expression: () => count++ });
  return count > 0;
}

/** Whether any of it is known only once a run has got there. */
export function isComputed(value: unknown): boolean {
  return JSON.stringify(value ?? null).includes('{{') || hasExpr(value);
}

/** For a JSON Schema, in whose texts braces mean themselves. */
export function withPlainTexts(value: unknown): unknown {
  return mapTemplate(value, { text: (text) => text.replaceAll('{{', "{{'{{'}}") });
}
