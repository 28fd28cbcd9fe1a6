import { codeOf, messageOf, nowMs, UsageError } from '@sluice/contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Connection } from '../connections/connection.js';
import type { Database } from '../database.js';
import { statement } from '../statement.js';
import { CREATE_HISTORY, isBreaking, type Migration, readHistory, record } from './history.js';
import { assertStopped, hasLatecomer, type Watching } from './running.js';
import { describeHolder, lockHistory, lockTables } from './table-locks.js';

/** The lock that Prisma's own migrate command takes. */
const TRY_MIGRATION_LOCK = 'SELECT WHERE pg_try_advisory_xact_lock(72707369)';
const FIND_SCHEMA = statement<object>('', 'SELECT FROM pg_namespace WHERE nspname = $schema');

const LOCK_NOT_TAKEN = ['55P03', '40P01'];
const STATEMENT_CANCELLED = '57014';
const PAUSE_MS = { first: 100, longest: 3000 };
const TELL_EVERY_MS = 30_000;

/** Such a statement cannot run in a transaction, so it has a migration to itself. */
const CONCURRENT_INDEX = /^(CREATE (?:UNIQUE )?INDEX CONCURRENTLY ("\w+") ON )/m;

export interface Migrating extends Watching {
  /** How long one migration may go on trying for its locks. */
  waitMs: number;
  /** Is told why it is taking long. */
  tell: (sentence: string) => void;
}

/**
 * Applies what is missing, each migration whole or not at all, and returns the names. Any number of processes may do it at
 * once. Calls go on meanwhile, unless one is breaking: then it refuses while Sluice is running.
 */
export function migrate(
  database: Database,
  options: Migrating = { waitMs: 0, tell: () => undefined },
): Promise<string[]> {
  const { schema } = database.server;
  return database.withoutTimeout(async (connection) => {
    if ((await readHistory(connection)).pending.length === 0) return [];
    return alone(database, options, async () => {
      await createHistory(connection, schema);
      const { applied, pending } = await readHistory(connection);
      // Nothing can be running on an empty database.
      const breaking = applied.length === 0 ? [] : pending.filter(({ name }) => isBreaking(name));
      const stopped = ({ name }: Migration): Promise<void> => assertStopped(connection, schema, name, options);
      // Before those that only add, too: after any of them, 0.1.0 could not start again.
      if (breaking[0]) {
        await stopped(breaking[0]);
        options.tell(
          'Migrating the database. Earlier versions cannot use it afterwards, and a large one takes minutes.',
        );
      }
      for (const migration of pending) {
        const guard = breaking.includes(migration) ? stopped : undefined;
        await (
          CONCURRENT_INDEX.test(migration.sql)
            ? buildIndex(connection, migration, schema)
            : applyWhenFree(connection, migration, options, guard)
        ).catch((error: unknown) => explain(error, migration, database));
      }
      return pending.map(({ name }) => name);
    });
  });
}

/** The lock is a transaction's, which a pooler respects. It is polled for, since an index's build waits for any waiting statement. */
function alone<Result>(database: Database, { tell }: Migrating, work: () => Promise<Result>): Promise<Result> {
  return database.withoutTimeout(async (guard) => {
    await guard.query('BEGIN ISOLATION LEVEL READ COMMITTED');
    await guard.applySettings();
    for (let tries = 0; (await guard.query(TRY_MIGRATION_LOCK)).rowCount === 0; tries++) {
      if (tries === 20) tell('Waiting for another process, which is migrating the database.');
      await sleep(PAUSE_MS.first);
    }
    const result = await work();
    await guard.query('COMMIT');
    return result;
  });
}

async function createHistory(connection: Connection, schema: string): Promise<void> {
  const name = pg.escapeIdentifier(schema);
  try {
    // Even with IF NOT EXISTS, this needs a right that the owner of one schema lacks.
    if ((await connection.rows(FIND_SCHEMA, { schema })).length === 0) await connection.query(`CREATE SCHEMA ${name}`);
    await connection.rows(CREATE_HISTORY);
  } catch (error) {
    throw new UsageError(`Sluice's tables cannot be made in the schema ${name}: ${messageOf(error)}.`);
  }
}

/** Throws if the migration must not be applied now. */
type Guard = (migration: Migration) => Promise<void>;

async function applyWhenFree(
  connection: Connection,
  migration: Migration,
  { waitMs, tell }: Migrating,
  guard?: Guard,
): Promise<void> {
  const startMs = nowMs();
  let tellAtMs = startMs + 1000;
  for (
    let pauseMs = PAUSE_MS.first;
    !(await tryToApply(connection, migration, guard));
    pauseMs = Math.min(pauseMs * 2, PAUSE_MS.longest)
  ) {
    const obstacle = await describeHolder(connection, migration.sql);
    if (nowMs() - startMs >= waitMs) {
      throw new UsageError(
        `The migration ${migration.name} waited ${waitMs / 1000} seconds (SLUICE_MIGRATION_WAIT_SECONDS) for ${obstacle}. It has changed nothing: run it again when that has ended.`,
      );
    }
    if (nowMs() >= tellAtMs) {
      tell(`The migration ${migration.name} is waiting for ${obstacle}.${guard ? '' : ' Calls go on meanwhile.'}`);
      tellAtMs = nowMs() + TELL_EVERY_MS;
    }
    await sleep(pauseMs);
  }
}

async function tryToApply(connection: Connection, migration: Migration, guard?: Guard): Promise<boolean> {
  try {
    await connection.query('BEGIN ISOLATION LEVEL READ COMMITTED');
    await connection.applySettings();
    if (guard) {
      await lockHistory(connection);
      await guard(migration);
    }
    await lockTables(connection, migration);
    await connection.query(migration.sql);
    await record(connection, migration);
    const mayCommit = !guard || !(await hasLatecomer(connection));
    await connection.query(mayCommit ? 'COMMIT' : 'ROLLBACK');
    return mayCommit;
  } catch (error) {
    if (!LOCK_NOT_TAKEN.includes(codeOf(error) ?? '')) throw error;
    await connection.query('ROLLBACK');
    return false;
  }
}

/** Names the schema, since behind a pooler only a transaction has a search path. */
async function buildIndex(connection: Connection, migration: Migration, schema: string): Promise<void> {
  const prefix = `${pg.escapeIdentifier(schema)}.`;
  // A build that was interrupted leaves an index that is never used.
  await connection.query(
    `DROP INDEX CONCURRENTLY IF EXISTS ${prefix}${CONCURRENT_INDEX.exec(migration.sql)?.[2] ?? ''}`,
  );
  await connection.query(migration.sql.replace(CONCURRENT_INDEX, (start) => start + prefix));
  await record(connection, migration);
}

function explain(error: unknown, { name }: Migration, { server }: Database): never {
  if (error instanceof UsageError) throw error;
  const advice =
    server.isPooled && codeOf(error) === STATEMENT_CANCELLED
      ? 'Run it again with a DATABASE_URL that goes round the pooler'
      : 'Those before it are in place, and it can be run again';
  throw new UsageError(`The migration ${name} failed: ${messageOf(error)}. ${advice}.`);
}
