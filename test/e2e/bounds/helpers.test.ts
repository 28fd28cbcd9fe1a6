import { describe, expect, test } from '@jest/globals';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

(process.platform === 'linux' ? describe : describe.skip)('Helper processes', () => {
  const stack = useStack('embedded');

  test('ordinary calls, jobs and batches start none', async () => {
    const caller = await stack.caller();
    const [server] = stack.gateways;
    const before = server.childIds;
    const schema = { type: 'object', properties: { a: { type: 'string' } } };
    const tools = [{ type: 'function', function: { name: 'look', parameters: schema } }];
    const format = { type: 'json_schema', json_schema: { name: 'a', schema } };
    for (const rest of [{}, { stream: true }, { tools }, { response_format: format }])
      expect((await caller.complete(chat('Hello', rest))).status).toBe(200);
    await caller.post('/chat/completions', chat('word '.repeat(40_000)));
    const { id } = await caller.post('/responses', { model: MODEL, input: 'Hello', max_output_tokens: 20 });
    await caller.post('/responses', { model: MODEL, input: 'More', max_output_tokens: 20, previous_response_id: id });
    expect((await caller.run()).status).toBe('succeeded');
    expect((await caller.batchEnded(await caller.startBatch(batchFile(3)))).request_counts.completed).toBe(3);
    expect(server.childIds).toEqual(before);

    await caller.post('/runs/estimate', { definition: { steps: { s: { value: '1' } } } });
    expect(server.childIds).toHaveLength(before.length + 1);
  });
});
