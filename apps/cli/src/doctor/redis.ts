import type { Settings } from '@sluice/config';
import { RedisBus, redisOptions } from '@sluice/runtime/queue';
import type { Log } from '@sluice/telemetry';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

export async function checkRedis({ redisUrl, redisSentinel }: Settings, log: Log): Promise<Finding> {
  if (redisUrl === undefined)
    return ok('Redis', 'REDIS_URL is not set, so Sluice runs as one process, with "sluice start".');
  let bus: RedisBus | undefined;
  try {
    bus = await RedisBus.connect(redisUrl, redisOptions(redisUrl, redisSentinel), log);
    if ((await bus.fact('replication', 'role')) === 'slave')
      return fail('Redis', 'The server is a replica. Point REDIS_URL at the master.');
    const warning = await bus.evictionWarning();
    const version = (await bus.fact('server', 'redis_version')) ?? 'unknown';
    return warning ? warn('Redis', warning) : ok('Redis', `Version ${version} at ${new URL(redisUrl).host}, a master.`);
  } catch (error) {
    const cause = causeOf(error);
    return fail('Redis', cause.includes('access rules') ? cause : `${cause}. Check the address and the password.`);
  } finally {
    await bus?.close();
  }
}
