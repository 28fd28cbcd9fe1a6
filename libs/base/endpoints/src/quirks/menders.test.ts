import { expect, test } from '@jest/globals';
import { ChatMender, mendCompletion } from './chat-mender.js';
import { ResponseMender } from './response-mender.js';

test('arguments that come as an object keep their long integers, and those in a text stay as they are', () => {
  const given = '{"id":12345678901234567891,"arguments":{"a":"}"}}';
  const calls = `[{"function":{"arguments": ${given}}},{"function":{"arguments":${JSON.stringify(given)}}}]`;
  const json = `{"choices":[{"message":{"tool_calls":${calls}}}]}`;
  for (const mended of [mendCompletion(json), new ChatMender().respell(json)])
    expect(JSON.parse(mended).choices[0].message.tool_calls.map((one) => one.function.arguments)).toEqual([
      given,
      given,
    ]);
});

test('mending adds a bounded amount, however many calls and choices an answer has', () => {
  const choices = () => Array.from({ length: 3000 }, () => ({ message: { tool_calls: Array(50).fill({}) } }));
  const json = JSON.stringify({ choices: choices() });
  expect(mendCompletion(json).length - json.length).toBeLessThan(500_000);
  const chunk = JSON.parse(json.replaceAll('message', 'delta'));
  new ChatMender().mend(chunk);
  expect(JSON.stringify(chunk).length).toBeLessThan(json.length + 2_000_000);
});

test("a last event that lists only a response's reasoning gets its streamed message too", () => {
  const mender = new ResponseMender();
  mender.mend({ type: 'response.output_item.done', output_index: 0, item: { type: 'reasoning', id: 'a' } });
  mender.mend({ type: 'response.output_text.delta', output_index: 1, delta: 'Blue' });
  const response = { output: [{ type: 'reasoning', id: 'b' }] };
  mender.mend({ type: 'response.completed', response });
  expect(response.output).toMatchObject([{ id: 'b' }, { type: 'message', content: [{ text: 'Blue' }] }]);
});
