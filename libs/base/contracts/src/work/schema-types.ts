import { isObject } from '../basics/json-text.js';

const TYPES: unknown[] = ['string', 'number', 'integer', 'boolean', 'array', 'object', 'null'];
/** The keywords that hold several schemas, by name or in a list, and those that hold one. */
const SEVERAL = ['properties', 'patternProperties', '$defs', 'definitions', 'anyOf', 'oneOf', 'allOf', 'prefixItems'];
const SINGLE = ['items', 'additionalProperties', 'contains', 'not', 'if', 'then', 'else'];
/** Providers allow far less. */
const MAX_DEPTH = 100;

interface Misspelling {
  path: string[];
  message: string;
}

/** Some providers pass over a type that they do not know, and would answer with anything. */
export function misspeltTypeIn(schema: unknown, path: string[] = []): Misspelling | undefined {
  if (typeof schema === 'boolean' || path.length > MAX_DEPTH) return undefined;
  if (!isObject(schema)) return { path, message: 'Expected a schema, such as {"type": "string"}' };
  const wrong = [schema.type].flat().find((type) => type !== undefined && !TYPES.includes(type));
  if (wrong !== undefined)
    return {
      path: [...path, 'type'],
      message: `${JSON.stringify(wrong).slice(0, 50)} is no type. Use ${TYPES.join(', ')}`,
    };
  for (const keyword of [...SEVERAL, ...SINGLE]) {
    const held = schema[keyword];
    if (typeof held !== 'object' || held === null) continue;
    const isSeveral = SEVERAL.includes(keyword) || Array.isArray(held);
    for (const [name, inner] of isSeveral ? Object.entries(held) : [[undefined, held] as const]) {
      const found = misspeltTypeIn(inner, [...path, keyword, ...(name === undefined ? [] : [name])]);
      if (found) return found;
    }
  }
  return undefined;
}
