import { execFileSync } from 'node:child_process';
import { expect, test } from '@jest/globals';
import { existsSync, readFileSync } from 'node:fs';
import { join, matchesGlob } from 'node:path';
import { loadSettings } from '@sluice/config';
import { parse } from 'yaml';
import { CHART, helm, POD_VALUES, render } from '../../support/chart.js';
import { describeNeeding } from '../../support/needs.js';
import { Program, ROOT } from '../../support/processes.js';
import { useHomes } from '../support/home.js';

const VALUE_SETS = {
  defaults: {},
  'everything on': {
    ...POD_VALUES,
    httpRoute: { enabled: true, host: 'llm.example.com', path: '/sluice', parentRefs: [{ name: 'public' }] },
    caSecret: 'ca',
    gateway: { pools: ['realtime', 'standard'], concurrency: 32 },
    longestCallSeconds: 900,
    config: { time_zone: 'Europe/Berlin' },
    env: { SLUICE_MAX_BACKLOG_JOBS: 2_000_000 },
    ingress: { enabled: true, host: 'llm.example.com', tlsSecret: 'tls' },
    networkPolicy: { gatewayFrom: [{ podSelector: {} }] },
    monitoring: { useToken: true, labels: { release: 'monitoring' } },
  },
  'no add-ons': {
    workers: { scaler: 'hpa' },
    monitoring: { serviceMonitor: false, prometheusRule: false, dashboard: false },
  },
  'fixed size': {
    workers: { scaler: 'none' },
    gateway: { autoscaling: { enabled: false } },
    networkPolicy: { enabled: false },
  },
};

async function validate(object) {
  const library = {
    'gateway.networking.k8s.io': '@kubernetes-models/gateway-api',
    'keda.sh': '@kubernetes-models/keda',
    'monitoring.coreos.com': '@kubernetes-models/prometheus-operator',
  }[object.apiVersion.split('/')[0]];
  const { [object.kind]: Model } = await import(
    `${library ?? 'kubernetes-models'}/${object.apiVersion}/${object.kind}`
  );
  new Model(object).validate();
}

describeNeeding(['helm'], 'The Helm chart', () => {
  test.each(Object.entries(VALUE_SETS))(
    'with %s, it lints and fits the Kubernetes, KEDA and Prometheus schemas',
    async (_name, values) => {
      expect(await helm(['lint', '--strict'], values)).toMatchObject({ status: 0 });
      const { objects } = await render(values);
      for (const object of objects) await validate(object);
      const deployments = objects.filter(({ kind }) => kind === 'Deployment');
      expect(deployments).toHaveLength(4);
      for (const { metadata, spec } of deployments) {
        const { env } = spec.template.spec.containers[0];
        expect(spec.template.spec.terminationGracePeriodSeconds).toBeGreaterThan(
          Number(env.find(({ name }) => name === 'SLUICE_UPSTREAM_TIMEOUT_SECONDS').value),
        );
        const scalers = objects.filter((object) => object.spec?.scaleTargetRef?.name === metadata.name);
        expect(scalers.length + Number(spec.replicas > 0)).toBe(1);
      }
      await expect(
        validate({ ...deployments[0], spec: { ...deployments[0].spec, replicas: 'two' } }),
      ).rejects.toThrow();
    },
  );

  test('the ingress leaves out the metrics, and large numbers keep their digits', async () => {
    const { find } = await render(VALUE_SETS['everything on']);
    expect(
      find('Ingress', 'gateway').spec.rules[0].http.paths.filter(({ path }) => '/metrics'.startsWith(path)),
    ).toEqual([]);
    expect(find('Deployment', 'gateway').spec.template.spec.containers[0].env).toContainEqual({
      name: 'SLUICE_MAX_BACKLOG_JOBS',
      value: '2000000',
    });
  });

  test('every pod has what was set for pods, and a pool its own resources', async () => {
    const { objects, find } = await render(VALUE_SETS['everything on']);
    const pods = objects.flatMap(({ spec }) => spec?.template ?? []);
    expect(pods).toHaveLength(5);
    for (const { metadata, spec } of pods) {
      expect(metadata).toMatchObject({ labels: POD_VALUES.podLabels, annotations: POD_VALUES.podAnnotations });
      expect(spec).toMatchObject({
        serviceAccountName: expect.stringMatching(/^main-sluice/),
        affinity: POD_VALUES.affinity,
        priorityClassName: 'important',
        volumes: expect.arrayContaining(POD_VALUES.extraVolumes),
        containers: [
          {
            image: `sluice@${POD_VALUES.image.digest}`,
            volumeMounts: expect.arrayContaining(POD_VALUES.extraVolumeMounts),
          },
        ],
      });
    }
    const containerOf = (name) => find('Deployment', name).spec.template.spec.containers[0];
    expect(containerOf('worker-batch').resources).toEqual({
      ...containerOf('worker-standard').resources,
      limits: { memory: '4Gi' },
    });
    for (const name of ['gateway', 'worker-standard'])
      expect(Number.parseFloat(containerOf(name).resources.limits.memory) * 2 ** 30).toBeGreaterThan(
        5 * loadSettings({}).maxBufferedBytes,
      );
    expect(containerOf('gateway').env).toContainEqual({ name: 'SLUICE_GATEWAY_POOLS', value: 'realtime,standard' });
    expect(containerOf('gateway').env).toContainEqual({ name: 'SLUICE_CONCURRENCY', value: '32' });
    for (const name of ['gateway', 'worker-standard'])
      expect(containerOf(name).env).toContainEqual({
        name: 'SLUICE_PUBLIC_URL',
        value: 'https://llm.example.com/sluice',
      });
    expect(find('HTTPRoute', 'gateway').spec.rules[0].matches.map(({ path }) => path.value)).toContain(
      '/sluice/api/v1',
    );
  });

  test.each([
    [{ httpRoute: { enabled: true, host: 'a.example' } }, 'httpRoute.parentRefs'],
    [{ worker: {} }, 'worker'],
    [{ workers: { scaler: 'cron' } }, 'scaler'],
    [{ ingress: { enabled: true } }, 'ingress.host'],
    [{ workers: { pools: { realtime: { minReplicas: 0 }, standard: { minReplicas: 0 } } } }, 'At least one pool'],
  ])('%j is refused', (values, message) => expect(render(values)).rejects.toThrow(message));
});

