import { afterAll, afterEach, beforeAll, expect, jest, test } from '@jest/globals';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { hostname } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { listeningUrl, type Program, ROOT, sluice } from '../../support/processes.js';
import { Stack } from '../../support/stack.js';
import { SystemPostgres, systemPostgresDir } from '../../support/servers/system-postgres.js';
import { buildRelease, RELEASE } from '../../upgrades/release.js';
import { keep, stopKept } from '../../upgrades/restoring.js';
import { Home, useHomes } from '../support/home.js';
import { startPgBouncer } from '../support/pgbouncer.js';
import { keepSubmitting } from './serving.js';

jest.setTimeout(180_000);

const APPLIED = {
  status: 0,
  stdout: expect.stringMatching(/^Applied .*_breaking/),
  stderr: expect.stringMatching(/^Migrating the database.*\n$/),
};
const refusal = (sign: string) => ({ status: 3, stdout: '', stderr: expect.stringContaining(`\n- ${sign}`) });

// Most of their time is spent waiting, so they run together. Each is thereby also a neighbour to the others.
describeNeeding(['redis', 'release', 'pgbouncer'], 'A migration that takes something away', () => {
  const servers = new Stack('distributed');
  const home = new Home();
  let databases = 0;
  beforeAll(() => Promise.all([buildRelease(), servers.start({ gateways: 0, workers: 0 })]));
  afterAll(async () => {
    await stopKept();
    await Promise.all([home.remove('SIGKILL'), servers.stop()]);
  });

  /** A database of its own, in Postgres and in Redis. */
  async function newDatabase() {
    const number = ++databases;
    await servers.sql(`CREATE DATABASE own_${number}`);
    const env = {
      DATABASE_URL: new URL(`/own_${number}`, servers.databaseUrl).href,
      REDIS_URL: new URL(`/${number}`, servers.redis.url).href,
    };
    const run = (root: string, command: string, more = {}) => {
      const program = sluice([command], { ...servers.env, ...env, ...more }, {}, root);
      keep({ stop: () => program.stop('SIGKILL') });
      return program;
    };
    const client = new pg.Client(env.DATABASE_URL);
    await client.connect();
    keep({ stop: () => client.end() });
    const sql = async (text: string) => (await client.query(text)).rows;
    const released = (command: string, more = {}) => run(RELEASE, command, more);
    const migrate = (more = {}) => run(ROOT, 'migrate', more).result();
    return { env, sql, released, migrate, start: () => run(ROOT, 'start').result() };
  }

  async function releasedDatabase() {
    const database = await newDatabase();
    expect(await database.released('migrate').result()).toMatchObject({ status: 0 });
    const { sql } = database;
    const waitsFor = (table: string) =>
      eventually(
        async () =>
          expect(
            await sql(
              `SELECT FROM pg_locks WHERE NOT granted AND relation = '${table}'::regclass AND database = (SELECT oid FROM pg_database WHERE datname = current_database())`,
            ),
          ).not.toEqual([]),
        60_000,
      );

    /** Migrates, and does `meanwhile` just before the first migration of such a name is committed. */
    async function migrateAround(pattern: string, meanwhile: () => Promise<unknown>) {
      await sql(`SELECT pg_advisory_lock(1);
        CREATE FUNCTION stall() RETURNS trigger LANGUAGE plpgsql AS
          'BEGIN WHILE NOT pg_try_advisory_xact_lock(1) LOOP PERFORM pg_sleep(0.05); END LOOP; RETURN NEW; END';
        CREATE TRIGGER stall BEFORE INSERT ON _prisma_migrations FOR EACH ROW WHEN (NEW.migration_name ~ '${pattern}') EXECUTE FUNCTION stall()`);
      const migration = database.migrate();
      const stalled = "SELECT FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'";
      await eventually(async () => expect(await sql(stalled)).toHaveLength(1), 60_000);
      await meanwhile();
      await sql('SELECT pg_advisory_unlock(1)');
      return migration;
    }
    return { ...database, waitsFor, migrateAround };
  }

  const ready = async (program: Program) => (await listeningUrl(program), program);

  test.concurrent(
    'is refused under a frozen process, which only its connections show, until that is killed',
    async () => {
      const { released, migrate, sql } = await releasedDatabase();
      const alone = await ready(released('start', { REDIS_URL: '' }));
      const [{ at }] = await sql("SELECT (now() + interval '3 s')::text AS at");
      await eventually(async () => expect(await sql(`SELECT FROM processes WHERE seen_at > '${at}'`)).toHaveLength(1));
      alone.signal('SIGSTOP');
      await sql('DELETE FROM processes; DELETE FROM workers');
      expect(await migrate({ REDIS_URL: '' })).toMatchObject(refusal('connections from 127.0.0.1: Postgres process'));
      await alone.stop('SIGKILL');
      expect(await migrate({ REDIS_URL: '' })).toMatchObject(APPLIED);
    },
  );

  test.concurrent('is refused behind PgBouncer under a gateway, also a frozen one, until that is killed', async () => {
    const { env, released, migrate } = await releasedDatabase();
    const url = new URL(env.DATABASE_URL);
    const pooled = { DATABASE_URL: Object.assign(url, { port: await startPgBouncer(home, url) }).href };
    const gateway = await ready(released('gateway', pooled));
    expect(await migrate({ ...pooled, REDIS_URL: '' })).toMatchObject(
      refusal(`processes on the host ${hostname()}: 1`),
    );
    gateway.signal('SIGSTOP');
    expect(await migrate(pooled)).toMatchObject(refusal('processes connected to Redis'));
    await gateway.stop('SIGKILL');
    expect(await migrate(pooled)).toMatchObject(APPLIED);
  });

  test.concurrent(
    'is refused under a worker of 0.1.0, by start too, and nothing is added that it could not start on',
    async () => {
      const { sql, migrate, start } = await newDatabase();
      await sql(
        `${readFileSync(join(ROOT, 'test/upgrades/releases/0.1.0/database.sql'), 'utf8')}; SET search_path = public`,
      );
      const history = await sql('SELECT * FROM _prisma_migrations');
      await sql("INSERT INTO workers VALUES ('worker_1', 'first', '{batch}', 1, 0, now())");
      const beating = setInterval(() => void sql('UPDATE workers SET seen_at = now()'), 3000);
      keep({ stop: () => clearInterval(beating) });
      const { stderr, ...rest } = await migrate({ SLUICE_STOP_COMMAND: 'stop all' });
      expect([rest.status, ...stderr.split('\n')]).toEqual([
        3,
        expect.stringMatching(/^The migration \w+_breaking needs Sluice to be stopped/),
        '- workers on the host first: 1',
        expect.stringMatching(/^Stop every gateway and worker/),
        'To stop them: stop all',
        '',
      ]);
      expect(await start()).toMatchObject({ ...refusal('workers on the host first'), status: 1 });
      expect(await sql('SELECT * FROM _prisma_migrations')).toEqual(history);
      clearInterval(beating);
    },
  );

  test.concurrent(
    'is applied beside an installation in another schema, a doctor that hangs, and a row from the future',
    async () => {
      const { env, released, migrate, sql } = await releasedDatabase();
      await ready(released('start', { DATABASE_URL: `${env.DATABASE_URL}?schema=other`, REDIS_URL: '' }));
      await sql("INSERT INTO processes VALUES ('process_1', 'restored', '{}', 0, now() + interval '1 day')");
      const silent = createServer().listen(0, '127.0.0.1');
      keep({ stop: () => silent.close().closeAllConnections() });
      await once(silent, 'listening');
      const doctor = released('doctor', {
        OPENROUTER_BASE_URL: `http://127.0.0.1:${(silent.address() as AddressInfo).port}`,
      });
      await once(silent, 'request');
      doctor.signal('SIGSTOP');
      expect(await migrate()).toMatchObject(APPLIED);
    },
  );

  test.concurrent('is refused if a gateway starts during the migrations before it', async () => {
    const { released, migrateAround } = await releasedDatabase();
    expect(await migrateAround('.', () => ready(released('gateway')))).toMatchObject(refusal('processes on the host'));
  });

  test.concurrent('makes a gateway that starts during it wait, and then refuse to run', async () => {
    const { released, migrateAround, waitsFor } = await releasedDatabase();
    let gateway: Program;
    const startOne = () => ((gateway = released('gateway')), waitsFor('_prisma_migrations'));
    expect(await migrateAround('_breaking$', startOne)).toMatchObject(APPLIED);
    expect(await gateway.result()).toMatchObject({ status: 1, stderr: expect.stringContaining('by a newer version') });
  });

  test.concurrent('is undone if a gateway that was slow to start turns up during it', async () => {
    const { released, migrateAround, waitsFor, sql } = await releasedDatabase();
    // It is stopped after it has read the history, and before it has shown itself.
    await sql('BEGIN; LOCK processes');
    const gateway = released('gateway');
    await waitsFor('processes');
    gateway.signal('SIGSTOP');
    await sql(
      `SELECT pg_terminate_backend(pid, 10000) FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid)); COMMIT`,
    );
    const wake = () => (gateway.signal('SIGCONT'), waitsFor('processes'));
    expect(await migrateAround('_breaking$', wake)).toMatchObject(refusal('processes on the host'));
    expect(await sql("SELECT FROM _prisma_migrations WHERE migration_name ~ '_breaking$'")).toEqual([]);
  });
});

