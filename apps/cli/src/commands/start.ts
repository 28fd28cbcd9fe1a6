import { loadSettings, type Settings, type UpstreamSettings } from '@sluice/config';
import { POOLS, UsageError } from '@sluice/contracts';
import { migrate } from '@sluice/database';
import { DataFolder } from '@sluice/embedded';
import { Gateway } from '@sluice/gateway';
import { Simulator } from '@sluice/simulator';
import { Log } from '@sluice/telemetry';
import { Worker } from '@sluice/worker';
import { join } from 'node:path';
import { readArguments } from '../arguments.js';
import { createFirstKeys, welcome } from '../first-start.js';
import { drain, type OnExit, stopRequested, withCleanUp } from '../lifetime.js';
import { connect, openRuntime, startEmbeddedPostgres } from '../services.js';

export function start(args: string[]): Promise<number> {
  readArguments(args, {});
  const given = loadSettings(process.env);
  const log = new Log(given.logLevel);
  const stop = stopRequested();
  return withCleanUp(async (onExit) => {
    const postgres = given.databaseUrl === undefined ? await startEmbeddedPostgres(given, onExit) : undefined;
    const database = await connect(given.databaseUrl ?? postgres?.url ?? '', log, onExit);
    await migrate(database);
    const upstream = given.upstream.simulated ? await startSimulator(onExit) : given.upstream;
    const secret = given.secret ?? new DataFolder(given.dataDir).secret('secret');
    const settings: Settings = Object.assign({}, given, { upstream, secret });
    const runtime = await openRuntime(settings, database, log, onExit);
    const gateway = await Gateway.start(runtime);
    const worker = await Worker.start(runtime, POOLS, { ownPort: false });
    // Last, because the keys are shown only once, and a start that fails shows nothing.
    console.log(welcome(gateway.url, settings, await createFirstKeys(gateway.app)));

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

async function startSimulator(onExit: OnExit): Promise<UpstreamSettings> {
  const simulator = await Simulator.start({ settings: { latencyMs: 100, chunkDelayMs: 15 } });
  onExit(() => simulator.stop());
  return { baseUrl: simulator.baseUrl, apiKey: undefined, simulated: true };
}
