import { expect, test } from '@jest/globals';
import { usd } from './format.js';

test('amounts from a sliver of a cent to tens of thousands read well', () => {
  const amounts = ['0.00', '0.00004', '0.0000079', '0.0567', '0.10', '12.345', '9999.99', '40000.49'];
  expect(amounts.map(usd)).toEqual([
    '$0.00',
    '$0.00004',
    '$0.0000079',
    '$0.057',
    '$0.10',
    '$12.35',
    '$9,999.99',
    '$40,000',
  ]);
});
