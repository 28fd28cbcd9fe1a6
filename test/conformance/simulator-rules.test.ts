import { afterAll, beforeAll, expect, test } from '@jest/globals';
import type { Simulator } from '@sluice/simulator';
import { chat, Client, MODEL } from '../support/client.js';
import { PLAIN_REQUESTS } from '../support/inputs/plain-requests.js';
import { describeNeeding } from '../support/needs.js';
import { startRealSimulator } from '../support/real-catalogue.js';

const OSS = 'openai/gpt-oss-120b';
const CLAUDE = 'anthropic/claude-sonnet-4.5';

describeNeeding(['conformance'], 'The simulator is as strict as OpenRouter', () => {
  let simulator: Simulator;
  const as = (key: string) => new Client(() => simulator.baseUrl, key, '');
  const send = (path: string, fields: object, headers = {}) =>
    as('key').send('POST', path, { ...PLAIN_REQUESTS[path], ...fields }, { headers });
  const complete = (fields: object, headers = {}) => send('/chat/completions', fields, headers);
  beforeAll(async () => void (simulator = await startRealSimulator()));
  afterAll(() => simulator.stop());

  const long = chat('word'.repeat(7000), { model: 'openai/gpt-4' });
  test.each([
    ['a cap that does not fit beside the prompt', { ...long, max_tokens: 2000 }, 400, /maximum context length is 8191/],
    ['a cap above what the model writes', { max_tokens: 20_000 }, 400, /16384/],
    [
      'a cap within a reasoning budget',
      { model: CLAUDE, max_tokens: 2000, reasoning: { max_tokens: 2000 } },
      400,
      /greater/,
    ],
    ['an unknown model', { model: 'no/such' }, 400, /not a valid model ID/],
    ['four fallbacks', { models: [MODEL, MODEL, MODEL, MODEL] }, 400, /models/],
    ['a batch variant', { model: 'anthropic/claude-opus-5:batch' }, 404, /Batch API/],
    ['a provider that lacks the model', { provider: { only: ['groq'] } }, 404, /No allowed providers/],
    [
      'a price that nobody offers',
      { model: OSS, provider: { only: ['groq'], max_price: { prompt: 0.1 } } },
      404,
      /max price/,
    ],
    ['a required parameter that nobody takes', { top_a: 1, provider: { require_parameters: true } }, 404, /parameters/],
    [
      'zero retention at a provider that retains',
      { model: 'anthropic/claude-opus-5', provider: { only: ['anthropic'], zdr: true } },
      404,
      /data policy/,
    ],
  ])('refuses %s', async (_name, fields, status, words) => {
    expect(await complete(fields)).toMatchObject({ status, text: expect.stringMatching(words) });
  });

  test.each([
    ['a prompt that fits with no cap', { ...long, max_tokens: undefined }, 'openai/gpt-4'],
    ['only fallbacks', { model: undefined, models: [OSS] }, OSS],
    ['only a prompt', { messages: undefined, prompt: 'Hello' }, MODEL],
    ['a fallback with more room', { ...long, max_tokens: 2000, models: [MODEL] }, MODEL],
    ['a dated slug', { model: 'gpt-4.1-2025-04-14' }, 'openai/gpt-4.1'],
    ["Anthropic's own name", { model: 'claude-haiku-4-5-20251001' }, 'anthropic/claude-haiku-4.5'],
  ])('answers %s', async (_name, fields, model) => {
    expect(await complete(fields)).toMatchObject({ status: 200, body: { model } });
  });

  test('bills each provider at the prices that it lists', async () => {
    const { endpoints } = (await as('key').get(`/models/${OSS}/endpoints`)).data;
    expect(new Set(endpoints.map(({ pricing }) => pricing.prompt)).size).toBeGreaterThan(3);
    for (const { tag, pricing, provider_name: name } of endpoints) {
      const { provider, usage } = (await complete({ model: OSS, provider: { only: [tag] } })).body;
      expect(provider).toBe(name);
      expect(usage.cost).toBeCloseTo(
        usage.prompt_tokens * pricing.prompt + usage.completion_tokens * pricing.completion,
        8,
      );
    }
  });

  test('keeps no responses, and repeats the fields of a request for one', async () => {
    expect((await send('/responses', { store: true })).status).toBe(400);
    expect((await send('/responses', { previous_response_id: 'resp_1' })).status).toBe(400);
    expect((await send('/responses', { top_p: 0.5 })).body).toMatchObject({ top_p: 0.5, max_output_tokens: null });
    expect((await send('/responses', { max_output_tokens: 99 })).body.max_output_tokens).toBe(99);
  });

  test('a beta needs its header', async () => {
    const fields = { context_management: { edits: [] } };
    expect((await send('/messages', fields)).status).toBe(400);
    expect((await send('/messages', fields, { 'anthropic-beta': 'context-management-2025-06-27' })).status).toBe(200);

    const strict = { model: CLAUDE, tools: [{ type: 'function', function: { name: 'run', strict: true } }] };
    const argumentsWith = async (headers) =>
      (await complete(strict, headers)).body.choices[0].message.tool_calls[0].function.arguments;
    expect(await argumentsWith({ 'x-anthropic-beta': 'structured-outputs-2025-11-13' })).toBe('{}');
    expect(await argumentsWith({})).not.toBe('{}');
  });

  test('each key has its own usage and limit', async () => {
    const { cost } = (await as('one').post('/chat/completions', chat())).usage;
    simulator.settings.keyLimitsUsd = { one: 2 * cost };
    expect((await as('one').get('/key')).data).toMatchObject({
      usage: cost,
      usage_monthly: cost,
      limit: 2 * cost,
      limit_remaining: cost,
    });
    expect((await as('two').get('/key')).data).toMatchObject({
      usage: 0,
      usage_daily: 0,
      limit: null,
      limit_remaining: null,
    });
    await as('one').post('/chat/completions', chat());
    expect((await as('one').send('POST', '/chat/completions', chat())).status).toBe(402);
  });
});
