import { expect, test } from '@jest/globals';
import { describeReuse } from './estimate.js';

test('a sample promises only the answers that a batch can take', () => {
  const sample = {
    requests: 2,
    failed: 0,
    cut_off: 0,
    cost_usd: '1',
    longest_answer_tokens: 5,
    suggested_max_tokens: 10,
  };
  expect(describeReuse(sample, true)).toMatch(/not paid for again. With another --max-tokens, they are/);
  expect(describeReuse({ ...sample, failed: 2 }, true)).toMatch(/^Every request of the sample failed/);
});
