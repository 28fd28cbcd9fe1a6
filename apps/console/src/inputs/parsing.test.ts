import { expect, jest, test } from '@jest/globals';
import { dateTime, endOfDay, nextTime, setTimeZone } from '../format.js';
import { AMOUNT, DAY, TIME } from './parsing.js';

test('an amount is read as it was meant, or not at all', () => {
  const read = { '1,000': '1000', '$ 1,250.5': '1250.5', '0,001': '0.001', '1,5': '1.5', '.5': '0.5', '5.': '5' };
  expect(Object.keys(read).map(AMOUNT.parse)).toEqual(Object.values(read));
  expect(['1.500', '1.000,50', '1,00,0', '-1', '1e3', 'ten', '$'].map(AMOUNT.parse).filter(Boolean)).toEqual([]);
});

test('a day is read in the ways that people write it, but never guessed at', () => {
  const spellings = ['2027-03-01', '1.3.2027', '1 mar 2027', '1 March 2027', 'March 1, 2027'];
  expect(new Set(spellings.map(DAY.parse))).toEqual(new Set(['2027-03-01']));
  expect(['3/1/2027', '2027-02-30', '2027-03-1', '1 March 27', '0202-03-01'].map(DAY.parse).filter(Boolean)).toEqual(
    [],
  );
});

test("a day ends in the organisation's zone, which each time names", () => {
  setTimeZone('America/Los_Angeles');
  expect(endOfDay('2027-03-14')).toBe('2027-03-15T06:59:59.999Z');
  expect(dateTime(endOfDay('2027-03-14')).replaceAll('\u00a0', ' ')).toBe('14 Mar 2027, 23:59 GMT-7');
});

test("a time of day is the next such time in the organisation's zone, also where the clocks change", () => {
  expect(['7:00', '14 March 2027 9:30'].map(TIME.parse)).toEqual(['07:00', '2027-03-14 09:30']);
  expect(['', '7', '24:00', '7:00 pm', '3/1/2027 07:00'].map(TIME.parse).filter(Boolean)).toEqual([]);
  setTimeZone('America/Los_Angeles');
  const clock = jest.spyOn(Date, 'now').mockReturnValue(Date.parse('2027-03-13T18:00-08:00'));
  const times = ['19:00', '07:00', '2027-03-20 07:00'].map(nextTime);
  clock.mockRestore();
  expect(times).toEqual(
    ['2027-03-13T19:00-08:00', '2027-03-14T07:00-07:00', '2027-03-20T07:00-07:00'].map((one) => Date.parse(one) / 1000),
  );
});
