import { afterAll, afterEach, expect, test } from '@jest/globals';
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { render } from '../support/chart.js';
import { Caller, chat, Client, MODEL } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { doEveryKindOfWork } from '../support/every-kind.js';
import { describeNeeding } from '../support/needs.js';
import { formWith } from '../support/people.js';
import { errorsIn, listeningUrl, removeFolder, scratchFolder } from '../support/processes.js';
import { useStack } from '../support/use-stack.js';
import { reviewsWorkbook, sheetIn } from '../support/inputs/workbooks.js';
import { useBrowser } from '../support/browser.js';
import { Container, imageConfig, newVolume } from './container.js';

const openPage = useBrowser();
const folder = scratchFolder();
chmodSync(folder, 0o755);
const containers: Container[] = [];
const run = (...given: ConstructorParameters<typeof Container>) =>
  containers[containers.push(new Container(...given)) - 1];
afterEach(() => Promise.all(containers.splice(0).map((container) => container.stop('SIGKILL'))));
afterAll(() => removeFolder(folder));

async function answerASheet(admin: Client, caller: Caller) {
  const base = `/keys/${caller.keyId}`;
  const { id } = await admin.post(`${base}/sheets`, formWith(await reviewsWorkbook(), 'reviews.xlsx'));
  const recipe = { model: MODEL, max_tokens: 100, sheet: 'Reviews', prompt: 'Sum up {{Review}}' };
  const file = await admin.post(`${base}/sheets/${id}/requests`, recipe);
  const batch = await admin.post(`${base}/batches`, { input_file_id: file.id, endpoint: '/v1/chat/completions' });
  await caller.batchEnded(batch.id);
  const bytes = Buffer.from(await (await admin.fetch('GET', `/batches/${batch.id}/sheet`)).arrayBuffer());
  expect((await sheetIn(bytes, 'Reviews')).getCell('F4').value).toContain('Sum up Review 0');
}

async function useTheConsole(url: string, adminKey: string, department: string) {
  const { page, problems } = await openPage([url]);
  await page.goto(`${url}/console/departments`);
  await page.getByLabel('Admin key').fill(adminKey);
  await page.keyboard.press('Enter');
  await page.getByRole('row').filter({ hasText: department }).waitFor();
  await page.close();
  expect(problems).toEqual([]);
}

async function useEverything(url: string, adminKey: string, caller: Caller) {
  await doEveryKindOfWork(caller);
  await answerASheet(new Client(() => url, adminKey, '/admin/v1'), caller);
  await useTheConsole(url, adminKey, caller.department);
}

describeNeeding(['isolation', 'chromium'], 'The image, given only a volume', () => {
  test('it is a whole Sluice, which drains, keeps its data across a restart, and shares its volume with no other', async () => {
    const { Entrypoint: entrypoint, Cmd: command, Volumes: declared } = imageConfig();
    const volumes = Object.keys(declared).map((target) => newVolume(target, join(folder, 'volume')));
    const start = () => run([...entrypoint, ...command], { volumes, hasOwnPids: true });
    const first = start();
    const key = await first.printed(/API key: +(\S+)/);
    const [url, adminKey] = [await listeningUrl(first), await first.printed(/Admin key: (\S+)/)];
    const [{ id: keyId }] = (await new Client(() => url, adminKey, '/admin/v1').get('/keys')).data;
    const caller = new Caller(() => url, { key, keyId, user: 'first-user', department: 'default' });
    expect([url, first.uid]).toEqual(['http://127.0.0.1:8080', '1000']);
    await useEverything(url, adminKey, caller);
    expect(await start().result()).toMatchObject({ status: 1, stderr: expect.stringContaining('another container') });

    const stream = await caller.fetch('POST', '/chat/completions', chat('word '.repeat(90), { stream: true }));
    expect([await first.stop(), await stream.text()]).toEqual([0, expect.stringContaining('[DONE]')]);
    for (const signal of ['SIGKILL', 'SIGTERM'] as const) {
      const next = start();
      await listeningUrl(next);
      expect((await caller.jobOf(stream)).status).toBe('succeeded');
      expect((await caller.complete()).status).toBe(200);
      await next.stop(signal);
    }
    expect(errorsIn(containers.map(({ stdout, stderr }) => stdout + stderr).join(''))).toEqual([]);
  }, 240_000);

  test('it has the command under its name, and none of the tools that built it', async () => {
    const script = 'sluice --version && ls node_modules && ! touch /app/probe';
    const { status, stdout } = await run(['sh', '-c', script]).result();
    expect([status, stdout]).toEqual([0, expect.stringMatching(/^\d+\.\d+\.\d+\n/)]);
    expect(stdout).not.toMatch(/^(typescript|react|jest|node-linux-.*)$/m);
  });
});

