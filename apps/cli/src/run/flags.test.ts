import { expect, test } from '@jest/globals';
import { DateTime } from 'luxon';
import { deadline, parameter } from './flags.js';

// The clocks go forward in the night that follows.
const EVENING = DateTime.fromISO('2027-03-27T18:00', { zone: 'Europe/Berlin' });

test.each([
  ['19:30', '2027-03-27T19:30+01:00'],
  ['7:00', '2027-03-28T07:00+02:00'],
  ['18:00', '2027-03-28T18:00+02:00'],
  ['2027-03-31 07:00', '2027-03-31T07:00+02:00'],
  ['2027-03-31T07:00Z', '2027-03-31T07:00Z'],
])('--by %s means %s', (text, time) => {
  expect(deadline(text, EVENING)).toBe(Date.parse(time) / 1000);
});

test.each(['7', '25:00', '2027-03-31', '2027-02-30 07:00', 'soon'])('--by %s is refused', (text) => {
  expect(() => deadline(text, EVENING)).toThrow('such as 07:00');
});

test('a parameter is JSON or a text, and never JSON with a slip in it', () => {
  const given = ['temperature=0', 'verbosity=low', 'stop=["a=b"]'];
  expect(given.reduce((all, one) => parameter(one, all), {})).toEqual({
    temperature: 0,
    verbosity: 'low',
    stop: ['a=b'],
  });
  expect(() => parameter('reasoning={effort:low}')).toThrow('not valid JSON');
  expect(() => parameter('seed=12345678901234567890')).toThrow('lose digits');
  expect(() => parameter('temperature=0,2')).toThrow('must be a number');
  expect(() => parameter('temperature')).toThrow('a name and a value');
});
