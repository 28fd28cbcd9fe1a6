import { codeOf, quote, setClock, UsageError } from '@sluice/contracts';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import pg from 'pg';

const ANSWER_WITHIN_MS = 5000;
const NOTICE_WITHIN_MS = 3000;

/** What is learnt of Postgres once, at the start. */
export interface Server {
  url: string;
  /** The one that holds Sluice's tables, or is to. */
  schema: string;
  /** Something stands in between. If that is a pooler such as PgBouncer, each transaction may get another of the server's connections. */
  isPooled: boolean;
}

interface Found {
  pid: number;
  timeMs: number;
  /** Where the search path finds Sluice's tables, or else would make them. */
  usualSchema: string | null;
  namedLacksTables: boolean;
  usualIsOfFirstRelease: boolean;
}

const LOOK_AROUND = `
  SELECT pg_backend_pid() AS pid, (extract(epoch FROM clock_timestamp()) * 1000)::float8 AS "timeMs",
    coalesce((SELECT nspname FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE c.oid = to_regclass('usage_days')), current_schema()) AS "usualSchema",
    NOT EXISTS (SELECT FROM pg_tables WHERE schemaname = $1 AND tablename = '_prisma_migrations') AS "namedLacksTables",
    to_regclass('usage_days') IS NOT NULL AND to_regclass('budget_promises') IS NULL AS "usualIsOfFirstRelease"`;

/** For a question that no connection of the pools can be trusted to answer. */
export async function onNewConnection<Result>(
  url: string,
  ask: (client: pg.Client) => Promise<Result>,
): Promise<Result> {
  const client = new pg.Client({
    connectionString: url,
    application_name: 'sluice',
    connectionTimeoutMillis: ANSWER_WITHIN_MS,
    query_timeout: ANSWER_WITHIN_MS,
  });
  client.on('error', () => undefined);
  try {
    await client.connect();
    return await ask(client);
  } finally {
    void client.end();
    client.connection.stream.destroy();
  }
}

/** Also sets this process's clock by the server's. */
export function findServer(url: string): Promise<Server> {
  return onNewConnection(url, async (client) => {
    const named = new URL(url).searchParams.get('schema') ?? '';
    const startMs = performance.now();
    const [found] = (await client.query<Found>(LOOK_AROUND, [named])).rows as [Found];
    setClock(new Date(found.timeMs), performance.now() - startMs);
    // A pooler or a proxy makes up the process id that it tells its client.
    return {
      url,
      schema: schemaOf(named, found),
      isPooled: found.pid !== (client as { processID?: number }).processID,
    };
  });
}

/** Whether each client keeps one of the server's connections, as behind a mere proxy. Only then does it hear notices. */
export async function keepsSessions({ url, isPooled }: Server): Promise<boolean> {
  if (!isPooled) return true;
  const channel = `sluice_${randomBytes(8).toString('hex')}`;
  return onNewConnection(url, async (listener) => {
    await listener.query(`LISTEN ${channel}`);
    const [heard] = await Promise.allSettled([
      once(listener, 'notification', { signal: AbortSignal.timeout(NOTICE_WITHIN_MS) }),
      onNewConnection(url, (other) => other.query(`NOTIFY ${channel}`)),
    ]);
    return heard.status === 'fulfilled';
  }).catch(() => false);
}

/** For the failures to connect whose cause does not tell what to do. With a space before it, or else empty. */
export function remedyFor(error: unknown): string {
  const code = codeOf(error) ?? '';
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID')
    return " If the certificate is not meant to name the address, as at Cloud SQL, use sslmode=verify-ca&uselibpqcompat=true&sslrootcert=FILE with the server's authority in that file.";
  return /SELF_SIGNED|UNABLE_TO_(VERIFY|GET_ISSUER)/.test(code)
    ? " Name the file with the server's certificate authority in sslrootcert or NODE_EXTRA_CA_CERTS."
    : '';
}

function schemaOf(named: string, { usualSchema, namedLacksTables, usualIsOfFirstRelease }: Found): string {
  if (named !== '' && namedLacksTables && usualIsOfFirstRelease) {
    throw new UsageError(
      `DATABASE_URL names the schema ${quote(named)}, which version 0.1.0 ignored: its data is in ${quote(usualSchema ?? '')}. Name that schema to go on with the data, or upgrade it before you add a second installation.`,
    );
  }
  const schema = named || usualSchema;
  if (schema) return schema;
  throw new UsageError("No schema on the user's search_path exists: create one, or add ?schema=NAME to DATABASE_URL.");
}
