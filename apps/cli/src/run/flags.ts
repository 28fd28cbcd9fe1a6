import { DOUBT_KINDS, type DoubtKind, type JsonObject, tryParseJson } from '@sluice/contracts';
import { InvalidArgumentError } from 'commander';
import { DateTime } from 'luxon';

export function doubtKinds(text: string, earlier: DoubtKind[] = []): DoubtKind[] {
  const kinds = text.split(',').map((word) => DOUBT_KINDS.find((kind) => kind === word.trim()));
  if (kinds.every((kind) => kind !== undefined)) return [...earlier, ...kinds];
  throw new InvalidArgumentError(`It takes some of ${DOUBT_KINDS.join(',')}.`);
}

const NUMERIC_PARAMETERS = [
  'temperature',
  'top_p',
  'top_k',
  'seed',
  'max_tokens',
  'frequency_penalty',
  'presence_penalty',
  'dimensions',
];

/** `name=value`, where a value that is not JSON is a text. */
export function parameter(text: string, earlier: JsonObject = {}): JsonObject {
  const [, name, written = ''] = /^(\w+)=(.+)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError('It must be a name and a value, such as temperature=0.');
  const value = tryParseJson(written);
  if (value === undefined && /^\s*[[{"]/.test(written)) throw new InvalidArgumentError('Its value is not valid JSON.');
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    throw new InvalidArgumentError('So large a number would lose digits.');
  if (NUMERIC_PARAMETERS.includes(name) && typeof value !== 'number' && value !== null)
    throw new InvalidArgumentError('Its value must be a number, such as 1 or 0.2.');
  return { ...earlier, [name]: value === undefined ? written : value };
}

/**
 * In Unix seconds. A time of day is the next such time on this computer's clock. A full time may have passed, since a
 * command is repeated to follow its batch.
 */
export function deadline(text: string, now: DateTime = DateTime.now()): number {
  const [, hour, minute] = /^([01]?\d|2[0-3]):([0-5]\d)$/.exec(text) ?? [];
  if (hour !== undefined) {
    const on = (day: DateTime): DateTime => day.set({ hour: Number(hour), minute: Number(minute) }).startOf('minute');
    return (on(now) > now ? on(now) : on(now.plus({ days: 1 }))).toUnixInteger();
  }
  const time = DateTime.fromISO(text.replace(' ', 'T'), { zone: now.zone });
  if (time.isValid && /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/.test(text)) return time.toUnixInteger();
  throw new InvalidArgumentError("It must be a time such as 07:00, or a day and a time such as '2027-03-31 07:00'.");
}
