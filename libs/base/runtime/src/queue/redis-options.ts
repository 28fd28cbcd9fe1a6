import type { Settings } from '@sluice/config';
import { isIP } from 'node:net';

/** The braces keep all of BullMQ's keys on one shard, where a server has several. Its scripts need that. */
export const QUEUE_PREFIX = '{sluice}';

/** Nothing that Sluice asks of Redis takes more than a second, so this much silence means a dead connection. */
export const SILENCE_LIMIT_MS = 5000;

export interface ConnectOptions {
  retryStrategy: (tries: number) => number;
  connectTimeout: number;
  socketTimeout: number;
  reconnectOnError: (error: Error) => boolean;
}

function reconnectDelayMs(tries: number): number {
  return Math.min(tries * 100, 1000);
}

/** With Sentinel, the URL's host is the master's name, and its scheme and password are the master's. */
export function redisOptions(url: string, sentinel: Settings['redisSentinel']): ConnectOptions {
  const { hostname, protocol } = new URL(url);
  const viaSentinel = sentinel && {
    name: hostname,
    sentinels: sentinel.addresses,
    sentinelPassword: sentinel.password,
    sentinelRetryStrategy: reconnectDelayMs,
    sentinelCommandTimeout: SILENCE_LIMIT_MS,
    failoverDetector: true,
    ...(protocol === 'rediss:' && { enableTLSForSentinelMode: true, sentinelTLS: {} }),
  };
  return {
    retryStrategy: reconnectDelayMs,
    connectTimeout: SILENCE_LIMIT_MS,
    socketTimeout: SILENCE_LIMIT_MS,
    // After a switchover, the old master keeps its connections, while its address leads to the new one.
    reconnectOnError: ({ message }) => message.includes('READONLY'),
    // A proxy that serves many databases at one address routes by this name, and the client sends none unasked.
    ...(protocol === 'rediss:' &&
      !sentinel &&
      !isIP(hostname.replace(/^\[|\]$/g, '')) && { tls: { servername: hostname } }),
    ...viaSentinel,
  };
}
