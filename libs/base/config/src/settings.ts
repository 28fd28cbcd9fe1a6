import type { BlockList } from 'node:net';
import { resolve } from 'node:path';
import { DEFAULT_RETENTION, type Pool, POOLS, type Retention, UsageError } from '@sluice/contracts';
import { type PricingSettings, readConfigFile } from './config-file.js';
import { Environment } from './environment.js';
import { objectStoreIn, type ObjectStoreSettings } from './object-store.js';
import { type OtherUpstream, withKey } from './other-upstreams.js';
import { Proxies } from './proxies.js';
import { type OidcSettings, type TrustRule } from './issuers.js';
import { ServiceVariables } from './services.js';

const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;

export interface UpstreamSettings {
  baseUrl: string;
  apiKey: string | undefined;
  /** No upstream of any kind is configured, so the simulator stands in for OpenRouter. */
  simulated: boolean;
  /** Only other upstreams are configured. */
  absent: boolean;
}

/** Everything that can be set, checked once at start. A class, so that Nest can inject it by type. */
export abstract class Settings {
  abstract readonly host: string;
  abstract readonly port: number;
  abstract readonly dataDir: string;
  abstract readonly adminKey: string | undefined;
  abstract readonly oidc: OidcSettings | undefined;
  abstract readonly trust: TrustRule[];
  abstract readonly maxKeyDays: number | undefined;
  abstract readonly allowsPasswords: boolean;
  abstract readonly mail: { url: string; from: string } | undefined;
  abstract readonly objectStore: ObjectStoreSettings | undefined;
  abstract readonly publicUrl: string | undefined;
  /** The path in the public URL, such as `/sluice`. Empty if it has none. */
  abstract readonly publicPath: string;
  abstract readonly trustedProxies: number;
  abstract readonly secret: string | undefined;
  abstract readonly previousSecret: string | undefined;
  abstract readonly proxies: Proxies;
  abstract readonly webhookAllow: BlockList;
  abstract readonly proxyResolvesWebhooks: boolean;
  abstract readonly budgetAlertPercents: number[];
  abstract readonly databaseUrl: string | undefined;
  abstract readonly redisUrl: string | undefined;
  abstract readonly redisSentinel:
    { addresses: { host: string; port: number }[]; password: string | undefined } | undefined;
  abstract readonly metricsToken: string | undefined;
  abstract readonly tracesContent: boolean;
  abstract readonly upstream: UpstreamSettings;
  abstract readonly otherUpstreams: Map<string, OtherUpstream>;
  abstract readonly serviceVariables: ServiceVariables;
  abstract readonly configPath: string | undefined;
  abstract readonly maxBacklogJobs: number;
  abstract readonly concurrency: number;
  /** Those for which a gateway is a worker too. */
  abstract readonly gatewayPools: Pool[];
  abstract readonly leaseMs: number;
  abstract readonly retryBaseMs: number;
  abstract readonly maxRetryMs: number;
  abstract readonly maxAttempts: number;
  abstract readonly upstreamTimeoutMs: number;
  abstract readonly syncTimeoutMs: number;
  abstract readonly keepAliveMs: number;
  abstract readonly keepsPlainCallsAlive: boolean;
  abstract readonly corsOrigins: string[];
  abstract readonly drainMs: number;
  abstract readonly stuckMs: number;
  abstract readonly migrationWaitMs: number;
  abstract readonly priceRefreshMs: number;
  abstract readonly reconcileMs: number;
  abstract readonly economyGatherMs: number;
  abstract readonly economyPollMs: number;
  abstract readonly maxBodyBytes: number;
  abstract readonly maxAnswerBytes: number;
  abstract readonly maxBufferedBytes: number;
  abstract readonly maxUserFileBytes: number;
  abstract readonly maxDepartmentBytes: number;
  abstract readonly maxOpenCalls: number;
  abstract readonly helpers: number;
  abstract readonly slowClientMs: number;
  abstract readonly retention: Retention;
  abstract readonly logLevel: (typeof LOG_LEVELS)[number];
  abstract readonly timeZone: string;
  abstract readonly pricing: PricingSettings;
}

