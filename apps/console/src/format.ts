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

/** An ISO time, or Unix seconds. */
export function dateTime(time: string | number): string {
  return new Date(typeof time === 'number' ? time * 1000 : time)
    .toLocaleString('en-GB', {
      day: 'numeric',
      month: 'short',
      hour: '2-digit',
      minute: '2-digit',
    })
    .replaceAll(' ', '\u00a0');
}

/** A calendar day is shown as it is, and a time as the day on which it falls here. */
export function day(time: string): string {
  return new Date(time)
    .toLocaleDateString('en-GB', {
      day: 'numeric',
      month: 'short',
      timeZone: time.length === 10 ? 'UTC' : undefined,
    })
    .replace(' ', '\u00a0');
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

/** What people type into a list field. */
export function listIn(text: string | undefined): string[] {
  return text?.split(/[\s,]+/).filter(Boolean) ?? [];
}

export function keyName({ name, hint }: { name: string | null; hint: string }): string {
  return `${name ?? 'Key'} …${hint}`;
}

export function numberIn(text: string | undefined): number | undefined {
  return text === undefined ? undefined : Number(text);
}
