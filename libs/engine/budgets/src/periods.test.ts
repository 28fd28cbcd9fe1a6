import { expect, test } from '@jest/globals';
import { calendarAt } from './periods.js';

test('the day on which the clocks go forward has 23 hours, and ends its week', () => {
  const { day, startsAt, endsAt, periods } = calendarAt(new Date('2027-03-28T12:00:00Z'), 'Europe/Berlin');
  expect([day, (endsAt.getTime() - startsAt.getTime()) / 3_600_000]).toEqual(['2027-03-28', 23]);
  expect(periods.week).toMatchObject({ firstDay: '2027-03-22', lastDay: '2027-03-28', resetsAt: endsAt });
});

test("the day is the organisation's, not UTC's", () => {
  expect(calendarAt(new Date('2026-12-31T12:00:00Z'), 'Pacific/Auckland').periods.month.firstDay).toBe('2027-01-01');
});
