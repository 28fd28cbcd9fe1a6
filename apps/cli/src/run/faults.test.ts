import { expect, test } from '@jest/globals';
import { describeFaults } from './faults.js';

test('equal faults are told once, and a document by its name', () => {
  const faults = ['No model.', 'file-1 is bad.', 'No model.'].map((message, at) => ({
    code: 'bad',
    param: null,
    line: at + 2,
    message,
  }));
  expect(describeFaults('in', faults, (message) => message.replace('file-1', 'a.txt'))).toEqual([
    'in, line 2 and 1 more: No model.',
    'in: a.txt is bad.',
  ]);
});
