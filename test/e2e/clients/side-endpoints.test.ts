import { describe, expect, test } from '@jest/globals';
import { MODEL } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

describe("OpenAI's endpoints that OpenRouter lacks", () => {
  const stack = useStack('embedded');

  test("a response's input is counted with its history, at no cost", async () => {
    const caller = await stack.caller();
    const { responses } = caller.openai;
    const { id } = await responses.create({ model: MODEL, input: 'word '.repeat(800) });
    const spentNanos = (await stack.books()).ledgerNanos;
    const alone = await responses.inputTokens.count({ model: MODEL, input: 'And?' });
    const continued = await responses.inputTokens.count({ model: MODEL, input: 'And?', previous_response_id: id });
    expect([alone.object, alone.input_tokens < 100, continued.input_tokens > 1000]).toEqual([
      'response.input_tokens',
      true,
      true,
    ]);
    expect((await stack.books()).ledgerNanos).toBe(spentNanos);
  });

  test.each([
    ['/responses/compact', 'summary'],
    ['/conversations/conv_1/items', 'previous_response_id'],
    ['/completions', '/v1/chat/completions'],
    ['/moderations', 'guard model'],
    ['/audio/translations', '/v1/audio/transcriptions'],
  ])('%s says that it is not offered, and what to use', async (path, remedy) => {
    const { status, body } = await (await stack.caller()).send('POST', path, {});
    expect([status, body.error.code, body.error.message]).toEqual([
      404,
      'not_offered',
      expect.stringContaining(remedy),
    ]);
  });
});
