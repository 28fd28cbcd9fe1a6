import { afterEach, expect, test } from '@jest/globals';
import { chownSync, statSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { eventually } from '../../support/eventually.js';
import { doEveryKindOfWork } from '../../support/every-kind.js';
import { describeNeeding } from '../../support/needs.js';
import { Stack } from '../../support/stack.js';
import { SystemPostgres } from '../../support/servers/system-postgres.js';
import { useStack } from '../../support/use-stack.js';
import { makeCertificate } from '../support/certificate.js';
import { startRewritingProxy } from '../support/rewriting-proxy.js';

// eslint-disable-next-line no-control-regex
const BACKEND_KEY = /K\0\0\0\x0c.{8}(?=Z\0\0\0\x05I)/s;
/** Any name that the client gives, at the start or later, goes to a setting that means nothing. */
const dropName = (bytes: string) => bytes.replaceAll('application_name', 'applicatio.n_ame');

describeNeeding(['redis', 'openssl', 'postgres'], 'A managed Postgres', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  const started = [];
  afterEach(async () => {
    await Promise.all(stack.servers.map((server) => server.stop()));
    for (const one of started.splice(0).reverse()) await one.stop();
  });
  const keep = (one) => (started.push(one), one);

  test.each([
    ['makes up process ids, as Neon does', 'K\0\0\0\x0c\0\0\0\x01\0\0\0\x01'],
    ['sends none, as RDS Proxy does', ''],
  ])('one process works behind a proxy that %s', async (_name, key) => {
    const proxy = keep(
      await startRewritingProxy(stack.postgres.url, { reply: (bytes) => bytes.replace(BACKEND_KEY, key) }),
    );
    const env = { DATABASE_URL: proxy.url, REDIS_URL: '' };
    const alone = stack.spawn(['start'], env);
    stack.gateways = [Object.assign(alone, { url: await alone.printed(/listening on (\S+)\n/) })];
    await doEveryKindOfWork(await stack.caller({ limitUsd: '1' }));
    expect((await stack.command(['doctor'], env)).stdout).toMatch(/ok +Postgres pooler +There is one, or a proxy/);
  });

  test('behind a pooler that drops application_name, slow statements are no outage', async () => {
    const rewrites = { request: dropName, reply: (bytes) => bytes.replace(BACKEND_KEY, '') };
    const env = { DATABASE_URL: keep(await startRewritingProxy(stack.postgres.url, rewrites)).url };
    const servers = await Promise.all([stack.addGateway(env), stack.addWorker([], env)]);
    const caller = await stack.caller();
    const holder = new pg.Client(stack.postgres.url);
    await holder.connect();
    keep({ stop: () => holder.end() });
    // The first goes through Prisma, and the second is a statement of the job's path.
    await holder.query('BEGIN; LOCK templates, jobs');
    const answers = Promise.all([stack.admin.send('GET', '/templates'), caller.complete()]);
    const stuck =
      "SELECT application_name FROM pg_stat_activity WHERE wait_event = 'relation' AND query_start < now() - interval '7 s'";
    const names = await eventually(async () => {
      const rows = await stack.sql(stuck);
      expect(rows.length).toBeGreaterThan(1);
      return rows.map((row) => row.application_name);
    });
    await holder.query('COMMIT');
    expect([new Set(names), (await answers).map(({ status }) => status)]).toEqual([new Set(['']), [200, 200]]);
    expect(servers.map(({ stdout, stderr }) => stdout + stderr).join()).not.toContain('being replaced');
  });

  test('a certificate that does not name the address gets its remedy, which works', async () => {
    const cluster = join(stack.folder, 'postgres');
    const { certificate, key } = makeCertificate(cluster, 'DNS:instance.sql.example');
    for (const path of [certificate, key]) chownSync(path, statSync(cluster).uid, statSync(cluster).gid);
    await stack.sql('ALTER SYSTEM SET ssl = on');
    await stack.sql('SELECT pg_reload_conf()');
    const doctor = async (query) =>
      (await stack.command(['doctor'], { DATABASE_URL: `${stack.postgres.url}?${query}` })).stdout;
    await eventually(async () =>
      expect(await doctor('sslmode=verify-full')).toMatch(/FAIL +Postgres .*sslrootcert or NODE_EXTRA_CA_CERTS/),
    );
    const [, remedy] = /FAIL +Postgres .* use (\S+)/.exec(
      await doctor(`sslmode=verify-full&sslrootcert=${certificate}`),
    );
    const env = { DATABASE_URL: `${stack.postgres.url}?${remedy.replace('FILE', certificate)}` };
    await Promise.all([stack.addGateway(env), stack.addWorker([], env)]);
    await doEveryKindOfWork(await stack.caller());
  });

  // All other tests run on the newest, which is the embedded one.
  test.each(['embedded', 'distributed'] as const)(
    'the oldest version that is claimed does every kind of work, %s',
    async (mode) => {
      const { url } = keep(await new SystemPostgres().start());
      const old = await keep(new Stack(mode)).start({ env: { DATABASE_URL: url } });
      await doEveryKindOfWork(await old.caller({ limitUsd: '1' }));
      for (const path of [
        '/usage?from=2026-01-01&to=2026-12-31',
        '/jobs',
        '/budgets',
        '/audit-log',
        '/status',
        '/queues',
      ])
        await old.admin.get(path);
      expect((await old.command(['ledger', 'verify'])).status).toBe(0);
      expect((await old.command(['doctor'])).stdout).toMatch(/ok +Postgres +Version 15\./);
      expect(old.log).not.toContain('"level":"error"');
    },
  );
});
