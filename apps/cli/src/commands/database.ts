import { verifyLedger } from '@sluice/budgets';
import { loadSettings } from '@sluice/config';
import { formatUsd, UsageError } from '@sluice/contracts';
import { assertMigrated, type Database, migrate } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/embedded';
import { Log } from '@sluice/telemetry';
import { readArguments } from '../arguments.js';
import { withCleanUp } from '../lifetime.js';
import { connect, startEmbeddedPostgres } from '../services.js';

export function migrateDatabase(args: string[]): Promise<number> {
  readArguments(args, {});
  return withDatabase({ mayCreate: true }, async (database) => {
    const applied = await migrate(database);
    console.log(applied.length === 0 ? 'The database is up to date.' : `Applied ${applied.join(', ')}.`);
    return 0;
  });
}

export function ledger(args: string[]): Promise<number> {
  if (readArguments(args, {}, 1).positionals[0] !== 'verify')
    throw new UsageError('Did you mean "sluice ledger verify"?');
  return withDatabase({ mayCreate: false }, async (database) => {
    await assertMigrated(database);
    const { entries, spentNanos, holds, heldNanos, disagreements } = await verifyLedger(database);
    console.log(
      `Ledger entries: ${entries}, for $${formatUsd(spentNanos)}. Open holds: ${holds}, for $${formatUsd(heldNanos)}.`,
    );
    console.log(disagreements.join('\n') || 'Balances, holds and the ledger agree.');
    return disagreements.length === 0 ? 0 : 1;
  });
}

/** DATABASE_URL, or else the data folder's Postgres: the running one, or one started for this command. */
function withDatabase(
  { mayCreate }: { mayCreate: boolean },
  use: (database: Database) => Promise<number>,
): Promise<number> {
  const settings = loadSettings(process.env);
  return withCleanUp(async (onExit) => {
    const folder = new DataFolder(settings.dataDir);
    let url = settings.databaseUrl ?? (folder.owner() === undefined ? undefined : EmbeddedPostgres.runningUrl(folder));
    if (url === undefined && !mayCreate && folder.read('postgres/PG_VERSION') === undefined) {
      throw new UsageError(`There is no database in ${settings.dataDir}: set SLUICE_DATA_DIR or DATABASE_URL.`);
    }
    url ??= (await startEmbeddedPostgres(settings, onExit)).url;
    return use(await connect(url, new Log(settings.logLevel), onExit));
  });
}
