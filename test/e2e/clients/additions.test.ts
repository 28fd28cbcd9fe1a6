import { afterAll, afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { chat, eventsOf, MODEL } from '../../support/client.js';
import { OWN_MODEL, OwnServer } from '../../support/servers/own-server.js';
import { useStack } from '../../support/use-stack.js';

const uncapped = (content, rest = {}) => chat(content, { max_tokens: undefined, ...rest });

describe('What Sluice adds to a request', () => {
  const own = new OwnServer();
  const stack = useStack('embedded', async () => ({
    config: (await own.start()).config({ model: { input_cache_read: 0.3 } }),
  }));
  let caller;
  beforeAll(async () => (caller = await stack.caller({ limitUsd: '100' })));
  afterEach(() => own.reset());
  afterAll(() => own.stop());
  const ownChat = (rest = {}) => uncapped('Hello', { model: OWN_MODEL, ...rest });

  test('gives way when its cap does not fit beside a long prompt, within one attempt', async () => {
    const calls = stack.watchCalls();
    const answer = await caller.complete(uncapped('word'.repeat(115_000)));
    expect([answer.status, calls.map(({ body }) => body.max_tokens)]).toEqual([200, [16_384, undefined]]);
    expect((await caller.jobOf(answer)).attempts).toMatchObject([{ overrun: false, error: null }]);
  });

  test('leaves a prompt that is too long by itself, or with its own cap, to be refused', async () => {
    const calls = stack.watchCalls();
    for (const body of [chat('word'.repeat(127_950)), uncapped('word'.repeat(130_000))])
      expect((await caller.complete(body)).body.error.code).toBe('context_length_exceeded');
    expect(calls.map(({ body }) => body.max_tokens)).toEqual([100, 16_384, undefined]);
  });

  test.each([
    ['/chat/completions', uncapped('Hi', { model: 'claude-sonnet-4-5', reasoning: { max_tokens: 20_000 } })],
    ['/chat/completions', uncapped('Hi', { model: 'general', reasoning: { max_tokens: 8000 } })],
    ['/chat/completions', uncapped('Hi', { reasoning: { max_tokens: 20_000 } })],
    ['/responses', { model: 'claude-sonnet-4-5', input: 'Hi', reasoning: { max_tokens: 20_000 } }],
    ['/messages', uncapped('Hi', { model: 'claude-sonnet-4-5', thinking: { type: 'enabled', budget_tokens: 30_000 } })],
  ])('leaves room for a reasoning budget at %s: %j', async (path, body) => {
    const calls = stack.watchCalls();
    expect([(await caller.send('POST', path, body)).status, calls.length]).toEqual([200, 1]);
  });

  test("lowers its cap to a server's maximum", async () => {
    own.refuse(400, { error: { message: 'max_tokens must be at most 8192' } });
    expect((await caller.complete(ownChat())).status).toBe(200);
    expect(own.received.map(({ body }) => body.max_tokens)).toEqual([16_384, 8192]);
  });

  test('does not show in a response', async () => {
    const whole = await caller.post('/responses', { model: MODEL, input: 'Hi' });
    const { text } = await caller.send('POST', '/responses', { model: MODEL, input: 'Hi', stream: true });
    const responses = [
      whole,
      ...eventsOf(text)
        .slice(0, -1)
        .flatMap((event) => JSON.parse(event).response ?? []),
    ];
    expect(responses.length).toBeGreaterThan(2);
    for (const response of responses) expect([response.max_output_tokens, response.user]).toEqual([null, undefined]);
    expect(
      (await caller.post('/responses', { model: MODEL, input: 'Hi', max_output_tokens: 16_384 })).max_output_tokens,
    ).toBe(16_384);
  });

  test('shows the usage of a stream only to a caller who asked, and charges it either way', async () => {
    const chunksOf = (answer) =>
      eventsOf(answer.text)
        .slice(0, -1)
        .map((event) => JSON.parse(event));
    const plain = await caller.complete(ownChat({ stream: true }));
    expect(chunksOf(plain).map(({ choices, usage }) => [choices.length, usage])).toEqual([
      [1, undefined],
      [1, undefined],
    ]);
    expect((await caller.jobOf(plain)).cost_usd).toBe('0.000045');
    const asked = await caller.complete(ownChat({ stream: true, stream_options: { include_usage: true } }));
    expect(chunksOf(asked).at(-1).usage).toEqual(own.usage);
  });

  test('is taken back from a server that refuses stream_options', async () => {
    own.knownFields = own.knownFields.filter((name) => name !== 'stream_options');
    expect(eventsOf((await caller.complete(ownChat({ stream: true }))).text).at(-1)).toBe('[DONE]');
  });

  test('takes a stream with a finish reason and no [DONE] as whole', async () => {
    own.sendsDone = false;
    const answer = await caller.complete(ownChat({ stream: true }));
    expect(eventsOf(answer.text).at(-1)).toBe('[DONE]');
    expect(await caller.jobOf(answer)).toMatchObject({ status: 'succeeded', cost_usd: '0.000045' });
  });

  test.each([
    ['tokens that only the total counts', { prompt_tokens: 100, completion_tokens: 10, total_tokens: 1110 }, '0.01545'],
    [
      'cached input',
      { prompt_tokens: 100, completion_tokens: 0, prompt_tokens_details: { cached_tokens: 90 } },
      '0.000057',
    ],
    [
      "cached input, by DeepSeek's name",
      { prompt_tokens: 100, completion_tokens: 0, prompt_cache_hit_tokens: 90 },
      '0.000057',
    ],
  ])('charges for %s', async (_name, usage, costUsd) => {
    own.usage = usage;
    expect((await caller.run(ownChat())).cost_usd).toBe(costUsd);
  });

  test.each([
    ['models', { models: ['openai/gpt-4o', MODEL], messages: chat().messages }, 'openai/gpt-4o'],
    ['prompt', { model: MODEL, prompt: 'Hello' }, MODEL],
  ])('needs no more of a body than OpenRouter does: only %s', async (_name, body, model) => {
    expect((await caller.complete(body)).body.model).toBe(model);
    expect((await caller.run(body)).result.model).toBe(model);
  });
});
