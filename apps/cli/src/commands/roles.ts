import { loadSettings } from '@sluice/config';
import { type Pool, POOLS, quote, UsageError } from '@sluice/contracts';
import { assertMigrated } from '@sluice/database';
import type { Role, Runtime } from '@sluice/runtime';
import { Log } from '@sluice/telemetry';
import { drain, stopRequested, withCleanUp } from '../lifetime.js';
import { connect, openRuntime } from '../services.js';

export function gateway(): Promise<number> {
  return serve('gateway', async (runtime) => {
    const pools = runtime.settings.gatewayPools;
    const own = await (await import('@sluice/gateway')).Gateway.start(runtime);
    if (pools.length === 0) return [own];
    runtime.log.info('This gateway also runs jobs', { pools: pools.join() });
    return [own, await startWorker(runtime, pools, false)];
  });
}

export function worker(poolLists: string[] | undefined): Promise<number> {
  const pools = readPools(poolLists);
  return serve('worker', async (runtime) => [await startWorker(runtime, pools, true)]);
}

type Listening = Role & { url: string | undefined };

async function startWorker(runtime: Runtime, pools: readonly Pool[], ownPort: boolean): Promise<Listening> {
  return (await import('@sluice/worker')).Worker.start(runtime, pools, { ownPort, isInFleet: true });
}

function readPools(lists: string[] | undefined): readonly Pool[] {
  const names = lists?.flatMap((list) => list.split(',')).map((name) => name.trim());
  // Every worker does the system's duties, so that name asks for nothing more.
  const unknown = names?.find((name) => name !== 'system' && !(POOLS as readonly string[]).includes(name));
  if (unknown !== undefined)
    throw new UsageError(`--pool takes ${POOLS.join(', ')} or system, but was given ${quote(unknown)}.`);
  return POOLS.filter((pool) => names?.includes(pool) ?? true);
}

function serve(name: string, start: (runtime: Runtime) => Promise<[Listening, ...Role[]]>): Promise<number> {
  const settings = loadSettings(process.env);
  const { databaseUrl, redisUrl, upstream } = settings;
  if (databaseUrl === undefined || redisUrl === undefined) {
    throw new UsageError(`"sluice ${name}" needs both DATABASE_URL and REDIS_URL; "sluice start" needs neither.`);
  }
  if (upstream.simulated) {
    throw new UsageError(
      `"sluice ${name}" needs OPENROUTER_API_KEY, or OPENROUTER_BASE_URL for another server such as "sluice simulator", or "upstreams" in its configuration file.`,
    );
  }
  if (settings.mail && settings.secret === undefined)
    throw new UsageError(
      'SLUICE_SMTP_URL needs SLUICE_SECRET, with which mail is encrypted while it waits to be sent.',
    );
  const log = new Log(settings.logLevel);
  const stop = stopRequested();
  return withCleanUp(async (onExit) => {
    const database = await connect(databaseUrl, log, onExit);
    await assertMigrated(database);
    const roles = await start(await openRuntime(settings, database, log, onExit));
    console.log(`Sluice ${name} is listening on ${roles[0].url ?? ''}`);
    await stop;
    log.info('Stopping');
    await drain(roles, settings.drainMs);
    return 0;
  });
}
