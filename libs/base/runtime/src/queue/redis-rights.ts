import { messageOf } from '@sluice/contracts';
import type { Redis } from 'ioredis';
import { QUEUE_PREFIX } from './redis-options.js';

/** One command of each kind that BullMQ's scripts use, on keys that are never made. */
const READ_AND_WRITE = `
  redis.call('HGET', KEYS[1], 'a') redis.call('HDEL', KEYS[1], 'a') redis.call('LPOP', KEYS[1]) redis.call('ZREM', KEYS[2], 'a')
  redis.call('SREM', KEYS[2], 'a') redis.call('XLEN', KEYS[2]) redis.call('GET', KEYS[2]) return redis.call('DEL', KEYS[2])`;

export class MissingRights extends Error {}

/** Throws with the access rules that the user lacks. Otherwise the first would show only in the middle of some work. */
export async function assertRights(publisher: Redis, subscriber: Redis, channel: string): Promise<void> {
  const keys = ['a', 'b'].map((name) => `${QUEUE_PREFIX}:check:${name}`);
  const trials: [rule: string, trial: Promise<unknown>][] = [
    ['+info', publisher.info('server')],
    ['+@pubsub', publisher.publish(channel, '')],
    ['+@pubsub', subscriber.subscribe(channel).then(() => subscriber.unsubscribe(channel))],
    ['+@scripting +@read +@write', publisher.eval(READ_AND_WRITE, keys.length, ...keys)],
  ];
  const ruleFor = (rule: string, error: unknown): string => {
    const words = messageOf(error);
    if (!/NOPERM|ACL|no permissions|can't run this command/i.test(words)) throw error;
    return /\bchannels?\b/.test(words) ? '&sluice:*' : /\bkeys?\b/.test(words) ? `~${QUEUE_PREFIX}:*` : rule;
  };
  const rules = await Promise.all(
    trials.map(([rule, trial]) =>
      trial.then(
        () => [],
        (error: unknown) => [ruleFor(rule, error)],
      ),
    ),
  );
  const missing = [...new Set(rules.flat())];
  if (missing.length > 0)
    throw new MissingRights(`Its user lacks rights. Add these access rules: ${missing.join(' ')}`);
}