describeNeeding(['redis', 'postgres'], 'A migration that only adds', () => {
  const newHome = useHomes();
  afterEach(stopKept);

  /** This version, with one more migration. */
  function nextVersion(sql: string) {
    const home = newHome();
    for (const path of ['package.json', 'bin', 'dist', 'prisma/migrations'])
      cpSync(join(ROOT, path), join(home.path, path), { recursive: true });
    symlinkSync(join(ROOT, 'node_modules'), join(home.path, 'node_modules'));
    home.write('prisma/migrations/29990101000000_next/migration.sql', sql);
    return home.path;
  }

  test('waits behind pg_dump while calls go on, outlasts a statement_timeout, and lets the processes be replaced one by one', async () => {
    const postgres = await keep(new SystemPostgres()).start();
    const stack = await keep(new Stack('distributed')).start({ env: { DATABASE_URL: postgres.url } });
    const caller = await stack.caller({ limitUsd: '10' });
    await caller.upload('x'.repeat(2 ** 20));
    const traffic = keepSubmitting(caller);
    // Nobody reads its output, so it stops with every table locked.
    const dump = spawn(join(systemPostgresDir(), 'pg_dump'), [postgres.url]);
    keep({ stop: () => dump.kill() });
    await once(dump.stdout, 'readable');

    stack.root = nextVersion('ALTER TABLE "jobs" ADD "next" text;\nSELECT pg_sleep(0.2);');
    const impatient = { DATABASE_URL: `${postgres.url}?options=${encodeURIComponent('-c statement_timeout=100')}` };
    expect(await stack.command(['migrate'], { ...impatient, SLUICE_MIGRATION_WAIT_SECONDS: '0' })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(
        /^The migration \w+ waited .* which pg_dump .* run it again when that has ended\.\n$/,
      ),
    });
    const migration = stack.spawn(['migrate'], impatient);
    await eventually(() => expect(migration.stderr).toMatch(/is waiting for the table "\w+", which pg_dump/));
    for (let count = 0; count < 20; count++) expect((await caller.complete()).status).toBe(200);
    expect(migration.isRunning).toBe(true);
    dump.stdout.resume();
    expect(await migration.result()).toMatchObject({ status: 0 });

    for (const server of stack.servers) {
      await traffic.grows();
      expect((await caller.complete()).status).toBe(200);
      await stack.replace(server);
    }
    await traffic.grows();
    await traffic.finish();
    expect((await stack.command(['ledger', 'verify'])).stdout).toContain(
      `$${stack.simulator.bill.totalNanos / 1e9}. Open holds: 0`,
    );
  });
});
