import type { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/embedded';
import { openQueueBackend } from '@sluice/queue';
import { Clock, finishesWithin, type Runtime } from '@sluice/runtime';
import { type Log, startTracing } from '@sluice/telemetry';
import type { OnExit } from './lifetime.js';

const CLOSE_LIMIT_MS = 2000;

export async function startEmbeddedPostgres({ dataDir }: Settings, onExit: OnExit): Promise<EmbeddedPostgres> {
  const folder = new DataFolder(dataDir);
  folder.lock();
  onExit(() => folder.unlock());
  const postgres = await EmbeddedPostgres.start(folder);
  onExit(() => postgres.stop());
  return postgres;
}

export async function connect(url: string, log: Log, onExit: OnExit): Promise<Database> {
  const database = await Database.connect(url, log);
  onExit(() => finishesWithin(CLOSE_LIMIT_MS, database.close()));
  return database;
}

export async function openRuntime(settings: Settings, database: Database, log: Log, onExit: OnExit): Promise<Runtime> {
  const stopTracing = await startTracing(process.env);
  onExit(() => finishesWithin(CLOSE_LIMIT_MS, stopTracing()));
  const queueBackend = await openQueueBackend(database.url, settings.redisUrl, log);
  onExit(() => queueBackend.bus.close());
  return { settings, log, database, queueBackend, clock: new Clock() };
}
