import type { Settings } from '@sluice/config';

export interface ConnectOptions {
  retryStrategy: (tries: number) => number;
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
    failoverDetector: true,
    ...(protocol === 'rediss:' && { enableTLSForSentinelMode: true, sentinelTLS: {} }),
  };
  return { retryStrategy: reconnectDelayMs, ...viaSentinel };
}
