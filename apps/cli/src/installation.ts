import type { Settings, UpstreamSettings } from '@sluice/config';
import { POOLS, UsageError } from '@sluice/contracts';
import { Gateway } from '@sluice/gateway';
import type { Clock } from '@sluice/runtime';
import { Simulator } from '@sluice/simulator';
import { Log } from '@sluice/telemetry';
import { Worker } from '@sluice/worker';
import { join } from 'node:path';
import type { Database } from '@sluice/database';
import { drain, stopRequested, withCleanUp } from './lifetime.js';
import { connect, migrateTelling, openRuntime, startEmbeddedPostgres, withFolderSecret } from './services.js';

export interface Installation {
  gateway: Gateway;
  database: Database;
  settings: Settings;
  simulator: Simulator | undefined;
  /** Aborted when it is time to stop. */
  stopping: AbortSignal;
}

/** Runs a gateway and a worker in this process until it is told to stop. */
export function runInstallation(
  given: Settings,
  onReady: (installation: Installation) => Promise<void>,
  clock?: Clock,
): Promise<number> {
  const log = new Log(given.logLevel);
  const stopping = new AbortController();
  const stop = stopRequested().then(() => stopping.abort());
  return withCleanUp(async (onExit) => {
    const postgres = given.databaseUrl === undefined ? await startEmbeddedPostgres(given, onExit) : undefined;
    const database = await connect(given.databaseUrl ?? postgres?.url ?? '', log, onExit);
    await migrateTelling(database, given);
    const simulator = given.upstream.simulated
      ? await Simulator.start({ settings: { latencyMs: 100, chunkDelayMs: 15 } })
      : undefined;
    onExit(() => simulator?.stop());
    const upstream: UpstreamSettings = { ...given.upstream, baseUrl: simulator?.baseUrl ?? given.upstream.baseUrl };
    const proxies = simulator ? given.proxies.except(simulator.baseUrl) : given.proxies;
    const settings: Settings = Object.assign(withFolderSecret(given, { mayCreate: true }), { upstream, proxies });
    const runtime = { ...(await openRuntime(settings, database, log, onExit)), ...(clock && { clock }) };
    const gateway = await Gateway.start(runtime);
    const worker = await Worker.start(runtime, POOLS, { ownPort: false });
    await onReady({ gateway, database, settings, simulator, stopping: stopping.signal });

    const postgresDied = postgres?.exited.then(() => true) ?? new Promise<never>(() => undefined);
    if (await Promise.race([stop, postgresDied])) {
      throw new UsageError(
        `The embedded Postgres has stopped: see ${join(settings.dataDir, 'postgres.log')}, then start again.`,
      );
    }
    console.log(`Stopping: calls in flight have up to ${settings.drainMs / 1000} seconds to finish.`);
    await drain([gateway, worker], settings.drainMs);
    return 0;
  });
}
