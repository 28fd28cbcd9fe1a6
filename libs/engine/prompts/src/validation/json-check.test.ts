import { expect, test } from '@jest/globals';
import { judge } from './json-check.js';

const schemaText = JSON.stringify({ type: 'object', required: ['age'], properties: { age: { type: 'integer' } } });
const found = (text, schema = undefined) =>
  JSON.parse(judge({ schemaText: schema, text, mayRepair: true }).text ?? 'null');

test.each([
  'Here you are: {"age": 4}',
  '{"age": 4}\n\nLet me know [1] if you need {more}.',
  '[Answer] As [1] says :-[ it is <json>{age: 4,}</json>',
  '<think>Perhaps {"age": 123456}?</think>\n{"age": 4}',
  'First {"age": 3}, but on reflection {"age": 4}',
  '```python\nprint(1)\n```\nwhich gives\n```json\n{"age": 4}\n```',
  'Here: {"age": 4',
])('the JSON in %j is found, with a schema or without', (text) => {
  expect([found(text, schemaText), found(text)]).toEqual([{ age: 4 }, { age: 4 }]);
});

test('brackets, quotes and fences inside a string do not end it', () => {
  const value = { age: 4, note: '}] \\" ```js\n{"age": 5}\n```' };
  expect(found(`Sure! ${JSON.stringify(value)} Done.`, schemaText)).toEqual(value);
});

test('of several, the one that fits the schema counts', () => {
  expect(found(`For ${schemaText} the answer is {"age": 4}.`, schemaText)).toEqual({ age: 4 });
});

test.each(['Here: {"person": {"age": 4}}', 'Here: [{"age": 4}, {"age": 5}', 'I cannot say.'])(
  'no part of %j passes for the whole',
  (text) => expect(found(text, schemaText)).toBeNull(),
);

test('a footnote is not an answer', () => {
  expect(found('I cannot say, as [1] explains.')).toBeNull();
});

test.each([
  ['{“name”: “Ann”, “scores”: [1, 2]}', { name: 'Ann', scores: [1, 2] }],
  ['Here: {prénom: "Ann", address: {"city": "Rome"}}', { prénom: 'Ann', address: { city: 'Rome' } }],
  ['[None, {"a": 1}]', [null, { a: 1 }]],
  ["{'code': 'if (x) }', 'ok': true}", { code: 'if (x) }', ok: true }],
  ["```json\n{'range': '(0, 1]', 'ok': true}\n```", { range: '(0, 1]', ok: true }],
  ['{"a":1}\n{"a":2}', [{ a: 1 }, { a: 2 }]],
  ['I cannot give {name: value} pairs for that.', null],
  ['<think>Perhaps {"ok": true}? No, wait', null],
])('%j is repaired whole, or not at all', (text, value) => {
  expect(found(text)).toEqual(value);
});
