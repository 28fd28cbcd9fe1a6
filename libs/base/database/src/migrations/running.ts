import { nowMs, UsageError } from '@sluice/contracts';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import type { Connection } from '../connections/connection.js';
import { statement } from '../statement.js';

/** Two missed beats of the slowest. A process that was killed leaves its row behind, and counts for this long. */
const SILENT_SECONDS = 7;
/** A process that is starting, or that has just found Postgres again, shows itself within this time. */
const WATCH_MS = 2500;
const PATIENCE_MS = 10_000;
const LOOK_EVERY_MS = 250;

/** 0.1.0 has only the second, and no row for a gateway. */
const FIND_BEAT_TABLES = statement<{ name: string }>(
  '',
  "SELECT name FROM unnest('{processes,workers}'::text[]) AS name WHERE to_regclass(name) IS NOT NULL ORDER BY 1",
);

/**
 * Finds a process that is frozen or has no row. Every process keeps reading small tables through Prisma, whose SQL names
 * the schema, and so tells this installation from another. "sluice doctor" reads only the upstream's keys, on a new
 * connection, and files. A pooler's connections outlast their clients, and have other names.
 */
const FIND_CONNECTIONS = statement<{ address: string; pids: string }>(
  '',
  `SELECT coalesce(host(client_addr), 'a local socket') AS address, string_agg(pid::text, ', ' ORDER BY pid) AS pids
   FROM pg_stat_activity
   WHERE datname = current_database() AND pid <> pg_backend_pid()
     AND application_name IN ('sluice', current_setting('application_name'))
     AND strpos(query, $schema::text || '."') > 0 AND strpos(query, '."files"') = 0
     AND (strpos(query, '."upstream_keys"') = 0 OR query_start > backend_start + interval '15 s')
   GROUP BY 1 ORDER BY 1`,
);

const FIND_LATECOMER = statement<object>(
  '',
  `SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
   WHERE NOT granted AND relation <> to_regclass('_prisma_migrations') AND pg_backend_pid() = ANY(pg_blocking_pids(pid))
     AND (application_name LIKE 'sluice%' OR application_name = current_setting('application_name'))`,
);

/** Postgres keeps one picture of its activity for a whole transaction. */
const LOOK_AGAIN = 'SELECT pg_stat_clear_snapshot()';

export interface Watching {
  /** Describes the processes that can be seen elsewhere than in Postgres. */
  findOthers?: () => Promise<string[]>;
  /** A command that stops them all. */
  stopCommand?: string;
}

export class StillRunning extends UsageError {}

/** Waits a little for the gateways and workers of any release to be gone, and otherwise refuses the migration. */
export async function assertStopped(
  connection: Connection,
  schema: string,
  migration: string,
  { findOthers, stopCommand }: Watching,
): Promise<void> {
  const startMs = nowMs();
  while (true) {
    const waitedMs = nowMs() - startMs;
    const signs = [...(await findInPostgres(connection, schema)), ...((await findOthers?.()) ?? [])];
    if (signs.length === 0 && waitedMs >= WATCH_MS) return;
    if (signs.length > 0 && waitedMs >= PATIENCE_MS) {
      throw new StillRunning(
        [
          `The migration ${migration} needs Sluice to be stopped, and has not been applied. These show that it is running:`,
          ...signs.map((sign) => `- ${sign}`),
          `Stop every gateway and worker, also one that hangs, and then try again. No job is lost by that.`,
          ...(stopCommand ? [`To stop them: ${stopCommand}`] : []),
        ].join('\n'),
      );
    }
    await sleep(LOOK_EVERY_MS);
  }
}

/** Whether a process that was slow to start now waits for a table that this transaction has changed. */
export async function hasLatecomer(connection: Connection): Promise<boolean> {
  await connection.query(LOOK_AGAIN);
  return (await connection.rows(FIND_LATECOMER)).length > 0;
}

async function findInPostgres(connection: Connection, schema: string): Promise<string[]> {
  const signs: string[] = [];
  const prefix = pg.escapeIdentifier(schema);
  for (const { name } of await connection.rows(FIND_BEAT_TABLES)) {
    // No checked statement, since these are the tables of earlier releases. A time to come is from a restored backup.
    const { rows } = await connection.query<{ host: string; count: number }>(
      `SELECT host, count(*)::int FROM ${prefix}.${name}
       WHERE seen_at BETWEEN clock_timestamp() - interval '${SILENT_SECONDS} s' AND clock_timestamp() + interval '1 s'
       GROUP BY 1 ORDER BY 1`,
    );
    signs.push(...rows.map(({ host, count }) => `${name} on the host ${host}: ${count}`));
  }
  await connection.query(LOOK_AGAIN);
  const connections = await connection.rows(FIND_CONNECTIONS, { schema: prefix });
  return [...signs, ...connections.map(({ address, pids }) => `connections from ${address}: Postgres process ${pids}`)];
}
