import type { Settings } from '@sluice/config';
import { finishesWithin } from '@sluice/runtime';
import { redisOptions } from '@sluice/runtime/queue';
import { Redis } from 'ioredis';

const ANSWER_WITHIN_MS = 2000;

/**
 * Every gateway and worker of every release listens for changes to the routes, even while it is frozen. Behind a pooler,
 * nothing in Postgres tells such a process from a dead one. A Redis that does not answer shows none.
 */
export async function findRedisListeners({ redisUrl, redisSentinel }: Settings): Promise<string[]> {
  if (redisUrl === undefined) return [];
  const redis = new Redis(redisUrl, { ...redisOptions(redisUrl, redisSentinel), lazyConnect: true });
  redis.on('error', () => undefined);
  let count = 0;
  const ask = async (): Promise<void> => {
    await redis.connect();
    count = Number((await redis.pubsub('NUMSUB', `sluice:${redis.options.db ?? 0}:routes`))[1]);
  };
  await finishesWithin(ANSWER_WITHIN_MS, ask()).catch(() => undefined);
  redis.disconnect();
  return count > 0 ? [`processes connected to Redis at ${new URL(redisUrl).host}: ${count}`] : [];
}
