import { loadSettings } from '@sluice/config';
import { expect, test } from '@jest/globals';
import { holdFor } from './hold.js';
import { readOffers } from './offers.js';
import { readPrices } from './rates.js';

const allowances = { ...loadSettings({}).pricing, headroom: 1 };

/** At a nano-dollar for each token in, and ten for each token out. */
function model(id = 'plain', pricing = {}, rest = {}) {
  const prices = readPrices({ prompt: '0.000000001', completion: '0.00000001', ...pricing });
  return {
    id,
    listedId: id,
    upstream: 'openrouter',
    prices,
    contextTokens: 1_000_000,
    maxOutputTokens: undefined,
    ...rest,
  };
}

/** The request's text is given as 250 bytes, which with the hidden tokens makes 1,000. */
function hold(fields, models = [model()], rest = {}) {
  const request = { model: 'plain', messages: [], max_tokens: 100, ...fields };
  const input = { endpoint: '/v1/chat/completions' as const, request, requestText: 'x'.repeat(250), models };
  const capRules = { defaultTokens: 16_384, mostTokens: Infinity, mayBeSent: true };
  return holdFor(
    { ...input, capRules, market: { find: () => undefined, offersOf: () => undefined, overrunOf: () => 0n }, ...rest },
    allowances,
  );
}

const SEARCH = 20_000 + 15_000_000;

test.each([
  ['a plain request', {}, undefined, 2000],
  ['three choices', { n: 3 }, undefined, 4000],
  ['the larger of two caps', { max_completion_tokens: 200 }, undefined, 3000],
  ['a reasoning budget above the cap', { reasoning: { max_tokens: 1000 } }, undefined, 12_000],
  ["Anthropic's least reasoning budget", { reasoning_effort: 'low' }, [model('anthropic/a')], 12_240],
  ['a dearer fallback', {}, [model(), model('dear', { completion: '0.0000001' })], 11_000],
  [
    'a tier that the prompt can reach',
    {},
    [model('a', { overrides: [{ min_prompt_tokens: 999, prompt: '0.000000002' }] })],
    3000,
  ],
  [
    'a tier that it cannot',
    {},
    [model('a', { overrides: [{ min_prompt_tokens: 1000, prompt: '0.000000002' }] })],
    2000,
  ],
  ['the priority tier', { service_tier: 'priority' }, undefined, 5000],
  [':nitro', {}, [model('a:nitro')], 5000],
  ['a tier that is not known', { service_tier: 'ultrafast' }, undefined, 5000],
  [
    'a search among tools, with three further steps',
    { tools: [{ type: 'tool_search_tool_regex_20251119' }] },
    undefined,
    8600,
  ],
  [':online', {}, [model('a:online')], 2000 + SEARCH],
  ['the web plugin', { plugins: [{ id: 'web' }] }, undefined, 2000 + SEARCH],
  ['an image', { messages: [{ content: [{ type: 'image_url', image_url: { url: '' } }] }] }, undefined, 52_000],
])('the hold for %s', (_name, fields, models, nanos) => {
  expect(hold(fields, models).amountNanos).toBe(BigInt(nanos));
});

test("with no cap, the default is sent, or the model's maximum if that is less", () => {
  expect(hold({ max_tokens: undefined }).addedCap?.tokens).toBe(16_384);
  expect(hold({ max_tokens: undefined }, [model('a', {}, { maxOutputTokens: 4096 })]).addedCap?.tokens).toBe(4096);
});

test('a plugin or tool of unknown cost is refused', () => {
  expect(() => hold({ plugins: [{ id: 'fusion' }] })).toThrow('cannot bound the cost of "fusion"');
  expect(() => hold({ tools: [{ type: 'openrouter:image_generation' }] })).toThrow('cannot bound');
});

test.each([
  { type: 'tool_search', execution: 'client' },
  { type: 'shell' },
  { type: 'shell', environment: { type: 'local' } },
  { type: 'apply_patch' },
  { type: 'openrouter:apply_patch' },
  { type: 'openrouter:bash' },
])('a tool that the caller runs adds nothing to the hold: %j', (tool) => {
  expect(hold({ tools: [tool] }).amountNanos).toBe(2000n);
});

test.each([
  { tools: [{ type: 'shell', environment: { type: 'container_auto' } }] },
  { tools: [{ type: 'openrouter:bash', parameters: { engine: 'openrouter' } }] },
  { input: [{ type: 'additional_tools', tools: [{ type: 'code_interpreter' }] }] },
])('a tool that runs in a paid container is refused: %j', (fields) => {
  expect(() => hold(fields)).toThrow('cannot bound the cost');
});

test("Anthropic's long-context beta doubles the hold of a prompt that needs it", () => {
  const models = [model('anthropic/claude-a', {}, { contextTokens: 200_000 })];
  const headers = '{"anthropic-beta":"other, context-1m-2025-08-07"}';
  const requestText = 'x'.repeat(299_250);
  const holds = [{ requestText }, { requestText, headers }, { headers }].map(
    (rest) => hold({}, models, rest).amountNanos,
  );
  expect(holds).toEqual([201_000n, 602_000n, 2000n]);
});

test('a cap of zero is held as no limit, and nothing is added to it', () => {
  const { amountNanos, addedCap } = hold({ max_tokens: 0 }, [model('a', {}, { maxOutputTokens: 4096 })]);
  expect([amountNanos, addedCap]).toEqual([41_960n, undefined]);
});

