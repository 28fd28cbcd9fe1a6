import { isObject, MAX_JSON_DEPTH, WORKFLOW_LIMITS } from '@sluice/contracts';

// JSON as CEL sees it: whole numbers are integers, and objects are maps, whose keys can then be anything.

function converted(value: unknown): unknown {
  if (typeof value === 'number') return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (Array.isArray(value)) return value.map(converted);
  return isObject(value) ? new Map(Object.entries(value).map(([name, inner]) => [name, converted(inner)])) : value;
}

function keepDigits(_name: string, value: unknown, context?: { source?: string }): unknown {
  return typeof value === 'number' && /^-?\d{16,}$/.test(context?.source ?? '') ? BigInt(context?.source ?? '') : value;
}

export function fromJson(json: string): unknown {
  return converted(JSON.parse(json, /\d{16}/.test(json) ? keepDigits : undefined));
}

export class TooLargeError extends Error {
  constructor() {
    super(`A value may have at most ${WORKFLOW_LIMITS.valueBytes / 2 ** 20} MB, ${MAX_JSON_DEPTH} levels deep`);
  }
}

/** It stops at the limit, since a small expression can name one large value many times. */
export function toJson(whole: unknown): string {
  let room = WORKFLOW_LIMITS.valueBytes;
  const spend = (text: string): string => {
    if ((room -= text.length + 1) < 0) throw new TooLargeError();
    return text;
  };
  const spell = (value: unknown, depth: number): string => {
    if (depth > MAX_JSON_DEPTH) throw new TooLargeError();
    if (value == null || typeof value === 'bigint') return spend(String(value ?? null));
    if (typeof value === 'number' && !Number.isFinite(value)) throw new Error('JSON has no infinite number');
    if (typeof value !== 'object' || value instanceof Date) return spend(JSON.stringify(value));
    spend('');
    if (Array.isArray(value)) return `[${value.map((inner) => spell(inner, depth + 1)).join()}]`;
    if (!(value instanceof Map) && (Object.getPrototypeOf(value) ?? Object.prototype) !== Object.prototype)
      throw new Error('The value is of a type that JSON lacks. Convert it, as with string(…)');
    const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
    return `{${entries.map(([name, inner]) => `${spend(JSON.stringify(String(name)))}:${spell(inner, depth + 1)}`).join()}}`;
  };
  return spell(whole, 0);
}
