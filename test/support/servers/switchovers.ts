import { DataFolder, EmbeddedPostgres } from '@sluice/database/embedded';
import assert from 'node:assert';
import { chmodSync, copyFileSync, mkdirSync, mkdtempSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { eventually } from '../eventually.js';
import { Program, removeFolder } from '../processes.js';
import { RedisServer } from './redis.js';
import type { Relay } from './relay.js';
import type { Stack } from '../stack.js';

async function connected(url: string) {
  const client = new pg.Client(url);
  await client.on('error', () => undefined).connect();
  return { ask: async (sql, values = []) => (await client.query(sql, values)).rows[0], end: () => client.end() };
}

/** The embedded Postgres has no pg_basebackup, so its files are copied between the two calls that it would make. */
async function startReplica(stack: Stack, primary: Awaited<ReturnType<typeof connected>>) {
  const [from, folder] = [stack.postgresFolder, mkdtempSync(join(stack.folder, 'replica-'))];
  const cluster = join(folder, 'postgres');
  await primary.ask("SELECT pg_create_physical_replication_slot('replica', true), pg_backup_start('replica', true)");
  mkdirSync(cluster);
  const left = ['./pg_wal/*', './pg_replslot/*', './postmaster.pid'].map((path) => `--exclude='${path}'`).join(' ');
  await new Program('sh', ['-c', `tar -C "$0/postgres" ${left} -c . | tar -C "$1" -x`, from, cluster]).exited;
  const { labelfile: label } = await primary.ask('SELECT * FROM pg_backup_stop(false)');
  const settings = `primary_conninfo = '${stack.postgres.url}'\nprimary_slot_name = 'replica'\n`;
  for (const [name, text, flag] of [
    ['backup_label', label, 'w'],
    ['standby.signal', '', 'w'],
    ['postgresql.auto.conf', settings, 'a'],
  ]) {
    writeFileSync(join(cluster, name), text, { flag });
    chmodSync(join(cluster, name), 0o666);
  }
  copyFileSync(join(from, 'postgres-password'), join(folder, 'postgres-password'));
  return { folder, postgres: await EmbeddedPostgres.start(new DataFolder(folder)) };
}

/**
 * A planned switchover to a streaming replica. The old server turns read-only and keeps its connections, and the address
 * leads to the new one. Returns when the writes stopped, and a way to retire the old server.
 */
export async function switchPostgresOver(stack: Stack, relay: Relay) {
  const [old, oldFolder] = [stack.postgres, stack.postgresFolder];
  const primary = await connected(old.url);
  const { folder, postgres } = await startReplica(stack, primary);
  const replica = await connected(postgres.url);
  const caughtUp = async () => {
    const { lsn } = await primary.ask('SELECT pg_current_wal_flush_lsn() AS lsn');
    await eventually(
      async () => assert((await replica.ask('SELECT pg_last_wal_replay_lsn() >= $1 AS is', [lsn])).is),
      60_000,
    );
  };
  await caughtUp();
  const struckAtMs = Date.now();
  await primary.ask('ALTER SYSTEM SET default_transaction_read_only = on');
  await primary.ask('SELECT pg_reload_conf()');
  await eventually(async () =>
    assert((await primary.ask('SHOW transaction_read_only')).transaction_read_only === 'on'),
  );
  // The signal reaches each of the server's processes in turn, and a transaction that began before it can still commit.
  const { at } = await primary.ask("SELECT (now() + interval '200 ms')::text AS at");
  const isQuiet = `SELECT now() > $1 AND NOT EXISTS (SELECT FROM pg_stat_activity
    WHERE backend_type = 'client backend' AND (xact_start < $1 OR backend_xid IS NOT NULL)) AS is`;
  await eventually(async () => assert((await primary.ask(isQuiet, [at])).is));
  await caughtUp();
  await replica.ask('SELECT pg_promote()');
  await Promise.all([primary.end(), replica.end()]);
  [stack.postgres, stack.postgresFolder] = [postgres, folder];
  relay.pointAt(postgres.url);
  const retire = async () => {
    await old.stop();
    removeFolder(join(oldFolder, 'postgres'));
  };
  return { struckAtMs, retire };
}

/** The old master becomes a replica of the new one, and keeps its connections. */
export async function switchRedisOver(stack: Stack, relay: Relay) {
  const old = stack.redis;
  await old.command('CONFIG', 'SET', 'repl-diskless-sync-delay', '0');
  const next = await new RedisServer(['--dir', mkdtempSync(join(stack.folder, 'redis-'))]).start();
  await next.command('REPLICAOF', '127.0.0.1', String(old.port));
  await next.program.printed(/Finished with success/);
  const struckAtMs = Date.now();
  await next.command('REPLICAOF', 'NO', 'ONE');
  await old.command('CONFIG', 'SET', 'repl-diskless-load', 'swapdb');
  await old.command('REPLICAOF', '127.0.0.1', String(next.port));
  stack.redis = next;
  relay.pointAt(next.url);
  return { struckAtMs, retire: () => old.stop() };
}
