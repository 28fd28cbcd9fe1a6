import { createOpenAI } from '@ai-sdk/openai';
import Anthropic from '@anthropic-ai/sdk';
import { afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { ChatOpenAI } from '@langchain/openai';
import { jsonSchema, stepCountIs, streamText } from 'ai';
import { eventsOf, MODEL, nanos } from '../support/client.js';
import { useStack } from '../support/use-stack.js';

const CITY = { type: 'object' as const, properties: { city: { type: 'string' as const } }, required: ['city'] };
const ASK = [{ role: 'user' as const, content: 'Weather?' }];
const REQUESTS = {
  responses: { model: MODEL, input: 'Hello', max_output_tokens: 100 },
  messages: { model: MODEL, messages: ASK, max_tokens: 100 },
  rerank: { model: 'cohere/rerank-v3.5', query: 'moon', documents: ['Bread rises.', { text: 'The moon pulls.' }] },
};

describe('Responses, Messages and Rerank', () => {
  const stack = useStack('embedded');
  const anthropicOf = ({ key }) => new Anthropic({ baseURL: stack.url, apiKey: key, authToken: null });
  beforeAll(() => stack.admin.put('/routes/cached', { models: [MODEL], cache_ttl_seconds: 60 }));
  afterEach(() => stack.ledgerMatchesBill());

  test.each(Object.entries(REQUESTS))(
    '/v1/%s runs as a call, a job and a batch line, within its budget',
    async (name, body) => {
      const caller = await stack.caller({ limitUsd: '1' });
      const endpoint = `/v1/${name}`;
      const answer = await caller.send('POST', `/${name}`, body);
      const job = await caller.run(body, { endpoint });
      const batch = await caller.batchEnded(
        await caller.startBatch(JSON.stringify({ custom_id: 'a', url: endpoint, body }), { endpoint }),
      );
      const [line] = await caller.linesOf(batch.output_file_id);
      const costs = [answer.body, job.result, line.response.body].map(({ usage }) => Math.round(usage.cost * 1e9));
      expect([answer.headers.get('x-sluice-cost-usd'), job.cost_usd, batch.cost_usd].map(nanos)).toEqual(costs);
      expect(job.attempts).toMatchObject([{ overrun: false, unconfirmed: false }]);

      const poor = await stack.caller({ limitUsd: '0.000001' });
      expect(await poor.send('POST', `/${name}`, body)).toMatchObject({
        status: 402,
        body: { error: { code: 'budget_exceeded' } },
      });
    },
  );

  test("Anthropic's client streams a tool call with x-api-key, and gets the same from the cache", async () => {
    const caller = await stack.caller();
    const client = anthropicOf(caller);
    const request = {
      model: 'cached',
      max_tokens: 100,
      messages: ASK,
      tools: [{ name: 'weather', input_schema: CITY }],
    };
    const first = await client.messages.stream(request).finalMessage();
    expect(first).toMatchObject({
      stop_reason: 'tool_use',
      content: [{ name: 'weather', input: { city: 'simulated' } }],
    });
    for (const again of [await client.messages.stream(request).finalMessage(), await client.messages.create(request)]) {
      expect(again).toMatchObject({
        id: first.id,
        content: first.content,
        usage: { output_tokens: first.usage.output_tokens },
      });
    }
    const result = { type: 'tool_result' as const, tool_use_id: first.content[0]['id'], content: 'Sunny' };
    const messages = [
      ...ASK,
      { role: 'assistant' as const, content: first.content },
      { role: 'user' as const, content: [result] },
    ];
    expect(await client.messages.stream({ ...request, messages }).finalText()).toContain('simulated answer');
    await expect(anthropicOf({ key: 'wrong' }).messages.create(request)).rejects.toMatchObject({
      status: 401,
      error: { type: 'error', error: { type: 'authentication_error' } },
    });
  });

  test.each(['chat', 'responses'])("Vercel's AI SDK completes a streamed tool call through %s", async (api) => {
    const { key } = await stack.caller();
    const weather = { inputSchema: jsonSchema(CITY), execute: async ({ city }) => `Sunny in ${city}` };
    const model = createOpenAI({ baseURL: `${stack.url}/v1`, apiKey: key })[api](MODEL);
    const steps = await streamText({ model, prompt: 'Weather?', tools: { weather }, stopWhen: stepCountIs(2) }).steps;
    expect(steps[0].toolResults).toMatchObject([{ toolName: 'weather', output: 'Sunny in simulated' }]);
    expect(steps[1].text).toContain('simulated answer');
  });

  test("Vercel's AI SDK continues a conversation by referring to stored items", async () => {
    const { key } = await stack.caller();
    const model = createOpenAI({ baseURL: `${stack.url}/v1`, apiKey: key }).responses(MODEL);
    const first = streamText({ model, prompt: 'One' });
    const messages = [
      { role: 'user' as const, content: 'One' },
      ...(await first.response).messages,
      { role: 'user' as const, content: 'Two' },
    ];
    const calls = stack.watchCalls();
    expect(await streamText({ model, messages }).text).toContain('You said: Two');
    expect(calls[0].body.input[1]).toMatchObject({
      type: 'message',
      id: expect.any(String),
      content: [{ text: await first.text }],
    });
  });

  test.each([false, true])('LangChain streams a tool call, with useResponsesApi %s', async (useResponsesApi) => {
    const { key } = await stack.caller();
    const model = new ChatOpenAI({
      model: MODEL,
      apiKey: key,
      useResponsesApi,
      configuration: { baseURL: `${stack.url}/v1` },
    });
    const stream = await model
      .bindTools([{ type: 'function', function: { name: 'weather', parameters: CITY } }])
      .stream('Weather?');
    const chunks = await Array.fromAsync(stream);
    expect(chunks.length).toBeGreaterThan(3);
    expect(chunks.reduce((all, chunk) => all.concat(chunk)).tool_calls).toMatchObject([
      { name: 'weather', args: { city: 'simulated' } },
    ]);
  });

  test.each([[{}], [{ tools: [{ type: 'function', name: 'weather', parameters: CITY, strict: false }] }]])(
    "OpenAI's client streams a response, live and from the cache: %j",
    async (rest: object) => {
      const { openai } = await stack.caller();
      const ask = () => openai.responses.stream({ model: 'cached', input: 'Hello', ...rest }).finalResponse();
      const [live, cached] = [await ask(), await ask()];
      expect(live.output).toHaveLength(1);
      expect(cached).toEqual(live);
    },
  );

  describe.each(['responses', 'messages'])('a stream of /v1/%s', (name) => {
    const read = (caller) =>
      name === 'messages'
        ? anthropicOf(caller).messages.stream(REQUESTS.messages).finalMessage()
        : caller.openai.responses.stream(REQUESTS.responses).finalResponse();
    /** The upstream's own `response.failed` is passed on, and OpenAI's client returns that without throwing. */
    const failureOf = (caller) =>
      read(caller).then(
        ({ error }) => error,
        (thrown) => thrown,
      );

    test.each(['error_in_200', 'empty'] as const)('is retried unseen after %s', async (kind) => {
      const caller = await stack.caller();
      stack.simulator.faults.add({ kind });
      const answer = await caller.send('POST', `/${name}`, { ...REQUESTS[name], stream: true });
      expect(eventsOf(answer.text).filter((event) => /"(response.created|message_start)"/.test(event))).toHaveLength(1);
      expect(await caller.jobOf(answer)).toMatchObject({
        status: 'succeeded',
        attempts: [{ error: { status: 502 } }, { error: null }],
      });
    });

    test.each(['no_done', 'cut', 'error_in_choice'] as const)(
      'tells its client of the failure after %s, and is charged what was billed',
      async (kind) => {
        const caller = await stack.caller();
        stack.simulator.faults.add({ kind });
        expect((await failureOf(caller)).message).toMatch(/stream ended|was lost|Simulated failure/);
        expect((await caller.get('/jobs')).data).toMatchObject([{ status: 'failed' }]);
      },
    );

    test("is not retried after a named error that is the request's fault", async () => {
      stack.simulator.faults.add({ kind: 'error_in_200', status: 400 });
      expect(await failureOf(await stack.caller())).toMatchObject(
        name === 'messages' ? { status: 400 } : { code: 'invalid_prompt' },
      );
    });
  });

  test('each endpoint gets its own output cap, and its media and fallbacks are held', async () => {
    await stack.admin.put('/routes/capped', {
      models: [MODEL],
      defaults: { max_tokens: 50 },
      caps: { max_tokens: 70 },
    });
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    await caller.post('/responses', { model: 'capped', input: 'Hi' });
    await caller.post('/responses', { model: 'capped', input: 'Hi', max_output_tokens: 5000 });
    await caller.post('/messages', { model: MODEL, messages: ASK, fallbacks: [{ model: 'gpt-4o' }] });
    expect(calls.map(({ body }) => [body.max_output_tokens, body.max_tokens, body.models, body.fallbacks])).toEqual([
      [50, undefined, undefined, undefined],
      [70, undefined, undefined, undefined],
      [undefined, 16_384, ['openai/gpt-4o'], undefined],
    ]);
    const holdOf = async (name, rest) =>
      nanos(
        (await caller.post('/explain', { endpoint: `/v1/${name}`, body: { ...REQUESTS[name], ...rest } })).hold_usd,
      );
    const image = { type: 'image', source: { type: 'url', url: 'https://example.com/a.png' } };
    const withImages = [
      await holdOf('messages', { messages: [{ role: 'user', content: [{ type: 'tool_result', content: [image] }] }] }),
      await holdOf('responses', {
        input: [{ type: 'function_call_output', output: [{ type: 'input_image', image_url: 'x' }] }],
      }),
    ];
    for (const holdNanos of withImages) expect(holdNanos).toBeGreaterThan(50_000 * 150);
    expect(await holdOf('rerank', { documents: Array(101).fill('a') })).toBe(2 * 2_500_000);
  });

  test.each([
    ['responses', { conversation: 'conv_1' }, 'conversation'],
    ['responses', { tools: [{ type: 'code_interpreter' }] }, 'tools'],
    ['rerank', { documents: [] }, 'documents'],
    ['rerank', { stream: true }, 'stream'],
  ])('/v1/%s refuses %j', async (name, rest, param) => {
    const answer = await (await stack.caller()).send('POST', `/${name}`, { ...REQUESTS[name], ...rest });
    expect([answer.status, answer.body.error.param]).toEqual([400, param]);
  });
});
