import { expect, test } from '@jest/globals';
import { turnsFor } from './direct-pace.js';

const batch = (department: string, lines: number) => ({ department, lines });

test.each([
  ['a small rival adds only its own lines', [batch('legal', 10)], 1010],
  ['a huge one takes every other turn', [batch('legal', 1e6)], 2000],
  ['a department has one turn for all its batches', [batch('legal', 1e6), batch('legal', 1e6)], 2000],
  ["and shares it with the batch's neighbours", [batch('research', 1e6), batch('legal', 1e6)], 4000],
])('%s', (_name, rivals, turns) => {
  expect(turnsFor(batch('research', 1000), rivals)).toBe(turns);
});
