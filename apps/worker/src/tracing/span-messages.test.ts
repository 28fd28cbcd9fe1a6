import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { inputMessages, outputMessages } from './span-messages.js';

const CALL = { type: 'tool_call', id: 'c1', name: 'find', arguments: '{"a":1}' };
const TEXT = { type: 'text', content: 'Hi' };
const [CHAT_CALL, MESSAGES_CALL, RESPONSES_CALL] = [
  { type: 'function', id: 'c1', function: { name: 'find', arguments: '{"a":1}' } },
  { type: 'tool_use', id: 'c1', name: 'find', input: { a: 1 } },
  { type: 'function_call', id: 'fc_1', call_id: 'c1', name: 'find', arguments: '{"a":1}' },
];

test.each([
  [{ choices: [{ message: { role: 'assistant', content: 'Hi', tool_calls: [CHAT_CALL] } }] }, 'tool_calls'],
  [{ content: [{ type: 'text', text: 'Hi' }, MESSAGES_CALL] }, 'tool_use'],
  [{ output: [{ role: 'assistant', content: [{ type: 'output_text', text: 'Hi' }] }, RESPONSES_CALL] }, 'completed'],
])('an answer in any format is one message with its parts and finish reason', (answer, reason) => {
  expect(JSON.parse(outputMessages(answer, [reason]))).toEqual([
    { role: 'assistant', parts: [TEXT, CALL], finish_reason: 'tool_call' },
  ]);
});

test("a tool's result is a part of its own kind, and an image is only named", () => {
  const response = { type: 'tool_call_response', id: 'c1', response: 'Found' };
  const items = [
    { role: 'tool', tool_call_id: 'c1', content: 'Found' },
    { type: 'function_call_output', call_id: 'c1', output: 'Found' },
    { role: 'user', content: [{ type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } }] },
    'Hi',
  ];
  expect(JSON.parse(inputMessages(items))).toEqual([
    ...Array(2).fill({ role: 'tool', parts: [response] }),
    { role: 'user', parts: [{ type: 'image_url' }] },
    { role: 'user', parts: [TEXT] },
  ]);
});

test('a conversation of any size stays valid JSON within 32 kB, and keeps its last message', () => {
  const text = fc
    .tuple(fc.string({ unit: 'binary', maxLength: 5 }), fc.constantFrom(1, 50, 40_000))
    .map(([unit, count]) => unit.repeat(count));
  fc.assert(
    fc.property(text, fc.constantFrom(1, 3, 2000), (content, count) => {
      const json = inputMessages([...Array(count).fill({ role: 'user', content }), { role: 'user', content: 'Hi' }]);
      expect(Buffer.byteLength(json)).toBeLessThanOrEqual(32_768);
      expect(JSON.parse(json).at(-1)).toEqual({ role: 'user', parts: [TEXT] });
    }),
    { seed: 1, numRuns: 40 },
  );
});
