import { afterAll, beforeAll } from '@jest/globals';
import { Database, migrate } from '@sluice/database';
import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import { Log } from '@sluice/telemetry';
import { removeFolder, scratchFolder } from './processes.js';

/** A migrated Postgres with no Sluice running on it. It does not wait for the disk. */
export function useDatabase(onReady: (database: Database) => void) {
  const folder = scratchFolder();
  let postgres: EmbeddedPostgres;
  let database: Database;
  beforeAll(async () => {
    postgres = await EmbeddedPostgres.start(new DataFolder(folder));
    database = await Database.connect(`${postgres.url}?options=-c%20synchronous_commit%3Doff`, new Log('error'));
    await migrate(database);
    onReady(database);
  });
  afterAll(async () => {
    await database?.close();
    await postgres?.stop();
    removeFolder(folder);
  });
}
