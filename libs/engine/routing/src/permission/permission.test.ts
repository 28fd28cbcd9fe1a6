import { expect, test } from '@jest/globals';
import type { ModelList } from '../catalogue/model-list.js';
import { Permission } from './permission.js';

const OPUS = 'anthropic/claude-opus-5';
const catalogue = { find: (id) => (id === `${OPUS}-fast` ? { id } : undefined) } as ModelList;

test.each([
  [OPUS, { speed: 'fast' }, [OPUS], 'speed'],
  [OPUS, { speed: 'fast' }, [`${OPUS}-fast`], undefined],
  [OPUS, { speed: 'fast' }, ['anthropic/*'], undefined],
  [`${OPUS}:nitro`, { web_search_options: {} }, [OPUS], 'web_search_options'],
  ['perplexity/sonar', { web_search_options: {} }, ['perplexity/sonar'], undefined],
  ['openai/gpt-4o', { speed: 'fast' }, ['openai/gpt-4o'], undefined],
])('%s with %j under %j is refused for: %s', (model, fields, allowed, param) => {
  const permission = new Permission({ model, ...fields }, [allowed], catalogue);
  expect(permission.refusalOf(model, 'model')?.fault.param).toBe(param);
});
