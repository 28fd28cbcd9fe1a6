import { expect, test } from '@jest/globals';
import { parseExpression } from './language.js';
import { fromJson, toJson } from './values.js';

const input = fromJson('{"rows":[{"n":"b","p":2.5},{"n":"a","p":10},{"n":"c","p":null},{"n":"d","p":2.5}]}');
const valueOf = (source: string) => toJson(parseExpression(source, {})({ input, steps: new Map() }));

test.each([
  ['sum([1, 2, null])', '3'],
  ['sum([])', '0'],
  ['[0.1, 0.2].sum() == 0.3', 'true'],
  ['sum([9007199254740993, 2])', '9007199254740995'],
  ['sum(input.rows.map(r, r.p))', '15'],
  ['flatten([[1, [2]], 3, []])', '[1,[2],3]'],
  ['[[1], [2]].flatten().map(n, n + 1)', '[2,3]'],
  ['input.rows.sortBy(r, r.p).map(r, r.n)', '["b","d","a","c"]'],
  ['[1, 3, 2].sortBy(n, -n)', '[3,2,1]'],
  ['[2, -1].map(sign, [1, 2].sortBy(n, n * sign))', '[[1,2],[2,1]]'],
  ['sortBy(input.rows, "n").map(r, r.n)', '["a","b","c","d"]'],
  ['sortBy([{"n": 2}, null, {"n": 1}], "n")', '[{"n":1},{"n":2},null]'],
  [`json('{"id": 12345678901234567}').id + 1`, '12345678901234568'],
  ['json({"a": [1]})', '"{\\"a\\":[1]}"'],
])('%s is %s', (source, expected) => {
  expect(valueOf(source)).toBe(expected);
});

test.each([
  ['sum(["1"])', 'needs a list of numbers'],
  ['[1, "a"].sortBy(x, x)', 'all numbers, or all texts'],
  ['input.sortBy(x, x)', 'needs a list'],
  ['[1].sortBy(1, 1)', 'Write it as in'],
  ['sortBy(input.rows, "price")', 'has no member price'],
  ['json("{")', 'not JSON'],
  ['cel.bind(a, range(100000), flatten(a.map(n, a)))', 'at most 16 MB'],
])('%s is refused', (source, reason) => {
  expect(() => valueOf(source)).toThrow(reason);
});
