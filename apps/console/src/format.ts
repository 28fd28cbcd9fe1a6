import { DateTime } from 'luxon';

/** Cents for ordinary amounts, two significant digits below ten cents, and whole dollars from ten thousand. */
export function usd(value: string | number): string {
  const amount = Number(value);
  const size = Math.abs(amount);
  const digits =
    size > 0 && size < 0.1 ? { maximumSignificantDigits: 2 } : { maximumFractionDigits: size >= 10_000 ? 0 : 2 };
  return amount.toLocaleString('en-US', { style: 'currency', currency: 'USD', ...digits });
}

export function count(value: number): string {
  return value.toLocaleString('en-US', value >= 1e6 ? { notation: 'compact', maximumFractionDigits: 1 } : {});
}

export function counted(value: number, noun: string, plural = `${noun}s`): string {
  return `${count(value)} ${value === 1 ? noun : plural}`;
}

let timeZone = 'UTC';

/** Budgets and reports go by the organisation's zone, so every time is shown in it, wherever the reader is. */
export function setTimeZone(name: string): void {
  timeZone = name;
}

function inZone(time: string | number): DateTime {
  const options = { zone: timeZone, locale: 'en-GB' };
  return typeof time === 'number' ? DateTime.fromSeconds(time, options) : DateTime.fromISO(time, options);
}

/** An ISO time, or Unix seconds. */
export function dateTime(time: string | number): string {
  return inZone(time).toFormat('d\u00a0LLL\u00a0yyyy, HH:mm\u00a0ZZZZ');
}

/** A calendar day is shown as it is, and a time as the day on which it falls. */
export function day(time: string): string {
  return inZone(time).toFormat('d\u00a0LLL\u00a0yyyy');
}

/** For a chart's axis, where room is short. */
export function tick(time: string, kind: 'day' | 'hour' | 'day and hour'): string {
  return inZone(time).toFormat({ day: 'd LLL', hour: 'HH:mm', 'day and hour': 'ccc HH:mm' }[kind]);
}

export function calendarDayOf(time: string): string {
  return inZone(time).toISODate() ?? '';
}

export function endOfDay(calendarDay: string): string {
  return inZone(calendarDay).endOf('day').toUTC().toISO() ?? '';
}

/** In Unix seconds. `text` is `2027-03-31 07:00`, or `07:00` for the next such time. */
export function nextTime(text: string): number {
  const now = inZone(Date.now() / 1000);
  const on = (date: DateTime): DateTime => inZone(`${date.toISODate() ?? ''}T${text}`);
  if (text.includes(' ')) return inZone(text.replace(' ', 'T')).toUnixInteger();
  return (on(now) > now ? on(now) : on(now.plus({ days: 1 }))).toUnixInteger();
}

/** The gateway's sentences have their times in UTC. */
export function withTimes(sentence: string): string {
  return sentence.replace(/\d{4}-\d\d-\d\dT[\d:.]{8,12}Z/g, (time) => dateTime(time));
}

export function duration(seconds: number): string {
  if (seconds < 1) return `${Math.round(Math.max(seconds, 0) * 1000)} ms`;
  if (seconds < 90) return `${seconds.toFixed(seconds < 10 ? 1 : 0)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export function addDays(calendarDay: string, days: number): string {
  return new Date(Date.parse(calendarDay) + days * 86_400_000).toISOString().slice(0, 10);
}

export function words(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll('_', ' ');
}

/** Ids begin with their time, so it is their ends that tell them apart. */
export function shortId(id: string): string {
  return `…${id.slice(-10)}`;
}

export function keyName({ name, hint }: { name: string | null; hint: string }): string {
  return `${name ?? 'Key'} …${hint}`;
}

/** A field that was left empty is not set. */
export function unlessEmpty<Value extends { length: number }>(value: Value): Value | undefined {
  return value.length === 0 ? undefined : value;
}

export function numberIn(text: string): number | undefined {
  return text === '' ? undefined : Number(text);
}

export function textOf(value: string | number | null | undefined): string {
  return String(value ?? '');
}

/** By the cache and by the economy lane. */
export function savedIn(amounts: { saved_usd: string; economy_saved_usd: string }): number {
  return Number(amounts.saved_usd) + Number(amounts.economy_saved_usd);
}
