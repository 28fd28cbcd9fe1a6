import { messageOf, UsageError } from '@sluice/contracts';
import { type Connection, type Database, keepsSessions } from '@sluice/database';
import {
  assertSchemaCompatibility,
  type ConnectionOptions,
  DEFAULT_SCHEMA,
  LATEST_SCHEMA_VERSION,
  runMigrations,
} from 'bullmq';

/** The queue is kept short, so none of its statements has much to do. */
const STATEMENT_LIMIT_MS = 10_000;

export const POOLER_NEEDS_REDIS =
  'Without REDIS_URL the queue is kept in Postgres, which does not work through a pooler such as PgBouncer in transaction mode: set REDIS_URL, or connect directly.';

type Client = Parameters<typeof runMigrations>[0];

/** Whoever has been given one schema may lack the right to make another, even with IF NOT EXISTS. */
function inExistingSchema(connection: Connection): Client {
  const query = (text: string, values?: unknown[]): Promise<unknown> =>
    connection.query(text.startsWith('CREATE SCHEMA') ? 'SELECT' : text, values);
  return { query } as Client;
}

/** Makes BullMQ's tables if they are missing, and says how it is to connect. */
export async function preparePostgresQueue(database: Database): Promise<ConnectionOptions> {
  const { server, watchdog } = database;
  if (!(await keepsSessions(server))) throw new UsageError(POOLER_NEEDS_REDIS);
  // Two installations in one database must not share a queue.
  const schema = server.schema === 'public' ? DEFAULT_SCHEMA : server.schema;
  try {
    await database.withoutTimeout(async (connection) => {
      // Its migration locks tables even when it has nothing to do, and would wait for a backup.
      if ((await assertSchemaCompatibility(connection, schema).catch(() => 0)) >= LATEST_SCHEMA_VERSION) return;
      await runMigrations(schema === server.schema ? inExistingSchema(connection) : connection, schema);
    });
  } catch (error) {
    throw new UsageError(`The queue's tables cannot be made in Postgres: ${messageOf(error).replace(/\.$/, '')}.`);
  }
  // Options in the URL would replace BullMQ's own.
  const url = new URL(server.url);
  const given = url.searchParams.get('options') ?? '';
  if (given) url.searchParams.delete('options');
  const options = {
    connectionString: url.href,
    schema,
    max: 3,
    // The job table is the truth and the sweeper refills the queue from it, so the queue's commits need no fsync.
    options: `${given} -c synchronous_commit=off`.trim(),
    connectionTimeoutMillis: STATEMENT_LIMIT_MS,
    query_timeout: STATEMENT_LIMIT_MS,
    stream: (): unknown => watchdog.newSocket(),
  };
  return options;
}
