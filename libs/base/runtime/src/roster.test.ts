import { expect, test } from '@jest/globals';
import { Roster } from './roster.js';

test('taking something off twice does not take off what has its place now', () => {
  const roster = new Roster<string>();
  const [takeOffFirst] = [roster.add('first'), roster.add('second')];
  takeOffFirst();
  expect([roster.size, roster.all]).toEqual([1, ['second']]);
  roster.add('third');
  takeOffFirst();
  expect([roster.size, roster.all]).toEqual([2, ['third', 'second']]);
});
