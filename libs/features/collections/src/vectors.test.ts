import { expect, test } from '@jest/globals';
import { assertWidth, base64Of, dot, vectorsIn } from './vectors.js';

const answerOf = (...data: object[]): string => JSON.stringify({ data });

test('vectors are read as numbers or as base64, put in order, and scaled', () => {
  const answer = answerOf({ index: 1, embedding: [0, -2] }, { index: 0, embedding: base64Of(Float32Array.of(3, 4)) });
  expect(vectorsIn(answer, 2)).toEqual([Float32Array.of(0.6, 0.8), Float32Array.of(0, -1)]);
  expect(dot(Float32Array.of(1, 2, 3, 4, 5), Float32Array.of(5, 4, 3, 2, 1))).toBe(35);
});

test.each([
  ['0 vectors for 1 texts', 'no JSON'],
  ['no vector with the index 0', answerOf({ index: 1, embedding: [1] })],
  ['all zeros', answerOf({ embedding: [0, 0] })],
  ['not of numbers', answerOf({ embedding: [[1], [2]] })],
  ['not of numbers', answerOf({ embedding: [1e300] })],
  ['4097 numbers', answerOf({ embedding: new Array(4097).fill(1) })],
])('an answer is refused with "%s"', (cause, answer) => {
  expect(() => vectorsIn(answer, 1)).toThrow(cause);
});

test('a vector of another length is refused', () => {
  expect(() => assertWidth([Float32Array.of(1, 0)], 3)).toThrow("2 numbers, where the collection's have 3");
});
