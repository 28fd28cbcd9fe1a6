import { afterEach, expect, test } from '@jest/globals';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { eventually } from '../../support/eventually.js';
import { doEveryKindOfWork } from '../../support/every-kind.js';
import { describeNeeding } from '../../support/needs.js';
import { ROOT } from '../../support/processes.js';
import { RedisServer } from '../../support/servers/redis.js';
import { toolPath } from '../../support/tools.js';
import { useStack } from '../../support/use-stack.js';
import { freePort } from '@sluice/database/embedded';
import { makeCertificate } from '../support/certificate.js';
import { startRewritingProxy } from '../support/rewriting-proxy.js';

const RULES = /^ACL SETUSER sluice on >\S+ (.+)$/m.exec(
  readFileSync(join(ROOT, 'docs/reference/infrastructure.md'), 'utf8'),
)[1];

describeNeeding(['redis', 'valkey', 'openssl'], 'A managed Redis', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  const started = [];
  const keep = (one) => (started.push(one), one);
  afterEach(async () => {
    await Promise.all(stack.servers.map((server) => server.stop()));
    for (const one of started.splice(0).reverse()) await one.stop();
  });

  /** The sweeper would bring a job through without a queue, so the log must also be free of complaints. */
  async function worksWith(env) {
    const servers = await Promise.all([stack.addGateway(env), stack.addWorker([], env)]);
    await doEveryKindOfWork(await stack.caller());
    expect(servers.map(({ stdout, stderr }) => stdout + stderr).join()).not.toMatch(
      /queue is unavailable|not be queued|Redis/,
    );
    expect((await stack.command(['doctor'], env)).stdout).toMatch(/^ok +Redis/m);
  }

  test('the queue works on shards that stand behind one address', async () => {
    const nodes = [
      '--cluster-config-file',
      join(stack.folder, 'nodes.conf'),
      '--cluster-port',
      String(await freePort()),
    ];
    const shards = keep(await new RedisServer(['--cluster-enabled', 'yes', ...nodes]).start());
    await shards.command('CLUSTER', 'ADDSLOTSRANGE', '0', '16383');
    await eventually(() => expect(shards.command('MGET', '{a}', '{a}1')).resolves.toEqual([null, null]));
    await expect(shards.command('MGET', 'a', 'b')).rejects.toThrow('CROSSSLOT');
    const reply = (bytes) => bytes.replace('cluster_enabled:1', 'cluster_enabled:0');
    await worksWith({ REDIS_URL: keep(await startRewritingProxy(shards.url, { reply })).url });
  });

  test('TLS names the server, for a proxy that routes by that', async () => {
    const { certificate, key } = makeCertificate(stack.folder, 'DNS:localhost');
    const router = createServer({ cert: readFileSync(certificate), key: readFileSync(key) }, (client) => {
      if (client.servername !== 'localhost') return void client.destroy();
      const target = connect(stack.redis.port, '127.0.0.1');
      client.pipe(target).pipe(client);
      for (const socket of [client, target]) socket.on('error', () => undefined);
    });
    await once(router.listen(0, '127.0.0.1'), 'listening');
    keep({ stop: () => void router.close() });
    const { port } = router.address() as { port: number };
    await worksWith({ REDIS_URL: `rediss://localhost:${port}`, NODE_EXTRA_CA_CERTS: certificate });
  });

  test.each([
    ['Redis', 'redis-server'],
    ['Valkey', toolPath('bin/valkey-server')],
  ])(
    "on %s with TLS, the manual's access rules are enough, and each that is missing is named",
    async (_name, program) => {
      const { certificate, key } = makeCertificate(stack.folder, 'DNS:localhost');
      const port = await freePort();
      const tls = [
        '--tls-port',
        String(port),
        '--tls-cert-file',
        certificate,
        '--tls-key-file',
        key,
        '--tls-auth-clients',
        'no',
      ];
      const server = keep(await new RedisServer(tls, program).start());
      const env = { REDIS_URL: `rediss://sluice:secret@localhost:${port}`, NODE_EXTRA_CA_CERTS: certificate };
      const allow = (rules) => server.command('ACL', 'SETUSER', 'sluice', 'reset', 'on', '>secret', ...rules);
      for (const missing of ['&sluice:*', '~{sluice}:*', '+info']) {
        await allow(RULES.split(' ').filter((rule) => rule !== missing));
        const [doctor, gateway] = await Promise.all([stack.command(['doctor'], env), stack.command(['gateway'], env)]);
        expect([doctor.status, /^FAIL +Redis .*rules: (.*)$/m.exec(doctor.stdout)?.[1]]).toEqual([1, missing]);
        expect([gateway.status, /rules: (.*)\n$/.exec(gateway.stderr)?.[1]]).toEqual([1, missing]);
      }
      expect((await stack.command(['migrate'], env)).stderr).toContain('rules: +info');
      await allow(RULES.split(' '));
      await server.command('SET', 'sluice:standard:1', 'a prompt');
      expect((await stack.command(['migrate'], env)).stderr).toContain('still has keys of 0.2.0');
      await allow([...RULES.split(' '), '~sluice:*']);
      await stack.command(['migrate'], env);
      expect(await server.command('EXISTS', 'sluice:standard:1')).toBe(0);
      await allow(RULES.split(' '));
      await server.command('ACL', 'LOG', 'RESET');
      await worksWith(env);
      expect(await server.command('ACL', 'LOG')).toEqual([]);
    },
  );
});
