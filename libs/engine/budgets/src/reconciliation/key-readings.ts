import { Injectable } from '@nestjs/common';
import { Database, statement } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { type KeyInUse, UpstreamClient, UpstreamKeys } from '@sluice/upstream';
import { LRUCache } from 'lru-cache';
import { hash } from 'node:crypto';

const READ_AT_ONCE = 8;
/** A key that has been replaced is read for a little longer, since calls were still running on it. */
const FORMER_KEY_LIFE_MS = 3_600_000;

const READ_DAY = statement<{ day: string }>('read_utc_day', "SELECT (now() AT TIME ZONE 'UTC')::date AS day");

/**
 * The upstream states only today's usage and the total. A day's last figure is therefore worked out on a later day, from
 * how much the total at the start of the day has grown.
 */
const STORE_READING = statement(
  'store_key_reading',
  `WITH closed AS (
     UPDATE key_readings SET usage_nanos = greatest(usage_nanos, $beforeNanos - before_nanos)
     WHERE key_hash = $keyHash AND day = (SELECT max(day) FROM key_readings WHERE key_hash = $keyHash AND day < $day)
   )
   INSERT INTO key_readings (key_hash, day, department, hint, before_nanos, usage_nanos, limit_nanos, left_nanos)
   VALUES ($keyHash, $day, $department, $hint, $beforeNanos, $todayNanos, $limitNanos, $leftNanos)
   ON CONFLICT (key_hash, day) DO UPDATE SET department = $department, usage_nanos = $todayNanos, limit_nanos = $limitNanos, left_nanos = $leftNanos, read_at = now()`,
);

/** Asks OpenRouter what each of the company's keys has spent. */
@Injectable()
export class KeyReadings {
  private readonly recentKeys = new LRUCache<string, KeyInUse>({ max: 10_000, ttl: FORMER_KEY_LIFE_MS });

  constructor(
    private readonly database: Database,
    private readonly keys: UpstreamKeys,
    private readonly upstream: UpstreamClient,
    private readonly log: Log,
  ) {}

  /** Returns those in use now. Every worker notes them, since any may be the one to read a key after its rotation. */
  noteKeys(): KeyInUse[] {
    const keys = this.keys.inUse();
    for (const key of keys) this.recentKeys.set(key.key, key);
    return keys;
  }

  /** `isWhole` is false if a key that is in use could not be read. */
  async take(): Promise<{ day: string; isWhole: boolean }> {
    const inUse = new Set(this.noteKeys().map(({ key }) => key));
    const day = await this.today();
    const unread = [...this.recentKeys.values()];
    let isWhole = true;
    const readRest = async (): Promise<void> => {
      for (let key = unread.pop(); key; key = unread.pop())
        if (!(await this.read(key, day, inUse.has(key.key)))) isWhole = false;
    };
    await Promise.all(Array.from({ length: READ_AT_ONCE }, readRest));
    return { day, isWhole };
  }

  private async read({ key, department }: KeyInUse, day: string, isInUse: boolean): Promise<boolean> {
    const usage = await this.upstream.keyUsage(key).catch((error: unknown) => {
      if (isInUse) this.log.outage("An OpenRouter key's usage could not be read", error);
      else this.recentKeys.delete(key);
    });
    if (!usage) return !isInUse;
    // Across midnight, there is no telling which day the figure is for.
    if ((await this.today()) !== day) return false;
    const { totalNanos, todayNanos, limitNanos, leftNanos } = usage;
    const limit = { limitNanos: isInUse ? limitNanos : null, leftNanos: isInUse ? leftNanos : null };
    const name = { keyHash: hash('sha256', key), day, department, hint: key.slice(-4) };
    await this.database.query(STORE_READING, { ...name, beforeNanos: totalNanos - todayNanos, todayNanos, ...limit });
    return true;
  }

  private async today(): Promise<string> {
    return (await this.database.query(READ_DAY))[0]?.day ?? '';
  }
}
