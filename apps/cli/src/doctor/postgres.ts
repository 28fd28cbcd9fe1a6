import type { Settings } from '@sluice/config';
import { clockSkewMs } from '@sluice/contracts';
import {
  type Database,
  keepsSessions,
  OLD_SNAPSHOT_TRANSACTIONS,
  readHistory,
  readOldestSnapshot,
  statement,
} from '@sluice/database';
import { POOLER_NEEDS_REDIS } from '@sluice/runtime/queue';
import { type LiveProcess, MAX_SKEW_MS } from '@sluice/runtime';
import { causeOf, fail, type Finding, ok, warn } from './finding.js';

const OLDEST_VERSION = 15;

interface Facts {
  version: string;
  user: string;
  isReplica: boolean;
  isReadOnly: boolean;
  mayCreate: boolean;
  closedTables: string[];
}

const READ_FACTS = statement<Facts>(
  'read_server_facts',
  `SELECT split_part(current_setting('server_version'), ' ', 1) AS version, current_user::text AS "user",
     pg_is_in_recovery() AS "isReplica", current_setting('transaction_read_only')::bool AS "isReadOnly",
     coalesce((SELECT has_schema_privilege(oid, 'CREATE') FROM pg_namespace WHERE nspname = $schema), has_database_privilege(current_database(), 'CREATE')) AS "mayCreate",
     ARRAY(SELECT relname::text FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace WHERE nspname = $schema AND relkind = 'r'
       AND NOT (SELECT bool_and(has_table_privilege(c.oid, what)) FROM unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) AS what) ORDER BY 1) AS "closedTables"`,
);

/** Takes a transaction's id, which only a server that can write gives out. */
const TRY_TO_WRITE = statement('try_to_write', 'SELECT pg_current_xact_id()::text');

function rights({ user, mayCreate, closedTables }: Facts, schema: string): Finding {
  const subject = 'Postgres rights';
  if (closedTables.length > 0) {
    const tables = closedTables.slice(0, 3).join(', ');
    return fail(subject, `${user} may not read and write ${tables}. Grant it all tables in the schema ${schema}.`);
  }
  return mayCreate
    ? ok(subject, `${user} may make and use tables in the schema ${schema}.`)
    : warn(subject, `${user} may not make tables in the schema ${schema}. Grant it CREATE, or migrate as the owner.`);
}

async function writes(database: Database, { isReplica, isReadOnly }: Facts): Promise<Finding> {
  const subject = 'Postgres writes';
  if (isReplica) return fail(subject, 'The server is a replica. Point DATABASE_URL at the primary.');
  if (isReadOnly) return fail(subject, 'The server is read-only. Switch off default_transaction_read_only.');
  await database.query(TRY_TO_WRITE);
  return ok(subject, 'The server is a primary, and takes writes.');
}

async function pooler({ server }: Database, { redisUrl }: Settings): Promise<Finding> {
  const subject = 'Postgres pooler';
  if (!server.isPooled) return ok(subject, 'The connection is direct.');
  if (!redisUrl && !(await keepsSessions(server))) return fail(subject, POOLER_NEEDS_REDIS);
  return ok(subject, 'There is one, or a proxy, so no statement is kept prepared.');
}

async function schemaVersion(database: Database): Promise<Finding> {
  const subject = 'Postgres schema';
  try {
    const { applied, pending, later } = await database.withoutTimeout(readHistory);
    if (pending.length > 0)
      return fail(subject, `It is behind this version, from ${pending[0]?.name ?? ''} on. Run "sluice migrate".`);
    return later.length > 0
      ? warn(subject, 'A later version has added to it. This one can run on it until you upgrade again.')
      : ok(subject, `It is up to date, at ${applied.at(-1) ?? ''}.`);
  } catch (error) {
    return fail(subject, `${causeOf(error)}.`);
  }
}

async function snapshots(database: Database): Promise<Finding> {
  const subject = 'Postgres snapshots';
  const { ageTransactions, holder } = await readOldestSnapshot(database);
  if (ageTransactions < OLD_SNAPSHOT_TRANSACTIONS) return ok(subject, 'No old one keeps dead rows from being removed.');
  const age = ageTransactions.toLocaleString('en');
  return warn(
    subject,
    `One is ${age} transactions old, which makes every call slower. Unless it is a backup, end ${holder}.`,
  );
}

export async function checkPostgres(database: Database, settings: Settings): Promise<Finding[]> {
  const [facts] = (await database.query(READ_FACTS, { schema: database.server.schema })) as [Facts];
  const version = `Version ${facts.version} at ${new URL(database.server.url).host}`;
  return [
    Number.parseInt(facts.version) >= OLDEST_VERSION
      ? ok('Postgres', `${version}.`)
      : warn('Postgres', `${version} is older than any that is tested. Upgrade to ${OLDEST_VERSION} or later.`),
    rights(facts, database.server.schema),
    await writes(database, facts),
    await pooler(database, settings),
    await schemaVersion(database),
    await snapshots(database),
  ];
}

export function checkClocks(processes: LiveProcess[]): Finding {
  const skewed = [{ host: 'this host', skewMs: clockSkewMs() }, ...processes]
    .filter(({ skewMs }) => Math.abs(skewMs) > MAX_SKEW_MS)
    .map(({ host, skewMs }) => `${host} by ${Math.round(skewMs / 1000)} s`);
  return skewed.length === 0
    ? ok('Clocks', `This host and every running process (${processes.length}) agree with Postgres.`)
    : warn('Clocks', `These differ from Postgres: ${[...new Set(skewed)].join(', ')}. Run NTP there and on its host.`);
}
