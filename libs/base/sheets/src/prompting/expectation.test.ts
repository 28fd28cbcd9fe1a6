import { expect, test } from '@jest/globals';
import { expectationOf } from './expectation.js';

const FIELDS = { team: { type: 'string' }, tags: { type: 'array' }, why: { type: 'string' } };

test('one column is the whole answer, and an empty cell expects nothing', () => {
  expect([['yes'], ['']].map((cells) => expectationOf(['label'])?.of(cells))).toEqual(['yes', undefined]);
});

test('columns are compared with the fields that they are named like', () => {
  const expectation = expectationOf(['Team', 'tags'], FIELDS);
  expect(expectation?.of(['sales', 'a, b'])).toEqual({ team: 'sales', tags: ['a', 'b'] });
  expect(expectation?.of(['', '["a, b"]'])).toEqual({ tags: ['a, b'] });
  expect(expectationOf(['any'], { tags: FIELDS.tags })?.of(['a'])).toEqual({ tags: ['a'] });
});

test('a column that no answer could match is refused', () => {
  expect(() => expectationOf(['label'], FIELDS)).toThrow('"team", "tags", "why"');
  expect(() => expectationOf(['a', 'b'])).toThrow('need a schema');
});
