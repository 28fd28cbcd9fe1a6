import { freePort } from '@sluice/database/embedded';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parse } from 'yaml';
import { CHART, render } from '../../support/chart.js';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { listeningUrl, Program, ROOT } from '../../support/processes.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { useStack } from '../../support/use-stack.js';

// No cluster runs here. Real processes stand in for its pods, and this test for its autoscaler.
describeNeeding(['helm', 'prometheus', 'redis'], 'What the chart renders', () => {
  const stack = useStack('distributed', { gateways: 0, workers: 0 });
  const receiver = useReceiver();
  const programs: Program[] = [];
  let chart, prometheusUrl;

  /** Only the address differs from the pod's, and where its volume is mounted. */
  function startPod(kind, name) {
    const [{ command, args, env = [] }] = chart.find(kind, name).spec.template.spec.containers;
    const secret = Object.fromEntries(
      Object.entries(stack.env).filter(([key]) => /_URL$|_KEY$|SECRET|WEBHOOK|RETRY/.test(key)),
    );
    const variables = {
      ...secret,
      ...Object.fromEntries(env.map((one) => [one.name, one.value.replace(/^\/etc/, stack.folder)])),
    };
    programs.push(
      new Program(
        command[0],
        [...command.slice(1), ...args],
        { ...variables, SLUICE_HOST: '127.0.0.1', SLUICE_PORT: '0' },
        { cwd: ROOT },
      ),
    );
    return programs.at(-1);
  }
  const serve = async (name) => {
    const program = startPod('Deployment', name);
    return Object.assign(program, { url: await listeningUrl(program) });
  };
  const query = async (expression) => {
    const answer = await (await fetch(`${prometheusUrl}/api/v1/query?query=${encodeURIComponent(expression)}`)).json();
    if (answer.status !== 'success') throw new Error(`${expression}: ${answer.error}`);
    return answer.data.result.map(({ value }) => Number(value[1]));
  };
  const scaler = (pool) => chart.find('ScaledObject', `worker-${pool}`).spec;
  const backlogOf = async (pool) => (await query(scaler(pool).triggers[0].metadata.query))[0];

  beforeAll(async () => {
    chart = await render({
      config: { routes: { cached: { models: [MODEL], cache_ttl_seconds: 60 } } },
      workers: { pools: { batch: { concurrency: 10, targetJobs: 150, maxReplicas: 3 } } },
    });
    stack.simulator.settings.keyLimitsUsd[stack.env.OPENROUTER_API_KEY] = 100;
    const configPath = join(stack.folder, 'sluice/sluice.yaml');
    mkdirSync(dirname(configPath));
    writeFileSync(configPath, chart.find('ConfigMap', 'config').data['sluice.yaml']);
    await stack.sql('DROP SCHEMA public CASCADE; CREATE SCHEMA public');
    expect(await startPod('Job', 'migrate').result()).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Applied'),
    });
    stack.gateways.push(await serve('gateway'));

    prometheusUrl = `http://127.0.0.1:${await freePort()}`;
    const labels = { namespace: 'llm', service: chart.find('Service', 'gateway').metadata.name };
    const scrapes = [
      {
        job_name: 'gateway',
        scrape_interval: '300ms',
        static_configs: [{ targets: [new URL(stack.url).host], labels }],
      },
    ];
    writeFileSync(join(stack.folder, 'prometheus.yml'), JSON.stringify({ scrape_configs: scrapes }));
    programs.push(
      new Program(
        'prometheus',
        [
          '--config.file=prometheus.yml',
          '--storage.tsdb.path=tsdb',
          `--web.listen-address=${new URL(prometheusUrl).host}`,
        ],
        {},
        { cwd: stack.folder },
      ),
    );
    await eventually(async () => expect(await backlogOf('batch')).toBe(0), 40_000);
  });
  afterAll(() => Promise.all(programs.map((program) => program.stop('SIGKILL'))));

  test('with no worker, the scaling metric counts 500 ready jobs or due retries, and nothing that workers could not help', async () => {
    const caller = await stack.caller();
    await Promise.all(times(500, () => caller.submit()));
    await caller.submit(chat(), { run_at: Date.now() / 1000 + 3600 });
    await eventually(async () => expect(await backlogOf('standard')).toBe(500));
    await stack.sql(
      "UPDATE open_jobs SET gate = 'backlog', ticket = 2, failures = 1, run_at = now() + interval '2 s' WHERE run_at < now()",
    );
    for (const count of [0, 500]) await eventually(async () => expect(await backlogOf('standard')).toBe(count));
    await stack.admin.post('/queues/standard/pause');
    await eventually(async () => expect(await backlogOf('standard')).toBe(0));
    await stack.admin.post('/queues/standard/resume');
  });

  test("the chart's query and target take the batch pool from none to several and back, with each line called once", async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    stack.simulator.settings.latencyMs = 200;
    const { minReplicaCount, maxReplicaCount, triggers } = scaler('batch');
    const id = await caller.startBatch(batchFile(700));
    const [workers, stopping, sizes] = [[], [], []];
    await eventually(async () => {
      const wanted = Math.min(
        Math.max(Math.ceil((await backlogOf('batch')) / triggers[0].metadata.threshold), minReplicaCount),
        maxReplicaCount,
      );
      // After a scrape that has timed out, KEDA too changes nothing.
      expect(wanted).not.toBeNaN();
      workers.push(...(await Promise.all(times(Math.max(wanted - workers.length, 0), () => serve('worker-batch')))));
      stopping.push(...workers.splice(wanted).map((worker) => worker.stop()));
      sizes.push(wanted);
      expect([(await caller.get(`/batches/${id}`)).status, wanted]).toEqual(['completed', 0]);
    }, 80_000);
    expect([Math.max(...sizes), new Set(await Promise.all(stopping))]).toEqual([3, new Set([0])]);
    expect([
      calls.length,
      new Set(calls.map(({ text }) => text)).size,
      (await caller.get(`/batches/${id}`)).request_counts.completed,
    ]).toEqual([700, 700, 700]);
    await stack.ledgerMatchesBill();
  });

  test('each role runs jobs, and a scrape has every metric that the chart, dashboard and alerts name', async () => {
    const workers = await Promise.all([serve('worker-realtime'), serve('worker-standard')]);
    const caller = await stack.caller({ limitUsd: '1' });
    expect((await caller.complete(chat('Hi', { model: 'cached', stream: true }))).text).toContain('[DONE]');
    expect((await caller.run(chat(), { webhook_url: receiver.url('/done') })).status).toBe('succeeded');
    expect((await fetch(`${stack.url}/console`)).status).toBe(200);

    const expressions = [
      ...JSON.parse(readFileSync(join(CHART, 'files/dashboard.json'), 'utf8')).panels.flatMap(({ targets }) =>
        targets.map(({ expr }) => expr),
      ),
      ...parse(readFileSync(join(CHART, 'files/alerts.yaml'), 'utf8')).groups[0].rules.map(({ expr }) => expr),
      scaler('batch').triggers[0].metadata.query,
    ];
    for (const expression of expressions) await query(expression);
    const named = new Set(expressions.join(' ').match(/sluice_\w+/g));
    expect(named.size).toBeGreaterThan(15);
    await eventually(async () => {
      const scrapes = await Promise.all(
        [...stack.gateways, ...workers].map(async ({ url }) => (await fetch(`${url}/metrics`)).text()),
      );
      expect([...named].filter((name) => !new RegExp(`^${name}[{ ]`, 'm').test(scrapes.join('')))).toEqual([]);
    });
  });
});
