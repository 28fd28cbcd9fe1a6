import { verifyLedger } from '@sluice/budgets';
import { loadSettings, type Settings } from '@sluice/config';
import { formatUsd, UsageError } from '@sluice/contracts';
import { assertMigrated, type Database, StillRunning } from '@sluice/database';
import { Log } from '@sluice/telemetry';
import { withCleanUp } from '../lifetime.js';
import { connect, findDatabase, migrateTelling } from '../services.js';

/** The chart's Job is not tried again after this status. */
const STILL_RUNNING = 3;

export function migrateDatabase(): Promise<number> {
  return withDatabase({ mayCreate: true }, async (database, settings) => {
    const applied = await migrateTelling(database, settings);
    console.log(applied.length === 0 ? 'The database is up to date.' : `Applied ${applied.join(', ')}.`);
    return 0;
  }).catch((error: unknown) => {
    if (!(error instanceof StillRunning)) throw error;
    console.error(error.message);
    return STILL_RUNNING;
  });
}

export function ledger(): Promise<number> {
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

function withDatabase(
  options: { mayCreate: boolean },
  use: (database: Database, settings: Settings) => Promise<number>,
): Promise<number> {
  const settings = loadSettings(process.env);
  return withCleanUp(async (onExit) => {
    const url = await findDatabase(settings, options, onExit);
    if (url === undefined)
      throw new UsageError(`There is no database in ${settings.dataDir}: set SLUICE_DATA_DIR or DATABASE_URL.`);
    return use(await connect(url, new Log(settings.logLevel), onExit), settings);
  });
}
