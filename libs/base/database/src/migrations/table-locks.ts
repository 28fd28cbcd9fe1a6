import pg from 'pg';
import type { Connection } from '../connections/connection.js';
import { statement } from '../statement.js';
import { isBreaking, type Migration } from './history.js';

/** Whoever wants a table queues behind a migration that waits for it, so this is the longest that a try holds up calls. */
const WAIT_FOR_TRAFFIC = '200ms';
/** Longer than Postgres's `deadlock_timeout`, after which a vacuum gives way. */
const WAIT_FOR_VACUUM = '2s';

/** Claims and settlements begin with `jobs` or `open_jobs`. Once those are locked, they hold none of the others. */
const FIND_TABLES = statement<{ name: string }>(
  '',
  "SELECT name FROM unnest($tables::text[]) AS name WHERE to_regclass(name) IS NOT NULL ORDER BY name <> 'jobs', name <> 'open_jobs', name",
);

const FIND_HOLDER = statement<{ pid: number; program: string; name: string }>(
  '',
  `SELECT pid, coalesce(nullif(application_name, ''), backend_type, 'another program') AS program, name
   FROM unnest($tables::text[]) AS name JOIN pg_locks ON relation = to_regclass(name) AND granted JOIN pg_stat_activity USING (pid)
   WHERE pid <> pg_backend_pid() ORDER BY application_name LIKE 'sluice%', xact_start NULLS FIRST LIMIT 1`,
);

function alteredBy(sql: string): string[] {
  return [...new Set(Array.from(sql.matchAll(/^ALTER TABLE "?(\w+)/gm), ([, name = '']) => name))];
}

/** Every process reads the history as it starts. It now waits for this transaction, and then sees what that has applied. */
export async function lockHistory(connection: Connection): Promise<void> {
  await connection.query(`SET LOCAL lock_timeout = '${WAIT_FOR_VACUUM}'; LOCK _prisma_migrations`);
}

/** Locks the tables that the SQL alters, or fails soon. The short time-out holds for the rest of the transaction. */
export async function lockTables(connection: Connection, { name: migration, sql }: Migration): Promise<void> {
  const tables = (await connection.rows(FIND_TABLES, { tables: alteredBy(sql) })).map(({ name }) =>
    pg.escapeIdentifier(name),
  );
  const lock = (mode: string): string => (tables.length === 0 ? '' : `LOCK ${tables.join(', ')} IN ${mode} MODE`);
  // With Sluice stopped there are no calls to hold up, and a vacuum of some other table must not undo minutes of work.
  const wait = isBreaking(migration) ? WAIT_FOR_VACUUM : WAIT_FOR_TRAFFIC;
  // The first mode is in nobody's way but a vacuum's.
  await connection.query(
    `SET LOCAL lock_timeout = '${WAIT_FOR_VACUUM}'; ${lock('SHARE UPDATE EXCLUSIVE')};
     SET LOCAL lock_timeout = '${wait}'; ${lock('ACCESS EXCLUSIVE')}`,
  );
}

/** Says who is most likely in the way. */
export async function describeHolder(connection: Connection, sql: string): Promise<string> {
  const [holder] = await connection.rows(FIND_HOLDER, { tables: alteredBy(sql) });
  return holder
    ? `the table "${holder.name}", which ${holder.program} (Postgres process ${holder.pid}) is using`
    : 'a lock that another transaction holds';
}
