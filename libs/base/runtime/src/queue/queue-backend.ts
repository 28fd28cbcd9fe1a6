import type { Settings } from '@sluice/config';
import type { Database } from '@sluice/database';
import type { Log } from '@sluice/telemetry';
import { type ConnectionOptions, createPostgresBackend, createRedisBackend, setDefaultBackendFactory } from 'bullmq';
import { type Bus, LocalBus } from './bus.js';
import { preparePostgresQueue } from './postgres-queue.js';
import { RedisBus } from './redis-bus.js';
import { QUEUE_PREFIX, redisOptions, SILENCE_LIMIT_MS } from './redis-options.js';
import type { NewTicket } from './ticket-queues.js';

/** The one seam between the two ways to run: on Redis, or as one process on Postgres alone. */
export abstract class QueueBackend {
  abstract readonly bus: Bus;
  abstract readonly prefix: string;
  abstract readonly producerConnection: ConnectionOptions;
  abstract readonly consumerConnection: ConnectionOptions;
  /** Set by a worker in this process. It runs the job and says true, if it has a slot and nobody waits for one. */
  startHere?: (ticket: NewTicket) => boolean;
}

export async function openQueueBackend(
  database: Database,
  { redisUrl, redisSentinel }: Pick<Settings, 'redisUrl' | 'redisSentinel'>,
  log: Log,
): Promise<QueueBackend> {
  if (redisUrl === undefined) {
    setDefaultBackendFactory(createPostgresBackend);
    const connection = await preparePostgresQueue(database);
    return { bus: new LocalBus(), prefix: 'sluice', producerConnection: connection, consumerConnection: connection };
  }
  setDefaultBackendFactory(createRedisBackend);
  const options = redisOptions(redisUrl, redisSentinel);
  const connection = { url: redisUrl, ...options };
  return {
    bus: await RedisBus.connect(redisUrl, options, log),
    prefix: QUEUE_PREFIX,
    producerConnection: { ...connection, enableOfflineQueue: false, commandTimeout: 2 * SILENCE_LIMIT_MS },
    consumerConnection: connection,
  };
}
