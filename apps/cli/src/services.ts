import type { Settings } from '@sluice/config';
import { Database, migrate } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { openQueueBackend } from '@sluice/runtime/queue';
import { Clock, finishesWithin, Helpers, Pulse, type Runtime, weakSecretWarning } from '@sluice/runtime';
import { type Log, startTelemetry } from '@sluice/telemetry';
import { checkConfigFile } from './config-check.js';
import type { OnExit } from './lifetime.js';
import { assertRedisRights, findRedisListeners, removeOldQueues } from './redis-upgrade.js';

const CLOSE_LIMIT_MS = 2000;

export async function startEmbeddedPostgres({ dataDir }: Settings, onExit: OnExit): Promise<EmbeddedPostgres> {
  const folder = new DataFolder(dataDir);
  folder.lock();
  onExit(() => folder.unlock());
  const postgres = await EmbeddedPostgres.start(folder);
  onExit(() => postgres.stop());
  return postgres;
}

/** DATABASE_URL, or else the data folder's Postgres: the running one, or one started for this command. */
export async function findDatabase(
  settings: Settings,
  { mayCreate }: { mayCreate: boolean },
  onExit: OnExit,
): Promise<string | undefined> {
  const folder = new DataFolder(settings.dataDir);
  const url = settings.databaseUrl ?? (folder.owner() === undefined ? undefined : EmbeddedPostgres.runningUrl(folder));
  if (url !== undefined || (!mayCreate && folder.read('postgres/PG_VERSION') === undefined)) return url;
  return (await startEmbeddedPostgres(settings, onExit)).url;
}

export async function connect(url: string, log: Log, onExit: OnExit): Promise<Database> {
  const database = await Database.connect(url, log);
  onExit(() => finishesWithin(CLOSE_LIMIT_MS, database.close()));
  return database;
}

export async function openRuntime(settings: Settings, database: Database, log: Log, onExit: OnExit): Promise<Runtime> {
  const { metrics, stop } = await startTelemetry(process.env);
  onExit(() => finishesWithin(CLOSE_LIMIT_MS, stop()));
  const queueBackend = await openQueueBackend(database, settings, log);
  onExit(() => queueBackend.bus.close());
  const warning = settings.secret && weakSecretWarning(settings.secret);
  if (warning) log.warn(warning);
  const pulse = await Pulse.start(database, settings, metrics, log);
  onExit(() => finishesWithin(CLOSE_LIMIT_MS, pulse.stop()));
  const helpers = new Helpers(settings.helpers);
  onExit(() => helpers.close());
  return { settings, log, database, queueBackend, metrics, pulse, helpers, clock: new Clock() };
}

export async function migrateTelling(database: Database, settings: Settings): Promise<string[]> {
  // The old release must be able to go on, if the new one is not going to start.
  await checkConfigFile(settings);
  await assertRedisRights(settings);
  const tell = (sentence: string): void => console.error(sentence);
  const applied = await migrate(database, {
    waitMs: settings.migrationWaitMs,
    tell,
    findOthers: () => findRedisListeners(settings),
    stopCommand: process.env.SLUICE_STOP_COMMAND,
  });
  await removeOldQueues(settings, tell);
  return applied;
}

/** Without SLUICE_SECRET the data folder keeps one. When a secret is set later, the folder's becomes the previous. */
export function withFolderSecret(settings: Settings, { mayCreate }: { mayCreate: boolean }): Settings {
  const folder = new DataFolder(settings.dataDir);
  const own = mayCreate && !settings.secret ? folder.secret('secret') : folder.read('secret')?.trim();
  return Object.assign({}, settings, {
    secret: settings.secret ?? own,
    previousSecret: settings.previousSecret ?? own,
  });
}
