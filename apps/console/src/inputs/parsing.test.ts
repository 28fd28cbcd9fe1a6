import { expect, test } from '@jest/globals';
import { dateTime, endOfDay, setTimeZone } from '../format.js';
import { AMOUNT, DAY } from './parsing.js';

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
