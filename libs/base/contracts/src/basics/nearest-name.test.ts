import { expect, test } from '@jest/globals';
import { nearestName } from './nearest-name.js';

const NAMES = ['general', 'openai/gpt-4o', 'openai/gpt-4o-mini', 'anthropic/claude-haiku-4.5'];

test.each([
  ['genral', 'general'],
  ['gneeral', 'general'],
  ['OpenAI/GPT-4o-mini ', 'openai/gpt-4o-mini'],
  ['opnai/gpt4o-mini', 'openai/gpt-4o-mini'],
  ['claude-hiaku-4-5', 'anthropic/claude-haiku-4.5'],
  ['openai/o3', undefined],
  ['nothing-like-it', undefined],
  ['', undefined],
  ['general'.padEnd(101), undefined],
])('%j is taken for %j', (given, meant) => {
  expect(nearestName(given, NAMES, () => true)).toBe(meant);
});

test('a name that may not be used is passed over', () => {
  expect(nearestName('model-aa', ['model-ab', 'model-bb'], (name) => name !== 'model-ab')).toBe('model-bb');
});
