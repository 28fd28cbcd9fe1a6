import { messageOf, UsageError } from '@sluice/contracts';
import type { Log } from '@sluice/telemetry';
import { Redis } from 'ioredis';
import { setTimeout as sleep } from 'node:timers/promises';
import { Bus } from './bus.js';
import type { ConnectOptions } from './redis-options.js';
import { assertRights, MissingRights } from './redis-rights.js';

const CONNECT_LIMIT_MS = 15_000;
const CHECK_EVERY_MS = 2000;

export class RedisBus extends Bus {
  private readonly publisher: Redis;
  private readonly subscriber: Redis;
  /** Redis shares channels between its numbered databases, but two installations must not hear each other. */
  private readonly prefix: string;
  private checking: NodeJS.Timeout | undefined;
  private isReplica = false;

  private constructor(
    url: string,
    given: ConnectOptions,
    private readonly log: Log,
  ) {
    super();
    const options = { ...given, lazyConnect: true };
    // While Redis is away, messages are dropped rather than piled up in memory.
    this.publisher = new Redis(url, { ...options, enableOfflineQueue: false });
    this.subscriber = new Redis(url, options);
    this.prefix = `sluice:${this.publisher.options.db ?? 0}:`;
    this.subscriber.on('message', (channel: string, message: string) => {
      this.deliver(channel.slice(this.prefix.length), message);
    });
  }

  static async connect(url: string, options: ConnectOptions, log: Log): Promise<RedisBus> {
    const bus = new RedisBus(url, options, log);
    const clients = [bus.publisher, bus.subscriber];
    // connect() itself only ever says that the connection closed.
    let reason: unknown;
    let onError = (error: unknown): void => void (reason ??= error);
    for (const client of clients) client.on('error', (error) => onError(error));
    try {
      // Sentinels that do not answer are tried for ever.
      const timeUp = sleep(CONNECT_LIMIT_MS, undefined, { ref: false }).then(() =>
        Promise.reject(new Error('No answer')),
      );
      await Promise.race([Promise.all(clients.map((client) => client.connect())), timeUp]);
      // First, since a cluster fails the trial of rights with an error of its own. That trial names a refused INFO.
      if ((await bus.publisher.info('cluster').catch(() => '')).includes('cluster_enabled:1')) {
        throw new Error('It is a Redis Cluster, and Sluice needs a single server or Sentinel');
      }
      await assertRights(bus.publisher, bus.subscriber, `${bus.prefix}check`);
    } catch (error) {
      await bus.close();
      const cause = messageOf(error instanceof MissingRights ? error : (reason ?? error));
      throw new UsageError(
        `Cannot use the Redis server at ${new URL(url).host} (REDIS_URL): ${cause}${error instanceof MissingRights ? '' : '.'}`,
      );
    }
    onError = (error): void => log.outage('Redis is unavailable; reconnecting', error);
    bus.checking = setInterval(() => void bus.check(), CHECK_EVERY_MS).unref();
    const warning = await bus.evictionWarning();
    if (warning) log.warn(warning);
    return bus;
  }

  protected send(channel: string, message: string): void {
    this.publisher.publish(this.prefix + channel, message).catch((error: unknown) => {
      this.log.outage('A message could not be published on Redis', error);
    });
  }

  isConnected(): boolean {
    return this.publisher.status === 'ready' && this.subscriber.status === 'ready' && !this.isReplica;
  }

  close(): Promise<void> {
    clearInterval(this.checking);
    this.publisher.disconnect();
    this.subscriber.disconnect();
    return Promise.resolve();
  }

  protected async join(channel: string): Promise<void> {
    await this.subscriber.subscribe(this.prefix + channel);
  }

  /** One field of what the server says of itself. */
  async fact(section: string, name: string): Promise<string | undefined> {
    return new RegExp(`^${name}:(\\S+)`, 'm').exec(await this.publisher.info(section))?.[1];
  }

  async evictionWarning(): Promise<string | undefined> {
    const policy = await this.fact('memory', 'maxmemory_policy');
    if (policy === undefined || policy === 'noeviction') return undefined;
    return `Redis's eviction policy is ${policy}, which can drop queue entries and stall jobs: set maxmemory-policy to noeviction.`;
  }

  /** A subscriber never asks, so it would not notice silence. A replica accepts messages, but passes them to nobody. */
  private async check(): Promise<void> {
    if (this.subscriber.status === 'ready') this.subscriber.ping().catch(() => undefined);
    const role = await this.fact('replication', 'role').catch(() => undefined);
    if (role !== undefined) this.isReplica = role === 'slave';
    if (role !== 'slave') return;
    this.log.outage('Redis is unavailable; reconnecting', 'It has become a replica');
    for (const client of [this.publisher, this.subscriber]) client.disconnect(true);
  }
}