describeNeeding(['prometheus', 'helm'], 'The alerts', () => {
  const newHome = useHomes();

  test("as the chart renders them, another namespace's gateways do not hide that this one's are gone", async () => {
    const home = newHome();
    home.write('rules.yaml', JSON.stringify((await render()).find('PrometheusRule', 'alerts').spec));
    const series = (namespace, values) => ({
      series: `sluice_backlog_jobs{namespace="${namespace}",service="main-sluice-gateway"}`,
      values,
    });
    const firing = 'count(ALERTS{alertname="SluiceBacklogUnknown",alertstate="firing",namespace="llm"})';
    const checks = [
      { expr: firing, eval_time: '9m', exp_samples: [] },
      { expr: firing, eval_time: '20m', exp_samples: [{ value: 1 }] },
    ];
    const tests = [
      {
        interval: '1m',
        input_series: [series('llm', '1x10 stale'), series('other', '1x30')],
        promql_expr_test: checks,
      },
    ];
    const file = home.write('test.yaml', JSON.stringify({ rule_files: ['rules.yaml'], tests }));
    expect(await home.output('promtool', ['test', 'rules', file])).toContain('SUCCESS');
  });

  test('each is tested by promtool, and has a runbook entry', async () => {
    expect(
      await new Program('promtool', ['test', 'rules', join(ROOT, 'deploy/alerts.test.yaml')]).result(),
    ).toMatchObject({ status: 0 });
    for (const { alert } of parse(readFileSync(join(CHART, 'files/alerts.yaml'), 'utf8')).groups[0].rules) {
      expect(readFileSync(join(ROOT, 'deploy/alerts.test.yaml'), 'utf8')).toContain(`alertname: ${alert}`);
      expect(readFileSync(join(ROOT, 'docs/reference/alerts.md'), 'utf8')).toContain(`## ${alert}\n`);
    }
  });
});

describeNeeding(['compose'], 'docker-compose.yml', () => {
  const newHome = useHomes();
  const SECRETS = { POSTGRES_PASSWORD: 'a', SLUICE_ADMIN_KEY: 'c', SLUICE_SECRET: 'd' };
  /** In a folder of its own, so that the checkout's own .env plays no part. */
  const config = (home, env) => {
    home.write('docker-compose.yml', readFileSync(join(ROOT, 'docker-compose.yml'), 'utf8'));
    return home.spawn('docker-compose', ['--profile', 'observability', 'config'], env).result();
  };

  test('it is valid with no .env, mounts only files that exist, and has no default secret', async () => {
    const home = newHome();
    const { status, stdout } = await config(home, SECRETS);
    const mounted = Object.values<{ volumes?: { source: string }[] }>(parse(stdout).services).flatMap(
      ({ volumes = [] }) => volumes.map(({ source }) => source.replace(home.path, ROOT)),
    );
    expect([status, mounted.filter((path) => !existsSync(path))]).toEqual([0, ['postgres']]);
    expect((await config(home, {})).status).toBe(1);
  });

  test.each(['mine.yaml', './mine.yaml'])(
    'SLUICE_CONFIG=%s mounts that file for the migration and every server',
    async (name) => {
      const home = newHome();
      const source = home.write('mine.yaml', '{}');
      home.write('.env', `SLUICE_CONFIG=${name}`);
      const { migrate, gateway, worker } = parse((await config(home, SECRETS)).stdout).services;
      for (const { volumes, environment } of [migrate, gateway, worker])
        expect(volumes).toMatchObject([{ source, target: environment.SLUICE_CONFIG, read_only: true }]);
    },
  );

  test('every setting in .env reaches the gateway and the workers', async () => {
    const home = newHome();
    const others = { SLUICE_CONCURRENCY: '7', HTTPS_PROXY: 'http://proxy:3128', OPENROUTER_API_KEY: 'b' };
    home.write(
      '.env',
      Object.entries({ ...SECRETS, ...others })
        .map((pair) => pair.join('='))
        .join('\n'),
    );
    const { gateway, worker } = parse((await config(home, {})).stdout).services;
    expect([gateway.environment, worker.environment]).toMatchObject([others, others]);
  });

  test('the migration sees what the servers see, and names them all in its command to stop', async () => {
    const { migrate, ...services } = parse((await config(newHome(), SECRETS)).stdout).services;
    const servers = Object.keys(services).filter((name) => services[name].build);
    expect(migrate.environment).toEqual({
      ...services.gateway.environment,
      SLUICE_STOP_COMMAND: `docker compose stop ${servers.join(' ')}`,
    });
  });
});

test("git and Docker both ignore the manual's files of secrets", () => {
  const lines = (name) => readFileSync(join(ROOT, name), 'utf8').split('\n');
  for (const file of ['.env', 'sluice.env', 'deploy/sluice.env']) {
    expect(execFileSync('git', ['check-ignore', '--no-index', file], { cwd: ROOT, encoding: 'utf8' })).toBe(
      `${file}\n`,
    );
    expect([file, lines('.dockerignore').some((pattern) => matchesGlob(file, pattern))]).toEqual([file, true]);
  }
});
