import type { Settings } from '@sluice/config';
import type { Log } from '@sluice/telemetry';
import { type ConnectionOptions, createPostgresBackend, createRedisBackend, setDefaultBackendFactory } from 'bullmq';
import { type Bus, LocalBus } from './bus.js';
import { RedisBus } from './redis-bus.js';
import { redisOptions } from './redis-options.js';

/** The one seam between the two ways to run: on Redis, or as one process on Postgres alone. */
export abstract class QueueBackend {
  abstract readonly bus: Bus;
  abstract readonly producerConnection: ConnectionOptions;
  abstract readonly consumerConnection: ConnectionOptions;
}

export async function openQueueBackend(
  databaseUrl: string,
  { redisUrl, redisSentinel }: Pick<Settings, 'redisUrl' | 'redisSentinel'>,
  log: Log,
): Promise<QueueBackend> {
  if (redisUrl === undefined) {
    setDefaultBackendFactory(createPostgresBackend);
    // The job table is the truth and the sweeper refills the queue from it, so the queue's commits need no fsync.
    const options = { connectionString: databaseUrl, migrate: true, max: 3, options: '-c synchronous_commit=off' };
    // BullMQ's types know only Redis's options once the factory is set globally.
    const connection = options as ConnectionOptions;
    return { bus: new LocalBus(), producerConnection: connection, consumerConnection: connection };
  }
  setDefaultBackendFactory(createRedisBackend);
  const options = redisOptions(redisUrl, redisSentinel);
  const connection = { url: redisUrl, ...options };
  return {
    bus: await RedisBus.connect(redisUrl, options, log),
    producerConnection: { ...connection, enableOfflineQueue: false },
    consumerConnection: connection,
  };
}
