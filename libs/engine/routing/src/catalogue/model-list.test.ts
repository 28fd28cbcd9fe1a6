import { expect, test } from '@jest/globals';
import { ModelList } from './model-list.js';

const entries = [
  ['anthropic/claude-sonnet-4.5', 'anthropic/claude-4.5-sonnet-20250929'],
  ['anthropic/claude-sonnet-4.5:batch', 'anthropic/claude-4.5-sonnet-20250929'],
  ['anthropic/claude-opus-4', 'anthropic/claude-4-opus-20250522'],
  ['anthropic/claude-opus-5-fast', 'anthropic/claude-opus-5-fast-20260723'],
  ['anthropic/claude-opus-5', 'anthropic/claude-opus-5-20260723'],
  ['anthropic/claude-3-haiku', 'anthropic/claude-3-haiku'],
  ['openai/gpt-4.1', 'openai/gpt-4.1-2025-04-14'],
  ['openai/gpt-5.5', 'openai/gpt-5.5-20260423'],
  ['qwen/big:free', 'qwen/big-20260812'],
  ['qwen/big', 'qwen/big-20260812'],
].map(([id, slug]) => ({ id, canonical_slug: slug, pricing: { prompt: '0', completion: '0' } }));
test('without a key for OpenRouter, its catalogue only lends its prices', () => {
  const catalogue = [{ id: 'openai/a', pricing: { prompt: '0.000001', completion: '0.000002' } }];
  const others = new Map([['own', { formats: ['chat'], models: { a: { price_like: 'openai/a' } } }]]);
  const list = new ModelList(catalogue, others as never, true, false);
  expect([[...list.entries.keys()], list.find('openai/a')]).toEqual([['own/a'], undefined]);
  expect(list.entries.get('own/a').pricing).toEqual(catalogue[0].pricing);
});

const { find } = new ModelList(entries, new Map(), true);

test.each([
  ['anthropic/claude-sonnet-4-5', 'anthropic/claude-sonnet-4.5'],
  ['claude-sonnet-4-5-20250929', 'anthropic/claude-sonnet-4.5'],
  ['claude-sonnet-4.5', 'anthropic/claude-sonnet-4.5'],
  ['claude-sonnet-4-5[1m]', 'anthropic/claude-sonnet-4.5'],
  ['anthropic/claude-4.5-sonnet-20250929', 'anthropic/claude-sonnet-4.5'],
  ['claude-sonnet-4-5:online', 'anthropic/claude-sonnet-4.5:online'],
  ['claude-opus-4-20250514', 'anthropic/claude-opus-4'],
  ['claude-opus-4-0', 'anthropic/claude-opus-4'],
  ['claude-opus-5', 'anthropic/claude-opus-5'],
  ['anthropic/claude-opus-5-fast-20260723', 'anthropic/claude-opus-5-fast'],
  ['claude-3-haiku-20240307', 'anthropic/claude-3-haiku'],
  ['gpt-4.1-2025-04-14', 'openai/gpt-4.1'],
  ['gpt-5.5-2026-04-23', 'openai/gpt-5.5'],
  ['qwen/big-20260812', 'qwen/big'],
  ['qwen/big-20260812:free', 'qwen/big:free'],
  ['qwen/big-20260812:nitro', 'qwen/big:nitro'],
])('%s means %s', (name, id) => expect(find(name)?.id).toBe(id));

test.each(['claude-opus-4-9', 'gpt-4.1-2024-01-01', 'big', 'anthropic/claude-sonnet-4.5:batch', 'claude-opus-5:free'])(
  '%s names no model',
  (name) => expect(find(name)).toBeUndefined(),
);

test('a price of its own for the prompt also stands for cached input', () => {
  const catalogue = [{ id: 'openai/a', pricing: { prompt: '0.002', completion: '0.002', input_cache_read: '0.001' } }];
  const others = new Map([['own', { formats: ['chat'], models: { a: { price_like: 'openai/a', prompt: 0 } } }]]);
  expect(new ModelList(catalogue, others as never, true).find('own/a').prices.base.input_cache_read).toBeUndefined();
});
