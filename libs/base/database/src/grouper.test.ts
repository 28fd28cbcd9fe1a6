import { expect, test } from '@jest/globals';
import { Grouper } from './grouper.js';

test('items that arrive while a group is in flight form the next one', async () => {
  const groups = [];
  const started = Promise.withResolvers();
  const finish = Promise.withResolvers();
  const commit = new Grouper(async (items: number[]) => {
    started.resolve(groups.push(items));
    await finish.promise;
    return items.map((item) => item * 10);
  });
  const first = commit.submit(1);
  await started.promise;
  const rest = [2, 3, 4].map((item) => commit.submit(item));
  finish.resolve(null);
  expect(await Promise.all([first, ...rest])).toEqual([10, 20, 30, 40]);
  expect(groups).toEqual([[1], [2, 3, 4]]);
});

test('a bad item fails alone', async () => {
  const commit = new Grouper(async (items: number[]) => {
    if (items.includes(3)) throw new Error('Bad');
    return items;
  });
  const outcomes = await Promise.all([1, 2, 3, 4, 5].map((item) => commit.submit(item).catch(() => 'failed')));
  expect(outcomes).toEqual([1, 2, 'failed', 4, 5]);
});
