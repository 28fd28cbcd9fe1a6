// Callers' and models' JSON travels as text. Parsing and printing it again would round long integers, and costs time.
import { badRequest, messageOf } from './errors.js';

export const MAX_JSON_DEPTH = 128;
/** Parsed, a value takes many times the memory of its text. */
export const MAX_JSON_VALUES = 500_000;

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isText(value: unknown): value is string {
  return typeof value === 'string';
}

/** For reading optional parts of untrusted JSON: anything but an object reads as an empty one. */
export function asObject(value: unknown): JsonObject {
  return isObject(value) ? value : {};
}

export function asArray(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function tryParseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Parses a caller's JSON, or throws an error that says what is wrong with it. */
export function parseJson(text: string, subject = 'The request body', maxValues = MAX_JSON_VALUES): unknown {
  const excess = excessIn(text, maxValues);
  if (excess === 'depth')
    throw badRequest('json_too_deep', `${subject} is nested more than ${MAX_JSON_DEPTH} levels deep.`);
  if (excess) throw badRequest('json_too_many_values', `${subject} has more than ${maxValues} values.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    throw badRequest('invalid_json', `${subject} is not valid JSON: ${messageOf(error)}`);
  }
}

export function isTooDeep(text: string): boolean {
  return text.length > MAX_JSON_DEPTH && excessIn(text, Infinity) !== undefined;
}

function excessIn(text: string, maxValues: number): 'depth' | 'values' | undefined {
  let [depth, values] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') at = closingQuote(text, at);
    else if (char === '}' || char === ']') depth--;
    else if (char === ',' || char === '{' || char === '[') {
      if (char !== ',' && ++depth > MAX_JSON_DEPTH) return 'depth';
      if (++values > maxValues) return 'values';
    }
  }
  return undefined;
}

/** Where the value of each member of a valid JSON object begins and ends, with any white space around it. */
export function memberRanges(text: string): [start: number, end: number, name: string][] {
  const ranges: [number, number, string][] = [];
  let depth = 0;
  let name: string | undefined;
  let valueStart = 0;
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') {
      const end = closingQuote(text, at);
      name ??= JSON.parse(text.slice(at, end + 1)) as string;
      at = end;
    } else if (depth === 1 && char === ':') {
      valueStart = at + 1;
    } else if (depth === 1 && (char === ',' || char === '}')) {
      if (name !== undefined) ranges.push([valueStart, at, name]);
      name = undefined;
    } else if (char === '{' || char === '[') {
      depth++;
    } else if (char === '}' || char === ']') {
      depth--;
    }
  }
  return ranges;
}

/** The members of a valid JSON object, each value as its own text. Of a repeated name the last wins, as in JSON.parse. */
export function splitMembers(text: string): Map<string, string> {
  const members = new Map<string, string>();
  for (const [start, end, name] of memberRanges(text)) members.set(name, text.slice(start, end).trim());
  return members;
}

/** The items of a valid JSON array, each as its own text. */
export function splitItems(text: string): string[] {
  const items: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    const char = text[at];
    if (char === '"') at = closingQuote(text, at);
    else if (depth === 1 && (char === ',' || char === ']')) {
      items.push(text.slice(start, at).trim());
      start = at + 1;
    } else if (char === '{' || char === '[') {
      if (depth++ === 0) start = at + 1;
    } else if (char === '}' || char === ']') depth--;
  }
  return items.filter((item) => item !== '');
}

export function joinMembers(members: Iterable<[name: string, json: string]>): string {
  // Unlike `join`, this copies no long value until the text is used.
  let text = '';
  for (const [name, json] of members) text += `${text === '' ? '' : ','}${JSON.stringify(name)}:${json}`;
  return `{${text}}`;
}

/** Sets top-level members of a JSON object, or with undefined removes them, and leaves the others' text as it is. */
export function withMembers(text: string, changes: JsonObject): string {
  const members = splitMembers(text);
  for (const [name, value] of Object.entries(changes)) {
    if (value === undefined) members.delete(name);
    else members.set(name, JSON.stringify(value));
  }
  return joinMembers(members);
}

/** The texts in valid JSON, members' names too, each with the place of its spelling. */
export function* stringsIn(json: string): Generator<{ text: string; start: number; end: number }> {
  for (let start = json.indexOf('"'); start !== -1;) {
    const end = closingQuote(json, start) + 1;
    yield { text: JSON.parse(json.slice(start, end)) as string, start, end };
    start = json.indexOf('"', end);
  }
}

/** Changes those texts. Whatever stays the same keeps its spelling. */
export function mapStrings(json: string, change: (text: string) => string): string {
  let mapped = '';
  let copiedTo = 0;
  for (const { text, start, end } of stringsIn(json)) {
    const changed = change(text);
    if (changed !== text) [mapped, copiedTo] = [mapped + json.slice(copiedTo, start) + JSON.stringify(changed), end];
  }
  return mapped + json.slice(copiedTo);
}

/** Prints a non-empty object with one more member, whose value is already JSON text. */
export function stringifyWith(value: object, name: string, json: string | null): string {
  return `${JSON.stringify(value).slice(0, -1)},${JSON.stringify(name)}:${json ?? 'null'}}`;
}

/**
 * One text for all spellings of a JSON value: whitespace, escapes and the order of members make no difference.
 * A model reads inner members in their order, so that can be made to count.
 */
export function canonicalJson(text: string, { keepInnerOrder = false } = {}): string {
  const sorted = (value: unknown): unknown => {
    if (Array.isArray(value)) return keepInnerOrder ? value : value.map(sorted);
    if (!isObject(value)) return value;
    const names = Object.keys(value).sort();
    return Object.fromEntries(names.map((name) => [name, keepInnerOrder ? value[name] : sorted(value[name])]));
  };
  return JSON.stringify(sorted(JSON.parse(quoteLongNumbers(text))));
}

const NUMBER = /[-+.\de]+/iy;

/** Two long integers can round to the same number, so these keep their digits. A reviver takes several times as long. */
function quoteLongNumbers(text: string): string {
  let [quoted, copiedTo] = ['', 0];
  for (let at = 0; at < text.length; at++) {
    const char = text.charAt(at);
    if (char === '"') at = closingQuote(text, at);
    else if (char === '-' || (char >= '0' && char <= '9')) {
      NUMBER.lastIndex = at;
      NUMBER.test(text);
      const spelling = text.slice(at, NUMBER.lastIndex);
      if (Math.abs(Number(spelling)) > Number.MAX_SAFE_INTEGER)
        [quoted, copiedTo] = [`${quoted}${text.slice(copiedTo, at)}["long","${spelling}"]`, NUMBER.lastIndex];
      at = NUMBER.lastIndex - 1;
    }
  }
  return quoted + text.slice(copiedTo);
}

/** A part of a string's inside. The count bounds the pattern's own stack. */
const STRING_PART = /[^"\\]*(?:\\.[^"\\]*){0,1000}/sy;
/** Where escaped quotes lie closer than this on average, the pattern is quicker than leaping from one to the next. */
const LEAST_LEAP = 32;

function closingQuote(text: string, openingAt: number): number {
  let leaps = 0;
  for (let at = text.indexOf('"', openingAt + 1); at !== -1; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text[at - backslashes - 1] === '\\') backslashes++;
    if (backslashes % 2 === 0) return at;
    if (++leaps > 8 && at - openingAt < leaps * LEAST_LEAP) return closingQuoteAfter(text, at + 1);
  }
  return text.length;
}

function closingQuoteAfter(text: string, start: number): number {
  STRING_PART.lastIndex = start;
  do STRING_PART.test(text);
  while (text[STRING_PART.lastIndex] === '\\' && STRING_PART.lastIndex < text.length - 1);
  return text[STRING_PART.lastIndex] === '"' ? STRING_PART.lastIndex : text.length;
}

/** Just after the bracket that closes the one at `start`, or the text's length if none does. */
export function bracketEnd(text: string, start: number): number {
  for (let [at, depth] = [start, 0]; at < text.length; at++) {
    const char = text[at];
    if (char === '"') at = closingQuote(text, at);
    else if (char === '{' || char === '[') depth++;
    else if ((char === '}' || char === ']') && --depth === 0) return at + 1;
  }
  return text.length;
}
