import { afterAll, describe, expect, test } from '@jest/globals';
import { freePort } from '@sluice/database/embedded';
import { existsSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { useStack } from '../../support/use-stack.js';

describe('sluice doctor', () => {
  const stack = useStack('embedded', { env: { SLUICE_SECRET: '0123456789abcdef'.repeat(2) } });
  const refuser = createServer((_request, response) => response.writeHead(401).end('{"error":"Bad key own-secret"}'));
  afterAll(() => refuser.close());

  async function doctor(env = {}, args = []) {
    const { status, stdout, stderr } = await stack.command(['doctor', ...args], env);
    expect(stderr).toBe('');
    const lines = stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.split(/ {2,}/));
    return {
      status,
      stdout,
      ...Object.fromEntries(lines.map(([verdict, subject, text]) => [subject, `${verdict}: ${text}`])),
    };
  }

  test('on a sound installation every line is ok, and --live spends less than a cent on a call and a stream', async () => {
    const calls = stack.watchCalls();
    const plain = await doctor();
    expect([plain.status, calls]).toEqual([0, []]);
    expect(plain.stdout).toMatch(/^(ok .*\n){16}$/);
    const live = await doctor({}, ['--live']);
    expect(live.stdout).toMatch(/^(ok .*\n){20}$/);
    expect(calls.map(({ body }) => body.stream)).toEqual([false, true]);
    const { totalNanos } = stack.simulator.bill;
    expect([totalNanos > 0, totalNanos < 1e7]).toEqual([true, true]);
    expect(live['Live charge']).toContain(`$${(totalNanos / 1e9).toFixed(9).replace(/0+$/, '')} in all`);
  });

  test('--live makes no call to a dear model, and stops at a call that fails', async () => {
    const calls = stack.watchCalls();
    expect(await doctor({}, ['--live', '--model', 'openai/gpt-4o'])).toMatchObject({
      status: 1,
      'Live call': expect.stringMatching(/^FAIL.*more than a cent/),
    });
    expect(calls).toEqual([]);
    stack.simulator.faults.add({ kind: 'status', status: 402, message: 'Insufficient\ncredits' });
    expect((await doctor({}, ['--live'])).stdout).toMatch(/FAIL +Live call .*Insufficient credits.*balance.*\n$/);
  });

  test('each fault has its own line with a remedy, and no password or key is printed', async () => {
    await once(refuser.listen(0, '127.0.0.1'), 'listening');
    const [closed, refusing] = [
      `127.0.0.1:${await freePort()}`,
      `http://127.0.0.1:${(refuser.address() as { port: number }).port}`,
    ];
    const own = { base_url: refusing, api_key_env: 'OWN_KEY', models: { small: { prompt: 1 } } };
    writeFileSync(join(stack.folder, 'own.yaml'), JSON.stringify({ upstreams: { own } }));
    stack.simulator.settings.keyLimitsUsd = { spent: 0 };
    const report = await doctor({
      DATABASE_URL: `postgres://sluice:own-secret@${closed}/sluice`,
      REDIS_URL: `redis://:own-secret@${closed}`,
      HTTPS_PROXY: `http://sluice:own-secret@${closed}`,
      OTEL_EXPORTER_OTLP_ENDPOINT: refusing,
      OPENROUTER_API_KEY: 'spent',
      SLUICE_SECRET: 'x',
      SLUICE_CONFIG: 'own.yaml',
      OWN_KEY: 'own-secret',
    });
    expect(report).toMatchObject({
      status: 1,
      Postgres: expect.stringMatching(/^FAIL.*ECONNREFUSED.*Check the address/),
      Redis: expect.stringMatching(/^FAIL.*ECONNREFUSED.*Check the address/),
      Secret: expect.stringMatching(/^warn.*easy to guess/),
      Proxy: expect.stringMatching(/^FAIL.*Check HTTPS_PROXY/),
      'OpenRouter key': expect.stringMatching(/^FAIL.*Raise that at OpenRouter/),
      'Upstream own': expect.stringMatching(/^FAIL.*401/),
      Collector: expect.stringMatching(/^FAIL.*401/),
    });
    expect(report.stdout).not.toContain('own-secret');
    expect(await doctor({ SLUICE_PORT: 'eighty' })).toMatchObject({
      status: 1,
      Settings: expect.stringMatching(/^FAIL: SLUICE_PORT must/),
    });
  });

  test("a workspace's budget counts as the key's limit", async () => {
    stack.simulator.settings.workspaceLimitUsd = stack.simulator.bill.totalNanos / 1e9 + 1e-9;
    expect((await doctor())['OpenRouter key']).toMatch(/^(warn|FAIL): Only/);
  });

  test('it warns of a model that is misspelt or soon retired, in a route or in price_like', async () => {
    const inDays = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
    stack.simulator.settings.expirationDates = { 'openai/gpt-4o': inDays(30), 'openai/gpt-4o-mini': inDays(900) };
    await stack.admin.put('/routes/stored', { models: ['gpt-4o-mini'] });
    expect((await doctor())['Route stored']).toBeUndefined();
    await stack.admin.put('/routes/stored', { models: ['gpt-4o-mini', 'gpt-4o:nitro'] });
    const models = {
      a: { price_like: 'openai/gpt-4oo' },
      b: { price_like: 'openai/gpt-4o' },
      c: { prompt: 1 },
      'gpt-4o-mini': { prompt: 0.0000025, completion: 1 },
    };
    const routes = {
      typo: { models: ['own/b'], rules: [{ when: { min_budget_percent: 90 }, models: ['openai/gtp-4o'] }] },
    };
    const config = { routes, upstreams: { own: { base_url: stack.simulator.baseUrl, models } } };
    writeFileSync(join(stack.folder, 'routes.yaml'), JSON.stringify(config));
    expect(await doctor({ SLUICE_CONFIG: 'routes.yaml' })).toMatchObject({
      'Route stored': expect.stringContaining(`warn: gpt-4o:nitro is retired on ${inDays(30)}`),
      'Route typo': expect.stringContaining('warn: No upstream offers "openai/gtp-4o"'),
      'Price of own/a': expect.stringMatching(/^FAIL.*gpt-4oo/),
      'Price of own/c': expect.stringContaining('warn: Its output is free'),
      'Price of own/gpt-4o-mini': expect.stringContaining('warn: It looks like the price of one token'),
      'Name of own/gpt-4o-mini': expect.stringContaining('goes to OpenRouter'),
      'Price of own/b': expect.stringMatching(/^warn.*leaves the catalogue/),
    });
    writeFileSync(join(stack.folder, 'routes.yaml'), JSON.stringify({ routes }));
    const simulated = { SLUICE_CONFIG: 'routes.yaml', OPENROUTER_BASE_URL: '', OPENROUTER_API_KEY: '' };
    expect((await doctor(simulated))['Route typo']).toContain('gtp-4o');
    await stack.admin.ok('DELETE', '/routes/stored');
  });

  test('a workflow that cannot run fails the doctor, and stops a migration before it begins', async () => {
    await stack.sql('CREATE DATABASE untouched');
    const steps = { a: { value: 'steps.absent' } };
    writeFileSync(join(stack.folder, 'flows.yaml'), JSON.stringify({ workflows: { broken: { steps } } }));
    const env = { SLUICE_CONFIG: 'flows.yaml', DATABASE_URL: new URL('/untouched', stack.databaseUrl).href };
    expect((await doctor(env)).Settings).toMatch(/^FAIL.*workflows\.broken/);
    expect(await stack.command(['migrate'], env)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('workflows.broken'),
    });
    expect((await doctor({ DATABASE_URL: env.DATABASE_URL }))['Postgres schema']).toContain(
      'from 20261221000000_core on',
    );
  });

  test('it names missing migrations and rights, and makes nothing itself', async () => {
    await stack.sql("CREATE USER guest PASSWORD 'guest'");
    await stack.sql('CREATE DATABASE empty');
    const asGuest = (path) => ({
      DATABASE_URL: Object.assign(new URL(path, stack.databaseUrl), { username: 'guest', password: 'guest' }).href,
    });
    expect(await doctor(asGuest('/empty'))).toMatchObject({
      status: 1,
      'Postgres rights': expect.stringMatching(/^warn.*Grant it CREATE/),
      'Postgres schema': expect.stringMatching(/^FAIL.*Run "sluice migrate"/),
    });
    expect((await doctor(asGuest('/postgres')))['Postgres rights']).toMatch(/^FAIL: guest may not read and write/);
    const folder = join(stack.folder, 'fresh');
    expect([(await doctor({ SLUICE_DATA_DIR: folder })).status, existsSync(folder)]).toEqual([0, false]);
  });
});
