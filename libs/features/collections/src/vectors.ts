import { ApiError, asArray, asObject, fault, isText, MAX_DIMENSIONS, tryParseJson } from '@sluice/contracts';

export function unusableEmbedding(cause: string): ApiError {
  return new ApiError(fault(502, 'unusable_embedding', `The model's answer cannot be used: ${cause}.`), {
    'x-should-retry': 'false',
  });
}

/** It is copied, since a small buffer is a part of a larger one, and may begin at any byte. */
export function vectorFrom(bytes: Uint8Array): Float32Array {
  return new Float32Array(new Uint8Array(bytes).buffer, 0, bytes.length >> 2);
}

export function base64Of({ buffer, byteOffset, byteLength }: Float32Array): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString('base64');
}

/** For vectors of the length 1, this is their cosine similarity. Four sums let the processor work on them at once. */
export function dot(one: Float32Array, other: Float32Array): number {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let at = 0;
  for (const end = one.length - 3; at < end; at += 4) {
    first += (one[at] ?? 0) * (other[at] ?? 0);
    second += (one[at + 1] ?? 0) * (other[at + 1] ?? 0);
    third += (one[at + 2] ?? 0) * (other[at + 2] ?? 0);
    fourth += (one[at + 3] ?? 0) * (other[at + 3] ?? 0);
  }
  for (; at < one.length; at++) first += (one[at] ?? 0) * (other[at] ?? 0);
  return first + second + third + fourth;
}

function unitVectorOf(embedding: unknown): Float32Array {
  const numbers = isText(embedding) ? vectorFrom(Buffer.from(embedding, 'base64')) : asArray(embedding);
  if (numbers.length > MAX_DIMENSIONS)
    throw unusableEmbedding(
      `a vector has ${numbers.length} numbers, and a collection takes ${MAX_DIMENSIONS}. Give it fewer dimensions`,
    );
  const vector = new Float32Array(numbers.length);
  for (let at = 0; at < vector.length; at++) {
    const number = numbers[at];
    vector[at] = typeof number === 'number' ? number : NaN;
  }
  const length = Math.sqrt(dot(vector, vector));
  if (!(length > 0 && length < Infinity)) throw unusableEmbedding('a vector is empty, all zeros, or not of numbers');
  return vector.map((number) => number / length);
}

/** The vectors in an answer of /v1/embeddings, in the order of its texts, and scaled to the length 1. */
export function vectorsIn(resultText: string, count: number): Float32Array[] {
  const items = asArray(asObject(tryParseJson(resultText)).data).map(asObject);
  if (items.length !== count) throw unusableEmbedding(`it has ${items.length} vectors for ${count} texts`);
  const byIndex = new Map(items.map(({ index, embedding }, at) => [index ?? at, embedding]));
  return items.map((_, at) => {
    if (!byIndex.has(at)) throw unusableEmbedding(`it has no vector with the index ${at}`);
    return unitVectorOf(byIndex.get(at));
  });
}

export function assertWidth(vectors: Float32Array[], width: number): void {
  const odd = vectors.find(({ length }) => length !== width);
  if (odd) throw unusableEmbedding(`a vector has ${odd.length} numbers, where the collection's have ${width}`);
}
