import { afterAll, beforeAll, beforeEach, expect, test } from '@jest/globals';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer as createTlsServer } from 'node:tls';
import { batchFile, chat } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { signInAs, startIdentityProvider } from '../../support/servers/identity-provider.js';
import { describeNeeding } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';
import { ForwardProxy } from '../support/forward-proxy.js';

describeNeeding(['openssl', 'isolation'], 'Behind a proxy', () => {
  const proxy = new ForwardProxy();
  let provider;
  const stack = useStack('embedded', async () => ({
    ...(provider = await startIdentityProvider()).options,
    workers: 0,
  }));
  const receiver = useReceiver();
  const [certificate, key] = ['server.crt', 'server.key'].map((name) => join(stack.folder, name));
  const servers = [];

  async function portOf(server) {
    servers.push(server);
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return server.address().port;
  }

  /** The same server behind TLS, under a name that only the proxy knows. */
  async function secured(url: string, host = 'outside.test') {
    const { port, pathname } = new URL(url);
    const front = createTlsServer({ cert: readFileSync(certificate), key: readFileSync(key) }, (socket) => {
      const back = connect(Number(port), '127.0.0.1').on('error', () => socket.destroy());
      socket
        .on('error', () => back.destroy())
        .pipe(back)
        .pipe(socket);
    });
    return `https://${host}:${await portOf(front)}${pathname}`;
  }

  async function restart(env) {
    await stack.stopWorkers();
    await stack.addWorker([], env);
    return stack.caller();
  }

  beforeAll(async () => {
    const subject = ['-subj', '/CN=outside.test', '-addext', 'subjectAltName=DNS:outside.test,DNS:hooks.localhost'];
    execFileSync(
      'openssl',
      ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-keyout', key, '-out', certificate, ...subject],
      { stdio: 'ignore' },
    );
    const { url } = await proxy.start();
    Object.assign(stack.env, { HTTPS_PROXY: url, http_proxy: url, NODE_EXTRA_CA_CERTS: certificate });
  });
  beforeEach(() => void proxy.asked.splice(0));
  afterAll(() => {
    for (const server of servers) server.close();
    proxy.stop();
    provider.stop();
  });

  test('calls, sign-ins, telemetry, the doctor and "sluice run" all go through it', async () => {
    const exported = new Set();
    const collector = createServer((request, response) =>
      request.resume().on('end', () => exported.add(request.url) && response.end()),
    );
    const env = {
      OPENROUTER_BASE_URL: await secured(stack.simulator.baseUrl),
      OTEL_EXPORTER_OTLP_ENDPOINT: `http://collector.test:${await portOf(collector)}`,
      OTEL_BSP_SCHEDULE_DELAY: '50',
      OTEL_METRIC_EXPORT_INTERVAL: '500',
    };
    const caller = await restart(env);
    expect((await caller.complete(chat('Hi', { stream: true }))).text).toContain('[DONE]');
    expect((await signInAs(stack.url, 'admins')).refused).toBeNull();
    expect(proxy.asked).toContain(`POST ${provider.issuer}/token`);
    await eventually(() => expect(exported).toEqual(new Set(['/v1/traces', '/v1/metrics'])));
    expect(await stack.command(['doctor'], env)).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/ok +Proxy[^]*ok +OpenRouter key[^]*ok +Collector +collector\.test/),
    });
    writeFileSync(join(stack.folder, 'in.jsonl'), batchFile(2));
    const run = { SLUICE_URL: stack.url.replace('127.0.0.1', 'sluice.test'), SLUICE_API_KEY: caller.key };
    expect(await stack.command(['run', 'in.jsonl'], run)).toMatchObject({ status: 0 });
    await stack.ledgerMatchesBill();
  });

  test('a webhook is tunnelled to the address that was checked, and a name that cannot be checked is not sent', async () => {
    const caller = await restart({});
    const url = await secured(receiver.url('/checked'), 'hooks.localhost');
    await caller.run(chat(), { webhook_url: url });
    expect((await receiver.gets('/checked'))[0].headers.host).toBe(new URL(url).host);
    expect(proxy.asked).toContain(`CONNECT 127.0.0.1:${new URL(url).port}`);

    await caller.run(chat(), { webhook_url: await secured(receiver.url('/unchecked')) });
    await eventually(async () =>
      expect(await stack.sql("SELECT FROM webhook_deliveries WHERE log LIKE '%getaddrinfo%'")).toHaveLength(1),
    );
    expect(proxy.asked.join()).not.toContain('outside.test');
    await restart({ SLUICE_WEBHOOK_PROXY_RESOLVES: 'true' });
    await receiver.gets('/unchecked');
  });

  test('NO_PROXY goes round it', async () => {
    const caller = await restart({ NO_PROXY: 'example.com, 127.0.0.0/8' });
    proxy.asked.splice(0);
    expect((await caller.run(chat(), { webhook_url: receiver.url('/direct') })).status).toBe('succeeded');
    await receiver.gets('/direct');
    expect(proxy.asked).toEqual([]);
  });

  test.each(['https', 'http'])(
    'a wrong password on %s costs nothing, names the proxy, and is not logged',
    async (scheme) => {
      const wrong = proxy.url.replace('p%40ss', 'not-the-password');
      const baseUrl = scheme === 'https' ? await secured(stack.simulator.baseUrl) : stack.simulator.baseUrl;
      const caller = await restart({ HTTPS_PROXY: wrong, http_proxy: wrong, OPENROUTER_BASE_URL: baseUrl });
      const id = await caller.submit();
      await eventually(async () =>
        expect((await caller.job(id)).attempts[0]).toMatchObject({
          cost_usd: '0.00',
          error: { code: 'upstream_unreachable', message: expect.stringMatching(/proxy.*407/) },
        }),
      );
      await restart({});
      expect((await caller.finished(id)).status).toBe('succeeded');
      expect(stack.log).not.toMatch(/not-the-password|p%40ss|p@ss/);
      await stack.ledgerMatchesBill();
    },
  );
});
