// What a migration has to do with Redis.
import type { Settings } from '@sluice/config';
import { POOLS, UsageError } from '@sluice/contracts';
import { finishesWithin } from '@sluice/runtime';
import { assertRights, MissingRights, redisOptions } from '@sluice/runtime/queue';
import { Redis } from 'ioredis';

const ANSWER_WITHIN_MS = 2000;
const REMOVE_WITHIN_MS = 20_000;

/** Nothing depends on Redis, so one that does not answer is passed over. */
async function withRedis(settings: Settings, limitMs: number, use: (redis: Redis) => Promise<void>): Promise<void> {
  const { redisUrl, redisSentinel } = settings;
  if (redisUrl === undefined) return;
  const redis = new Redis(redisUrl, { ...redisOptions(redisUrl, redisSentinel), lazyConnect: true });
  redis.on('error', () => undefined);
  await finishesWithin(
    limitMs,
    redis.connect().then(() => use(redis)),
  ).catch(() => undefined);
  redis.disconnect();
}

/**
 * Every gateway and worker of every release listens for changes to the routes, even while it is frozen. Behind a pooler,
 * nothing in Postgres tells such a process from a dead one.
 */
export async function findRedisListeners(settings: Settings): Promise<string[]> {
  let count = 0;
  await withRedis(settings, ANSWER_WITHIN_MS, async (redis) => {
    count = Number((await redis.pubsub('NUMSUB', `sluice:${redis.options.db ?? 0}:routes`))[1]);
  });
  return count > 0 ? [`processes connected to Redis at ${new URL(settings.redisUrl ?? '').host}: ${count}`] : [];
}

/** A migration can be a step with no way back, so it is not taken if the new release could not use Redis. */
export async function assertRedisRights(settings: Settings): Promise<void> {
  let missing: MissingRights | undefined;
  await withRedis(settings, ANSWER_WITHIN_MS, async (redis) => {
    const subscriber = redis.duplicate().on('error', () => undefined);
    await assertRights(redis, subscriber, `sluice:${redis.options.db ?? 0}:check`).catch((error: unknown) => {
      if (error instanceof MissingRights) missing = error;
    });
    subscriber.disconnect();
  });
  if (missing) throw new UsageError(`Cannot use the Redis server (REDIS_URL): ${missing.message}`);
}

/** The queues of 0.2.0 have another prefix, and can hold copies of prompts. The sweeper makes their tickets again from Postgres. */
export async function removeOldQueues(settings: Settings, tell: (sentence: string) => void): Promise<void> {
  let left = 0;
  await withRedis(settings, REMOVE_WITHIN_MS, async (redis) => {
    for await (const keys of redis.scanStream({ match: 'sluice:*', count: 1000 }) as AsyncIterable<string[]>) {
      const old = keys.filter((key) => POOLS.some((pool) => key.startsWith(`sluice:${pool}:`)));
      await Promise.all(old.map((key) => redis.unlink(key).catch(() => left++)));
    }
  });
  if (left > 0)
    tell(
      `Redis still has keys of 0.2.0, which can hold prompts: ${left}. Allow its user ~sluice:*, and migrate again.`,
    );
}
