import { expect, test } from '@jest/globals';
import { yieldIfLarge } from './waiting.js';

test('other work gets a whole turn between two passes over a large text, and a small one waits for nothing', async () => {
  const turns = [];
  setImmediate(() => {
    turns.push('this');
    setImmediate(() => turns.push('next'));
  });
  await yieldIfLarge('a'.repeat(200_000));
  expect(turns).toEqual([]);
  await yieldIfLarge('a'.repeat(2_000_000));
  expect(turns).toEqual(['this', 'next']);
});
