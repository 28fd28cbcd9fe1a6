import { expect, test } from '@jest/globals';
import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { chat, Client, nanos, parseLines } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { conformancePath, describeNeeding } from '../../support/needs.js';
import { startRealSimulator, useRealCatalogue } from '../../support/real-catalogue.js';
import { costlyRequest } from './costly-requests.js';

const OPUS = 'anthropic/claude-opus-5';
const SEARCH = { type: 'openrouter:web_search' };
const TIERED = /^(openai\/(gpt-[45]|o\d)|google\/gemini-2)[^:]*$/;
const read = (name) => readFileSync(conformancePath(name), 'utf8');

async function eachOf<Item>(items: Item[], work: (item: Item) => Promise<unknown>) {
  const waiting = items.values();
  await Promise.all(
    times(16, async () => {
      for (const item of waiting) await work(item);
    }),
  );
}

describeNeeding(['conformance'], 'Holds on the real catalogue', () => {
  const config = "pricing: { model_fees_usd: { google/lyria-3-clip-preview: '0.08', '@preset/known': '0.20' } }";
  const stack = useRealCatalogue({ config }, {}, TIERED);
  const explain = async (body, endpoint = undefined) => (await stack.caller()).post('/explain', { body, endpoint });

  test('no charge exceeds its hold, on any model, when the upstream bills the most that it may', async () => {
    stack.simulator.settings.billsMost = true;
    const caller = await stack.caller({ limitUsd: '1000000' });
    const ids = JSON.parse(read('openrouter-models.json')).data.map(({ id }) => id);
    const callable = ids.filter((id) => !id.endsWith(':batch'));
    const requests = callable.flatMap((id, index) =>
      fc.sample(fc.noBias(costlyRequest(id, callable)), { seed: 16 + index, numRuns: 4 }),
    );
    const answered = new Set();
    const overruns = [];
    const tiers = new Set();
    await eachOf(requests, async ({ path, body }) => {
      const answer = await caller.send('POST', path, body);
      if (answer.status !== 200) return expect([400, 404]).toContain(answer.status);
      answered.add(answer.body.model);
      tiers.add(answer.body.service_tier);
      const [attempt] = (await caller.jobOf(answer)).attempts;
      if (attempt.overrun) overruns.push([attempt.cost_usd, attempt.hold_usd, JSON.stringify(body).slice(0, 600)]);
    });
    expect(overruns.slice(0, 5)).toEqual([]);
    expect(answered.size).toBeGreaterThan(0.9 * callable.length);
    expect([...tiers]).toEqual(expect.arrayContaining(['priority', 'ultrafast']));
    await stack.ledgerMatchesBill();
  }, 240_000);

  test('no call is held at a tier that it cannot reach', async () => {
    // The dearest offer that the simulator lets a request reach then serves it, and says which tier that is.
    stack.simulator.settings.billsMost = true;
    const caller = await stack.caller();
    const model = 'openai/gpt-4-turbo';
    const requests = fc.record({
      model: fc.constantFrom(model, `${model}:nitro`, `${model}:floor`),
      service_tier: fc.constantFrom(undefined, 'auto', 'default', 'flex', 'priority', 'fast', 'ultrafast'),
      provider: fc.constantFrom(
        undefined,
        { sort: 'throughput' },
        ...['openai', 'openai/fast', 'openai/priority', 'openai/ultrafast'].flatMap((slug) => [
          { only: [slug] },
          { order: [slug] },
        ]),
      ),
    });
    const direct = await startRealSimulator({ billsMost: true }, TIERED);
    try {
      await eachOf(fc.sample(requests, { seed: 29, numRuns: 200 }), async (fields) => {
        const body = chat('Hi', fields);
        const tier = (await new Client(() => direct.baseUrl, 'key', '').post('/chat/completions', body)).service_tier;
        const { changes } = await caller.post('/explain', { body });
        const through = await caller.post('/chat/completions', body);
        const promptUsd = { priority: '20', ultrafast: '60' }[tier] ?? '10';
        expect([fields, through.service_tier, changes.provider.max_price.prompt]).toEqual([fields, tier, promptUsd]);
      });
    } finally {
      await direct.stop();
    }
  });

  test("a request that only warms Claude's cache holds nothing for output", async () => {
    const caller = await stack.caller({ limitUsd: '0.05' });
    const answer = await caller.send('POST', '/messages', chat('Hi', { model: OPUS, max_tokens: 0 }));
    expect([answer.status, answer.body.usage?.output_tokens]).toEqual([200, 0]);
  });

  test('no recorded offer is shut out', async () => {
    const caller = await stack.caller({ limitUsd: '100' });
    const shutOut = [];
    const offers = parseLines(read('openrouter-offers.jsonl'));
    await eachOf(offers, async ({ model, tag, prompt, completion }) => {
      const body = chat('Hi', { model, max_tokens: undefined, provider: { only: [tag] } });
      const answer = await caller.complete(body);
      // Unasked for, it must be within the price limit too, or it could never take a share of the calls.
      const { max_price: limit } = (await caller.post('/explain', { body: chat('Hi', { model }) })).changes.provider;
      const isWithin = limit.prompt * (1 + 1e-9) >= prompt * 1e6 && limit.completion * (1 + 1e-9) >= completion * 1e6;
      if (answer.status !== 200 || !isWithin) shutOut.push([model, tag, answer.text.slice(0, 200)]);
    });
    expect([offers.length, shutOut]).toEqual([221, []]);
  });

  test('naming a cheap provider, or a low price, makes a smaller hold', async () => {
    const holdWith = async (provider) =>
      nanos((await explain(chat('Hi', { model: 'openai/gpt-oss-120b', provider }))).hold_usd);
    const open = await holdWith(undefined);
    expect(await holdWith({ only: ['Groq'] })).toBeLessThan(open * 0.6);
    expect(await holdWith({ max_price: { prompt: 0.05 } })).toBeLessThan(open * 0.3);
    expect(await holdWith({ max_price: { prompt: 99, completion: 99 } })).toBeLessThan(open * 1.1);
  });

  test("the manual's example holds what it says", async () => {
    const memo = (text) => chat(text, { model: OPUS, max_tokens: 2000 });
    expect((await explain(memo('x'.repeat(4000 - JSON.stringify(memo('')).length)))).hold_terms).toEqual([
      { name: 'input', tokens: 4750, usd: '0.03265625' },
      { name: 'output', tokens: 2000, usd: '0.055' },
    ]);
  });

  test("a caller's cap binds a model that knows it only by its newer name", async () => {
    const isNewerOnly = ({ id, supported_parameters: names }) =>
      !id.includes(':') && names.includes('max_completion_tokens') && !names.includes('max_tokens');
    const { id: model } = JSON.parse(read('openrouter-models.json')).data.find(isNewerOnly);
    const { usage } = await (await stack.caller()).post('/chat/completions', chat('Hi', { model, max_tokens: 3 }));
    expect(usage.completion_tokens).toBe(3);
  });

  test('fast speed is answered by the sibling that costs six times as much', async () => {
    const body = chat('Hi', { model: 'anthropic/claude-opus-4.7', speed: 'fast' });
    expect((await (await stack.caller()).post('/messages', body)).model).toBe('anthropic/claude-opus-4.7-fast');
  });

  test.each([
    ['web search', '/chat/completions', chat('Hi', { tools: [SEARCH] })],
    [
      'a stop condition that would never be met',
      '/responses',
      {
        input: 'Hi',
        tools: [SEARCH],
        max_tool_calls: 1,
        stop_server_tools_when: [{ type: 'has_tool_call', tool_name: 'none' }],
      },
    ],
    [
      'a tool inside an input item',
      '/responses',
      { input: [{ type: 'additional_tools', role: 'user', tools: [SEARCH] }] },
    ],
    ["xAI's reasoning", '/chat/completions', chat('Hi', { model: 'x-ai/grok-4.3' })],
    ['a song with an allowance', '/chat/completions', chat('Hi', { model: 'google/lyria-3-clip-preview' })],
    ['a preset with an allowance', '/chat/completions', chat('Hi', { preset: '@preset/known' })],
  ])('%s stays within a limit that is spent to the end', async (_name, path, fields) => {
    stack.simulator.settings.billsMost = true;
    const caller = await stack.caller({ limitUsd: '1.50' });
    const body = { model: 'anthropic/claude-haiku-4.5', max_output_tokens: 100, ...fields };
    const statuses = await Promise.all(times(60, async () => (await caller.send('POST', path, body)).status));
    expect(new Set(statuses)).toEqual(new Set([200, 402]));
    expect(Number((await caller.get('/budget')).data[0].spent_usd)).toBeLessThanOrEqual(1.5);
  });

  test.each([
    [{ preset: '@preset/other' }, 'unbounded_cost'],
    [{ model: 'perplexity/sonar-deep-research' }, 'unbounded_cost'],
    [{ model: 'panel' }, 'unbounded_cost'],
    [{ model: 'google/lyria-3-pro-preview' }, 'model_not_priced'],
    [{ models: ['google/lyria-3-pro-preview'] }, 'model_not_priced'],
  ])('%j is refused without an allowance under a hard budget, and else answered and charged', async (fields, code) => {
    await stack.admin.put('/routes/panel', {
      models: ['openrouter/fusion'],
      max_price: { prompt: '1', completion: '2' },
    });
    expect((await (await stack.caller({ limitUsd: '100' })).complete(chat('Hi', fields))).body.error).toMatchObject({
      code,
      message: expect.stringContaining('pricing.model_fees_usd'),
    });
    stack.simulator.settings.billsMost = true;
    expect(await (await stack.caller()).run(chat('Hi', fields))).toMatchObject({ status: 'succeeded' });
    await stack.ledgerMatchesBill();
  });

  test('an agent with search on offer holds a fraction of $20', async () => {
    const codex = {
      model: 'openai/gpt-5.5',
      instructions: 'x'.repeat(45_000),
      input: 'Hi',
      tools: [{ type: 'web_search' }],
    };
    expect(Number((await explain(codex, '/v1/responses')).hold_usd)).toBeLessThan(4);
    const greeting = chat('Hi', {
      model: OPUS,
      max_tokens: undefined,
      tools: [{ ...SEARCH, parameters: { max_uses: 8 } }],
    });
    const { hold_usd: hold, hold_terms: terms, changes } = await explain(greeting);
    expect(Number(hold)).toBeLessThan(4.5);
    expect(terms.map(({ name }) => name)).toEqual(['input', 'output', 'server_tools']);
    expect(terms.reduce((sum, { usd }) => sum + nanos(usd), 0)).toBe(nanos(hold));
    expect(changes.stop_server_tools_when).toEqual([
      { type: 'step_count_is', step_count: 8 },
      { type: 'max_cost', max_cost_in_dollars: 0.5 },
    ]);
  });
});