describeNeeding(['isolation', 'chromium', 'helm', 'redis'], 'The image, as the chart runs it', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  let pods = 0;

  /** Only the address differs: each pod has one of its own on loopback. */
  function startPod(chart, kind: string, name: string) {
    const { containers: specs, volumes } = chart.find(kind, name).spec.template.spec;
    const [{ command, args, env, volumeMounts, ports, ...spec }] = specs;
    const host = `127.0.0.${++pods + 1}`;
    const mounted = volumeMounts.map(({ name: volume, mountPath }) => {
      const { configMap } = volumes.find((one) => one.name === volume);
      const { data } = chart.objects.find((one) => one.kind === 'ConfigMap' && one.metadata.name === configMap.name);
      const path = join(folder, `${host}-${volume}`);
      mkdirSync(path);
      for (const [file, text] of Object.entries<string>(data)) writeFileSync(join(path, file), text);
      return `${path}:${mountPath}:ro`;
    });
    const secret = Object.entries(stack.env).filter(([variable]) => /_URL$|_KEY$|SECRET/.test(variable));
    const variables = Object.fromEntries([
      ...secret,
      ...env.map((one) => [one.name, one.value]),
      ['SLUICE_HOST', host],
    ]);
    const container = run([...command, ...args], { env: variables, volumes: mounted });
    const urlOf = (portName) => `http://${host}:${ports.find((port) => port.name === portName).containerPort}`;
    const probe = async (probeName) => {
      const { path, port } = spec[probeName].httpGet;
      return (await fetch(urlOf(port) + path)).status;
    };
    return Object.assign(container, { probe, url: ports && urlOf('http') });
  }

  test('a fault in its config stops the migration before it changes anything', async () => {
    await stack.sql('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    for (const [config, place] of [
      [{ routes: { fast: { model: MODEL } } }, 'routes.fast'],
      [{ workflows: { broken: { steps: { a: { value: 'steps.absent' } } } } }, 'workflows.broken'],
    ] as const) {
      const result = await startPod(await render({ config }), 'Job', 'migrate').result();
      expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(place) });
    }
    expect(await stack.sql("SELECT FROM pg_tables WHERE schemaname = 'public'")).toEqual([]);
  });

  test('it migrates, passes its probes, does every kind of work, and drains', async () => {
    const chart = await render({ config: { routes: { usual: { models: [MODEL] } } } });
    expect(await startPod(chart, 'Job', 'migrate').result()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Applied'),
    });
    const servers = ['gateway', 'worker-realtime', 'worker-standard', 'worker-batch'].map((name) =>
      startPod(chart, 'Deployment', name),
    );
    for (const server of servers) {
      await eventually(async () => expect(await server.probe('startupProbe')).toBe(200), 120_000);
      await eventually(async () => expect(await server.probe('readinessProbe')).toBe(200));
      expect([await server.probe('livenessProbe'), server.uid]).toEqual([200, '1000']);
    }
    stack.gateways = [servers[0]];
    const caller = await stack.caller({ limitUsd: '1' });
    await useEverything(stack.url, stack.admin.key, caller);

    stack.simulator.holdAnswers();
    const answer = caller.complete(chat('Hi', { model: 'usual' }));
    await stack.callsInFlight(1);
    const stopping = servers.map((server) => server.stop());
    for (const server of servers.slice(0, 2)) await eventually(() => expect(server.stderr).toContain('Stopping'));
    stack.simulator.resume();
    expect([(await answer).status, await Promise.all(stopping)]).toEqual([200, [0, 0, 0, 0]]);
    await stack.ledgerMatchesBill();
    expect(errorsIn(servers.map(({ stdout, stderr }) => stdout + stderr).join(''))).toEqual([]);
  }, 240_000);
});
