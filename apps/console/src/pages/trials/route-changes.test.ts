import { expect, test } from '@jest/globals';
import type { Schemas } from '../../api';
import { answersCsv } from './answers-csv';
import { withoutProvider, withTenthFor } from './route-changes';

const routeWith = (rest: object): Schemas['Route'] => ({ models: ['a', 'z'], ...rest }) as Schemas['Route'];
const split = (weights: Record<string, number>): object => ({
  split: Object.entries(weights).map(([model, weight]) => ({ model, weight })),
});

test('a split gives the candidate a tenth, from the largest share, and never lowers a share', () => {
  expect(withTenthFor(routeWith({}), 'c')).toMatchObject(split({ a: 90, c: 10 }));
  expect(withTenthFor(routeWith(split({ a: 90, c: 0, b: 10 })), 'c')).toMatchObject(split({ a: 80, b: 10, c: 10 }));
  expect(withTenthFor(routeWith(split({ a: 1, c: 1 })), 'c')).toContain('or more');
  expect(withTenthFor(routeWith({}), 'a')).toContain('or more');
});

test('a provider is left out without loosening the rules', () => {
  expect(withoutProvider(routeWith({ provider: { only: ['x', 'y'], zdr: true } }), 'x')).toMatchObject({
    provider: { only: ['y'], ignore: ['x'], zdr: true },
  });
  expect(withoutProvider(routeWith({ provider: { only: ['x'] } }), 'x')).toContain('the only provider');
});

test('a downloaded answer is no formula', () => {
  const answers = [{ text: ' =1+"1"', error: null, agrees: false }];
  expect(answersCsv(['m'], [{ id: '1', custom_id: 'a', prompt: '@x', expected: '-1', answers }])).toContain(
    `"a","'@x","-1","' =1+""1""","no",""`,
  );
});
