import type { Settings } from '@sluice/config';
import { Database } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/embedded';
import { openQueueBackend } from '@sluice/queue';
import { Clock, finishesWithin, type Runtime } from '@sluice/runtime';
import { type Log, startTelemetry } from '@sluice/telemetry';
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
  const { metrics, stop } = await startTelemetry(process.env);
  onExit(() => finishesWithin(CLOSE_LIMIT_MS, stop()));
  const queueBackend = await openQueueBackend(database.url, settings, log);
  onExit(() => queueBackend.bus.close());
  return { settings, log, database, queueBackend, metrics, clock: new Clock() };
}