function mailIn(env: Environment): Settings['mail'] {
  const [url, from] = [env.url('SLUICE_SMTP_URL', ['smtp', 'smtps']), env.text('SLUICE_MAIL_FROM')];
  if (url === undefined) return undefined;
  if (from?.includes('@')) return { url, from };
  throw new UsageError('SLUICE_SMTP_URL needs SLUICE_MAIL_FROM, such as "Sluice <sluice@example.com>".');
}

export function loadSettings(variables: NodeJS.ProcessEnv): Settings {
  const env = new Environment(variables);
  const file = readConfigFile(env.text('SLUICE_CONFIG'));
  const baseUrl = env.url('OPENROUTER_BASE_URL', ['https', 'http']);
  const apiKey = env.token('OPENROUTER_API_KEY');
  const isUnset = !baseUrl && !apiKey;
  const hasOthers = Object.keys(file.upstreams).length > 0;
  // The built-in simulator's batches take a moment, not minutes.
  const economySeconds = isUnset && !hasOthers ? 2 : 60;
  const sentinels = env.hostsAndPorts('SLUICE_REDIS_SENTINELS');
  const publicUrl = env.url('SLUICE_PUBLIC_URL', ['https', 'http']);
  const [secret, previousSecret] = [env.text('SLUICE_SECRET'), env.text('SLUICE_SECRET_PREVIOUS')];
  return {
    host: env.text('SLUICE_HOST') ?? '127.0.0.1',
    port: env.integer('SLUICE_PORT', 8080, 0, 65_535),
    dataDir: resolve(env.text('SLUICE_DATA_DIR') ?? '.sluice'),
    adminKey: env.token('SLUICE_ADMIN_KEY'),
    oidc: file.oidc && { ...file.oidc, clientSecret: env.text('SLUICE_OIDC_CLIENT_SECRET') },
    trust: file.trust,
    maxKeyDays: env.integer('SLUICE_MAX_KEY_DAYS', 0, 1, 3650) || undefined,
    allowsPasswords: file.oidc?.allow_passwords ?? true,
    mail: mailIn(env),
    objectStore: objectStoreIn(env),
    publicUrl,
    publicPath: publicUrl ? new URL(publicUrl).pathname.replace(/(?<!\/)\/+$/, '').replace(/\/console$/, '') : '',
    trustedProxies: env.integer('SLUICE_TRUSTED_PROXIES', 0, 0, 10),
    secret,
    previousSecret,
    proxies: new Proxies(env),
    webhookAllow: env.addressRanges('SLUICE_WEBHOOK_ALLOW'),
    proxyResolvesWebhooks: env.flag('SLUICE_WEBHOOK_PROXY_RESOLVES'),
    budgetAlertPercents: file.budget_alert_percents,
    databaseUrl: env.url('DATABASE_URL', ['postgres', 'postgresql']),
    redisUrl: env.url('REDIS_URL', ['redis', 'rediss']),
    redisSentinel: sentinels && { addresses: sentinels, password: env.text('SLUICE_REDIS_SENTINEL_PASSWORD') },
    metricsToken: env.token('SLUICE_METRICS_TOKEN'),
    tracesContent: env.flag('OTEL_INSTRUMENTATION_GENAI_CAPTURE_MESSAGE_CONTENT'),
    upstream: {
      baseUrl: baseUrl ?? 'https://openrouter.ai/api/v1',
      apiKey,
      simulated: isUnset && !hasOthers,
      absent: isUnset && hasOthers,
    },
    otherUpstreams: new Map(
      Object.entries(file.upstreams).map(([name, upstream]) => [name, withKey(name, upstream, env)]),
    ),
    serviceVariables: new ServiceVariables(env),
    configPath: env.text('SLUICE_CONFIG'),
    maxBacklogJobs: env.integer('SLUICE_MAX_BACKLOG_JOBS', 100_000, 1, 10_000_000),
    concurrency: env.integer('SLUICE_CONCURRENCY', 256, 1, 100_000),
    gatewayPools: env.someOf('SLUICE_GATEWAY_POOLS', POOLS),
    leaseMs: env.integer('SLUICE_LEASE_SECONDS', 30, 1, 3600) * 1000,
    maxRetryMs: env.integer('SLUICE_MAX_RETRY_SECONDS', 86_400, 1, 31_536_000) * 1000,
    retryBaseMs: env.integer('SLUICE_RETRY_BASE_MS', 1000, 1, 3_600_000),
    maxAttempts: env.integer('SLUICE_MAX_ATTEMPTS', 5, 1, 100),
    upstreamTimeoutMs: env.integer('SLUICE_UPSTREAM_TIMEOUT_SECONDS', 600, 1, 86_400) * 1000,
    syncTimeoutMs: env.integer('SLUICE_SYNC_TIMEOUT_SECONDS', 600, 1, 86_400) * 1000,
    keepAliveMs: env.integer('SLUICE_KEEPALIVE_SECONDS', 15, 1, 86_400) * 1000,
    keepsPlainCallsAlive: env.flag('SLUICE_KEEPALIVE_PLAIN'),
    corsOrigins: env.origins('SLUICE_CORS_ORIGINS'),
    drainMs: env.integer('SLUICE_DRAIN_SECONDS', 60, 0, 86_400) * 1000,
    stuckMs: env.integer('SLUICE_STUCK_SECONDS', 120, 1, 86_400) * 1000,
    migrationWaitMs: env.integer('SLUICE_MIGRATION_WAIT_SECONDS', 600, 0, 86_400) * 1000,
    priceRefreshMs: env.integer('SLUICE_PRICE_REFRESH_SECONDS', 900, 1, 86_400) * 1000,
    reconcileMs: env.integer('SLUICE_RECONCILE_SECONDS', 60, 1, 1800) * 1000,
    economyGatherMs: env.integer('SLUICE_ECONOMY_GATHER_SECONDS', economySeconds, 0, 3600) * 1000,
    economyPollMs: env.integer('SLUICE_ECONOMY_POLL_SECONDS', economySeconds, 1, 3600) * 1000,
    maxBodyBytes: env.integer('SLUICE_MAX_BODY_MB', 32, 1, 128) * 2 ** 20,
    maxAnswerBytes: env.integer('SLUICE_MAX_ANSWER_MB', 128, 1, 128) * 2 ** 20,
    maxBufferedBytes: env.integer('SLUICE_MAX_BUFFERED_MB', 256, 1, 65_536) * 2 ** 20,
    maxUserFileBytes: env.integer('SLUICE_MAX_USER_FILES_MB', 102_400, 1, 2 ** 30) * 2 ** 20,
    maxDepartmentBytes: env.integer('SLUICE_MAX_DEPARTMENT_STORED_MB', 2 ** 22, 1, 2 ** 32) * 2 ** 20,
    maxOpenCalls: env.integer('SLUICE_MAX_OPEN_CALLS', 20_000, 1, 1_000_000),
    helpers: env.integer('SLUICE_HELPERS', 4, 2, 64),
    slowClientMs: env.integer('SLUICE_SLOW_CLIENT_SECONDS', 60, 1, 1800) * 1000,
    retention: { ...DEFAULT_RETENTION, ...file.retention },
    logLevel: env.oneOf('SLUICE_LOG_LEVEL', 'info', LOG_LEVELS),
    timeZone: file.time_zone,
    pricing: file.pricing,
  };
}

/** OpenRouter's list of models is public, so `price_like` can use it without a key. */
export function needsCatalogue({ upstream, otherUpstreams }: Settings): boolean {
  const models = [...otherUpstreams.values()].flatMap((other) => Object.values(other.models));
  return !upstream.absent || models.some((model) => model.price_like !== undefined);
}
