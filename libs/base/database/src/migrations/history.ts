import { packagePath } from '@sluice/config';
import { UsageError } from '@sluice/contracts';
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Connection } from '../connections/connection.js';
import type { Database } from '../database.js';
import { statement } from '../statement.js';

const MIGRATIONS_DIR = packagePath('prisma', 'migrations');

/** Such a migration takes something away. Any other only adds, so earlier versions can run on it. */
export function isBreaking(name: string): boolean {
  return name.endsWith('_breaking');
}

/** Prisma's own history table, so that its tools and ours agree on what has been applied. */
export const CREATE_HISTORY = statement(
  '',
  `CREATE TABLE IF NOT EXISTS _prisma_migrations (
    id varchar(36) PRIMARY KEY,
    checksum varchar(64) NOT NULL,
    finished_at timestamptz,
    migration_name varchar(255) NOT NULL,
    logs text,
    rolled_back_at timestamptz,
    started_at timestamptz NOT NULL DEFAULT now(),
    applied_steps_count integer NOT NULL DEFAULT 0
  )`,
);

const RECORD = statement(
  '',
  `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
   VALUES (gen_random_uuid(), $checksum, $name, now(), 1)`,
);
const FIND_HISTORY = statement<object>('', "SELECT WHERE to_regclass('_prisma_migrations') IS NOT NULL");
const LIST_APPLIED = statement<{ name: string }>(
  '',
  'SELECT migration_name AS name FROM _prisma_migrations WHERE finished_at IS NOT NULL AND rolled_back_at IS NULL ORDER BY 1',
);

export interface Migration {
  name: string;
  sql: string;
}

export interface History {
  applied: string[];
  pending: Migration[];
  /** Applied by a later version. */
  later: string[];
}

/** Refuses a database from which a later version has taken something away. */
export async function readHistory(connection: Connection): Promise<History> {
  const known = readdirSync(MIGRATIONS_DIR)
    .filter((name) => /^\d+_/.test(name))
    .sort();
  const rows = (await connection.rows(FIND_HISTORY)).length > 0 ? await connection.rows(LIST_APPLIED) : [];
  const applied = rows.map(({ name }) => name);
  const later = applied.filter((name) => !known.includes(name));
  const breaking = later.find(isBreaking);
  if (breaking) {
    throw new UsageError(`The database was migrated by a newer version of Sluice (${breaking}): upgrade this one.`);
  }
  const pending = known
    .filter((name) => !applied.includes(name))
    .map((name) => ({ name, sql: readFileSync(join(MIGRATIONS_DIR, name, 'migration.sql'), 'utf8') }));
  return { applied, pending, later };
}

export async function record(connection: Connection, { name, sql }: Migration): Promise<void> {
  await connection.rows(RECORD, { checksum: createHash('sha256').update(sql).digest('hex'), name });
}

export async function assertMigrated(database: Database): Promise<void> {
  if ((await database.withoutTimeout(readHistory)).pending.length > 0) {
    throw new UsageError('The database is not set up for this version of Sluice: run "sluice migrate" first.');
  }
}
