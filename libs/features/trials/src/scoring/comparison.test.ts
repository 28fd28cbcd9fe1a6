import { expect, test } from '@jest/globals';
import { compare, saidIn } from './comparison.js';

const SENTENCE = 'The tide turns twice in a day.';

test.each([
  ['positive', ' "Positive."\n', true, 'same'],
  ['positive', 'not positive', true, 'different'],
  ['positive', 'I would say that this is positive', true, 'different'],
  ['4.50', '4.5', true, 'same'],
  ['340434161094042557', '340434161094042558', true, 'different'],
  ['{"id":340434161094042557}', '{"id":340434161094042558}', false, 'different'],
  ['01234', '1234', true, 'different'],
  ['0', '', true, 'different'],
  ['TRUE', '{"urgent":true}', true, 'same'],
  ['billing', '{"team":"billing","why":"money"}', true, 'different'],
  ['{"team":"Billing"}', '```json\n{"why":"money","team":"billing"}\n```', true, 'same'],
  ['{"team":"billing"}', '{"team":"billing","why":"money"}', false, 'different'],
  ['{"a":1.0,"b":[1,2]}', '{"b":[1,2],"a":1}', false, 'same'],
  ['[1,2]', '[2,1]', false, 'different'],
  [SENTENCE, SENTENCE.toUpperCase(), false, 'same'],
  [SENTENCE, 'It turns about every six hours.', false, 'unclear'],
  [SENTENCE, '[{"tool":"search"}]', false, 'different'],
])('%j and %j, expected: %s', (reference, answer, isExpected, comparison) => {
  expect(compare(reference, answer, { isExpected })).toBe(comparison);
});

test('tool calls are values, in every format and whatever their ids', () => {
  const said = [
    saidIn('/v1/chat/completions', {
      choices: [{ message: { tool_calls: [{ id: 'a', function: { name: 'f', arguments: '{ "x": 1 }' } }] } }],
    }),
    saidIn('/v1/messages', {
      content: [
        { type: 'text', text: 'Let me see.' },
        { type: 'tool_use', id: 'b', name: 'f', input: { x: 1 } },
      ],
    }),
    saidIn('/v1/responses', { output: [{ type: 'function_call', call_id: 'c', name: 'f', arguments: '{"x":1}' }] }),
  ];
  expect(new Set(said)).toEqual(new Set(['[{"tool":"f","arguments":{"x":1}}]']));
});
