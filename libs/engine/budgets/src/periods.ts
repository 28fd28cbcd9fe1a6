import type { Period } from '@sluice/contracts';
import { DateTime } from 'luxon';

export interface PeriodSpan {
  firstDay: string;
  lastDay: string;
  beganAt: Date | null;
  resetsAt: Date | null;
}

/** A calendar day in the organisation's time zone, and the periods that it falls in. */
export interface Calendar {
  day: string;
  startsAt: Date;
  endsAt: Date;
  periods: Record<Period, PeriodSpan>;
}

/** Weeks start on Monday. */
export function calendarAt(instant: Date, timeZone: string): Calendar {
  const local = DateTime.fromJSDate(instant, { zone: timeZone });
  const dayOf = (time: DateTime): string => time.toFormat('yyyy-MM-dd');
  const endOf = (unit: 'day' | 'week' | 'month'): Date => new Date(local.endOf(unit).toMillis() + 1);
  const span = (unit: 'day' | 'week' | 'month'): PeriodSpan => ({
    firstDay: dayOf(local.startOf(unit)),
    lastDay: dayOf(local.endOf(unit)),
    beganAt: local.startOf(unit).toJSDate(),
    resetsAt: endOf(unit),
  });
  return {
    day: dayOf(local),
    startsAt: local.startOf('day').toJSDate(),
    endsAt: endOf('day'),
    periods: {
      day: span('day'),
      week: span('week'),
      month: span('month'),
      total: { firstDay: '-infinity', lastDay: 'infinity', beganAt: null, resetsAt: null },
    },
  };
}
