import { adviceOf, faultOf, valueOf } from './input-schema';

const lines = { type: 'array', items: { type: 'string' } };

test.each([
  [{ type: 'integer', minimum: 1, maximum: 7 }, '7', '8', 'high', 'Write a whole number that is from 1 to 7.'],
  [{ type: 'number', exclusiveMinimum: 0 }, '0.5', '0', 'low', 'Write a number that is more than 0.'],
  [{ type: 'string', maxLength: 2 }, '😀😀', 'abc', 'long', 'Write at most 2 characters.'],
  [{ ...lines, minItems: 2 }, 'a\nb', 'a\n \n', 'few', 'Write one on each line, at least 2 in all.'],
  [{ type: 'array', items: { enum: [1, 2] }, maxItems: 1 }, ['1'], ['1', '2'], 'many', 'Tick at most 1.'],
])('the bounds of %j are said beforehand, and checked', (schema, good, bad, fault, advice) => {
  expect([adviceOf(schema), faultOf(good, schema), faultOf(bad, schema)]).toEqual([
    advice,
    undefined,
    `That is too ${fault}. ${advice}`,
  ]);
});

test('lines stay texts, and an empty list is sent only where it is required', () => {
  expect(valueOf('007\n\n true \n[1]', lines, false)).toEqual(['007', 'true', '[1]']);
  expect([valueOf('', lines, true), valueOf('', lines, false)]).toEqual([[], undefined]);
});
