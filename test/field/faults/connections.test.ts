import { freePort } from '@sluice/database/embedded';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { chownSync, copyFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { Program } from '../../support/processes.js';
import { RedisServer } from '../../support/servers/redis.js';
import { useStack } from '../../support/use-stack.js';
import { makeCertificate } from '../support/certificate.js';

describeNeeding(['redis', 'openssl'], 'Ways to reach Postgres and Redis', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  let certificate: string, key: string;
  const servers: Program[] = [];
  const startRedis = async (...args) => {
    servers.push(new Program('redis-server', [...args, '--bind', '127.0.0.1', '--dir', stack.folder].map(String)));
    await servers.at(-1).printed(/Ready to accept|\+monitor/);
    return servers.at(-1);
  };
  async function startRoles(env) {
    await Promise.all([...stack.gateways.splice(0).map((gateway) => gateway.stop()), stack.stopWorkers()]);
    await Promise.all([stack.addGateway(env), stack.addWorker([], env)]);
    return stack.caller();
  }
  const streams = async (caller) =>
    expect((await caller.complete(chat('Hi', { stream: true }))).text).toContain('[DONE]');

  beforeAll(() => void ({ certificate, key } = makeCertificate(stack.folder, 'DNS:localhost,IP:127.0.0.1')));
  afterAll(() => Promise.all(servers.map((server) => server.stop('SIGKILL'))));

  test('TLS and passwords work for both, and an untrusted certificate or a wrong password stops the start', async () => {
    const cluster = join(stack.folder, 'postgres');
    for (const [from, name] of [
      [certificate, 'server.crt'],
      [key, 'server.key'],
    ]) {
      copyFileSync(from, join(cluster, name));
      chownSync(join(cluster, name), statSync(cluster).uid, statSync(cluster).gid);
    }
    await stack.sql('ALTER SYSTEM SET ssl = on');
    await stack.sql('SELECT pg_reload_conf()');
    const port = await freePort();
    await startRedis(
      '--port',
      0,
      '--tls-port',
      port,
      '--tls-cert-file',
      certificate,
      '--tls-key-file',
      key,
      '--tls-auth-clients',
      'no',
      '--requirepass',
      'p@ss',
    );
    const env = {
      DATABASE_URL: `${stack.postgres.url.replace('127.0.0.1', 'localhost')}?sslmode=verify-full`,
      REDIS_URL: `rediss://:p%40ss@127.0.0.1:${port}/2`,
      NODE_EXTRA_CA_CERTS: certificate,
    };
    await streams(await startRoles(env));
    expect(
      await stack.sql(
        "SELECT DISTINCT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'sluice'",
      ),
    ).toEqual([{ ssl: true }]);
    expect((await stack.command(['worker'], { ...env, NODE_EXTRA_CA_CERTS: '' })).stderr).toMatch(
      /^Cannot use the Postgres server.*self.signed/,
    );
    expect(
      (await stack.command(['worker'], { ...env, REDIS_URL: env.REDIS_URL.replace('p%40ss', 'wrong') })).stderr,
    ).toMatch(/^Cannot use the Redis server.*WRONGPASS/);
  });

  test('with Sentinel, jobs and streams go on after the master dies', async () => {
    const master = await new RedisServer(['--repl-diskless-sync-delay', '0']).start();
    servers.push(master.program);
    const replica = await startRedis('--port', await freePort(), '--replicaof', '127.0.0.1', master.port);
    await replica.printed(/Finished with success/);
    const [port, config] = [await freePort(), join(stack.folder, 'sentinel.conf')];
    writeFileSync(
      config,
      `port ${port}\nrequirepass watch\nsentinel monitor queue 127.0.0.1 ${master.port} 1\nsentinel down-after-milliseconds queue 1500\n`,
    );
    const sentinel = await startRedis(config, '--sentinel');
    await sentinel.printed(/\+slave/);
    const caller = await startRoles({
      REDIS_URL: 'redis://queue',
      SLUICE_REDIS_SENTINELS: `127.0.0.1:${port}`,
      SLUICE_REDIS_SENTINEL_PASSWORD: 'watch',
    });
    await streams(caller);

    await master.stop();
    const jobs = await Promise.all(times(20, () => caller.run()));
    expect([sentinel.stdout.includes('+promoted-slave'), new Set(jobs.map(({ status }) => status))]).toEqual([
      true,
      new Set(['succeeded']),
    ]);
    await eventually(() => streams(caller));
  });

  test('Redis Cluster is refused in one sentence', async () => {
    const port = await freePort();
    await startRedis('--port', port, '--cluster-enabled', 'yes', '--cluster-port', await freePort());
    expect(await stack.command(['worker'], { REDIS_URL: `redis://127.0.0.1:${port}` })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('It is a Redis Cluster'),
    });
  });
});
