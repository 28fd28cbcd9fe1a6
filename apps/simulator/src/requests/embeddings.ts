import { createHash, hash } from 'node:crypto';
import { z } from 'zod';
import { parseJson, type RequestReader } from './request.js';
import { provider, typed } from './shared-fields.js';
import { countTokens } from './tokens.js';

const DEFAULT_DIMENSIONS = 256;
const PLACES_OF_WORD = 8;
/** The rest of a longer text makes no difference to which texts are near it. */
const MEANT_CHARACTERS = 10_000;
const COMMON_WORDS = new Set(
  'a an and are as at be by can do does for from has have how i if in is it my of on or our that the their they this to was we what when will with you your'.split(
    ' ',
  ),
);

const words = z.string().min(1);
const tokens = z.array(z.number());
const bodySchema = z.object({
  model: z.string(),
  provider,
  input: z.union([
    words,
    z.array(words),
    tokens,
    z.array(tokens),
    z.array(z.object({ content: z.array(typed).min(1) })),
  ]),
  dimensions: z.number().int().min(1).max(4096).nullish(),
  encoding_format: z.enum(['float', 'base64']).nullish(),
});

export const readEmbeddings: RequestReader = (text) => {
  const { model, provider: preferences, input, dimensions, encoding_format: format } = parseJson(text, bodySchema);
  const texts: unknown[] = Array.isArray(input) && typeof input[0] !== 'number' ? input : [input];
  const lengthOf = (one: unknown): number => (Array.isArray(one) ? one.length : countTokens(one));
  const embed = (one: unknown, index: number): object => {
    const vector = vectorOf(one, dimensions ?? DEFAULT_DIMENSIONS);
    const embedding = format === 'base64' ? Buffer.from(vector.buffer).toString('base64') : [...vector];
    return { object: 'embedding', index, embedding };
  };
  return {
    product: 'embeddings',
    models: [model],
    preferences: preferences ?? {},
    promptTokens: countTokens(input),
    longestTextTokens: texts.reduce<number>((most, one) => Math.max(most, lengthOf(one)), 0),
    parameters: [],
    list: () => ({ object: 'list', data: texts.map(embed) }),
  };
};

/** Rough stems, so that "refund" and "refunds" count as one. */
function stemsIn(text: string): string[] {
  const all = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? [];
  return all.filter((word) => !COMMON_WORDS.has(word)).map((word) => word.replace(/s$/, '').slice(0, 6));
}

/** The same text always gets the same vector, and texts that share words get similar ones. It knows no synonyms. */
function vectorOf(input: unknown, dimensions: number): Float32Array {
  const bytes = createHash('shake128', { outputLength: dimensions }).update(JSON.stringify(input)).digest();
  const vector = Float32Array.from(bytes, (byte) => (byte - 127.5) / 128 / Math.sqrt(dimensions));
  const stems = typeof input === 'string' ? stemsIn(input.slice(0, MEANT_CHARACTERS)) : [];
  for (const [stem, uses] of Map.groupBy(stems, String)) {
    const places = hash('sha256', stem, 'buffer');
    for (let number = 0; number < PLACES_OF_WORD; number++) {
      const drawn = places.readInt32LE(number * 4);
      const at = Math.abs(drawn) % dimensions;
      vector[at] = (vector[at] ?? 0) + Math.sign(drawn) * Math.sqrt(uses.length);
    }
  }
  const length = Math.hypot(...vector);
  return vector.map((number) => number / length);
}