test("a cap of zero only warms Claude's cache, unless another model may answer", () => {
  const claude = model('anthropic/claude-a', {}, { maxOutputTokens: 4096 });
  const warm = (models) => hold({ max_tokens: 0 }, models, { endpoint: '/v1/messages' });
  expect(warm([claude]).terms).toEqual([{ name: 'input', nanos: 1000n, tokens: 1000 }]);
  expect(hold({ max_tokens: 0 }, [claude]).amountNanos).toBe(41_960n);
  for (const other of [{ id: 'acme/claude-distill' }, { upstream: 'anthropic' }])
    expect(warm([claude, { ...claude, ...other }]).amountNanos).toBeGreaterThanOrEqual(41_960n);
});

test.each([
  ['"ttl":"5m"', 1250n],
  ['"ttl":{"type":"number"}', 1250n],
  ['"ttl": "1h"', 2000n],
  ['"ttl":"12h"', 2500n],
  ['"ttl":"12\\u0068"', 2500n],
  ['"\\u0074tl":"12h"', 2500n],
])('the input of a request with %s', (member, nanos) => {
  const models = [model('a', { input_cache_write: '0.00000000125', input_cache_write_1h: '0.000000002' })];
  const marker = `{"cache_control":{${member}}}`;
  expect(hold(JSON.parse(marker), models, { requestText: marker.padEnd(250) }).terms[0].nanos).toBe(nanos);
});

test.each([
  ['a plain call', {}, {}, 1],
  ['a call that names the provider', { provider: { only: ['openai'] } }, {}, 1],
  ['a call sorted by speed', { provider: { sort: 'throughput' } }, {}, 1],
  ['flex, which may be served as standard', { service_tier: 'flex' }, {}, 1],
  ['priority', { service_tier: 'priority' }, {}, 2],
  ['priority by its other name', { service_tier: 'fast' }, {}, 2],
  ['fast speed', { speed: 'fast' }, {}, 2],
  ['a named offer', { provider: { order: ['openai/priority'] } }, {}, 2],
  [':nitro', {}, { id: 'a:nitro' }, 2],
  [':nitro with an order', { provider: { order: ['openai'] } }, { id: 'a:nitro' }, 1],
  [':nitro pinned to the standard tier', { service_tier: 'default' }, { id: 'a:nitro' }, 1],
  ['open weights', {}, { hasOpenWeights: true }, 2],
  ['open weights pinned to the standard tier', { service_tier: 'default' }, { hasOpenWeights: true }, 1],
  ['ultrafast', { service_tier: 'ultrafast' }, {}, 6],
  ['ultrafast by its offer', { provider: { only: ['openai/ultrafast'] } }, {}, 6],
])('among offers that state their tiers, %s is held for those that it can reach', (_name, fields, traits, factor) => {
  const offer = (tag, tier, times) => ({
    tag,
    service_tier: tier,
    pricing: { prompt: (times * 1e-9).toFixed(10), completion: (times * 1e-8).toFixed(10) },
  });
  const offers = readOffers([
    offer('openai', null, 1),
    offer('openai/flex', 'flex', 0.5),
    offer('openai/fast', 'priority', 2),
    offer('openai/ultrafast', 'ultrafast', 6),
  ]);
  const market = { find: () => undefined, offersOf: () => offers, overrunOf: () => 0n };
  const { amountNanos, maxRates } = hold(fields, [model('a', {}, traits)], { market });
  expect([amountNanos, maxRates.prompt]).toEqual([BigInt(2000 * factor), BigInt(factor) * 10n ** 15n]);
});

const PICTURE = `data:image/png;base64,${'A'.repeat(3_000_000)}`;

test.each([
  { type: 'image_url', image_url: PICTURE },
  { type: 'image_url', image_url: { url: PICTURE } },
  { type: 'input_image', image_url: PICTURE },
  { type: 'image', source: { type: 'base64', media_type: 'image/png', data: PICTURE.slice(22) } },
  { type: 'tool_result', content: [{ type: 'image', source: { type: 'url', url: PICTURE } }] },
  { type: 'computer_call_output', output: { type: 'computer_screenshot', image_url: PICTURE } },
  { type: 'code_interpreter_call', outputs: [{ type: 'image', url: PICTURE }] },
  { type: 'image_generation_call', result: PICTURE.slice(22) },
])('a picture of 3 MB is held as a picture: %#', (part) => {
  const messages = [{ role: 'user', content: [part] }];
  const { promptTokens } = hold({ messages }, undefined, { requestText: JSON.stringify(messages) });
  expect(Math.floor(promptTokens / 1000)).toBe(50);
});

test("what only looks like a picture, in a tool's arguments, is held as text", () => {
  const messages = [{ content: [{ type: 'tool_use', input: { type: 'image', data: 'x'.repeat(500_000) } }] }];
  expect(hold({ messages }, undefined, { requestText: JSON.stringify(messages) }).promptTokens).toBeGreaterThan(
    500_000,
  );
});

test('a model that takes no cap is held for all that it can write', () => {
  const uncappable = model('a', {}, { maxOutputTokens: 4096, parameters: ['tools'] });
  expect(hold({}, [uncappable]).amountNanos).toBe(41_960n);
});
