import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { CHART, POD_VALUES } from '../../support/chart.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { toolPath } from '../../support/tools.js';
import { KubernetesApi } from './kubernetes-api.js';

const KINDS = {
  'api/v1': ['pods', 'services', 'configmaps', 'serviceaccounts'],
  'apis/apps/v1': ['deployments'],
  'apis/batch/v1': ['jobs'],
  'apis/autoscaling/v2': ['horizontalpodautoscalers'],
  'apis/policy/v1': ['poddisruptionbudgets'],
  'apis/networking.k8s.io/v1': ['ingresses', 'networkpolicies'],
  'apis/keda.sh/v1alpha1': ['scaledobjects'],
  'apis/monitoring.coreos.com/v1': ['servicemonitors', 'prometheusrules'],
};

describeNeeding(
  ['helm', 'kubernetes', 'release', 'conformance', 'isolation'],
  'The chart, against a real kube-apiserver',
  () => {
    const api = new KubernetesApi();
    const pathOf = (kind) =>
      `/${Object.keys(KINDS).find((group) => KINDS[group].includes(kind))}/namespaces/llm/${kind}`;
    const list = async (kind) =>
      (await api.send('GET', `${pathOf(kind)}?labelSelector=app.kubernetes.io/name=sluice`)).items;
    const gateway = async () => (await api.send('GET', `${pathOf('deployments')}/sluice-gateway`)).spec.template;

    /** Runs Helm to its end. In place of a kubelet, it reports how the migration's pods end. Returns them too. */
    async function runHelm(args: string[], values: object | undefined, exitCode: number) {
      const file = values ? ['--values', api.home.write('values.json', JSON.stringify(values))] : [];
      const program = api.helm([...args, ...file, '--namespace', 'llm', '--timeout', '40s']);
      const migrations = [];
      await eventually(async () => {
        const pod = (await list('pods')).find(
          ({ metadata, status }) => metadata.name.includes('migrate') && status.phase === 'Pending',
        );
        if (pod) {
          migrations.push(pod);
          const [{ name, image }] = pod.spec.containers;
          const status = {
            phase: exitCode === 0 ? 'Succeeded' : 'Failed',
            containerStatuses: [{ name, image, state: { terminated: { exitCode } } }],
          };
          await api.send(
            'PATCH',
            `${pathOf('pods')}/${pod.metadata.name}/status`,
            { status },
            'application/merge-patch+json',
          );
        }
        expect(program.isRunning).toBe(false);
      }, 60_000);
      return { ...(await program.result()), migrations };
    }

    /** The same, where all must go well. Returns the migration's pod. */
    async function helm(args: string[], values?: object) {
      const { status, stderr, migrations } = await runHelm(args, values, 0);
      expect([status, stderr]).toEqual([0, expect.not.stringMatching(/PodSecurity|unknown field|error/i)]);
      return migrations.at(-1);
    }

    /** A pod exists only once the namespace's policy has admitted it. */
    const podsAreAdmitted = (image: string) =>
      eventually(async () => {
        const pods = (await list('pods')).filter(({ spec }) => spec.containers[0].image === image);
        expect(
          new Set(
            pods
              .map(({ metadata }) => metadata.labels['app.kubernetes.io/component'])
              .filter((name) => name !== 'migrate'),
          ),
        ).toEqual(new Set(['gateway', 'worker-realtime', 'worker-standard', 'worker-batch']));
      });

    async function uninstallLeavesNothing() {
      await helm(['uninstall', 'sluice']);
      for (const kind of Object.values(KINDS).flat())
        await eventually(
          async () => expect((await list(kind)).map(({ metadata }) => `${kind}/${metadata.name}`)).toEqual([]),
          45_000,
        );
    }

    beforeAll(async () => {
      await api.start();
      const labels = {
        'pod-security.kubernetes.io/enforce': 'restricted',
        'pod-security.kubernetes.io/warn': 'restricted',
      };
      await api.send('POST', '/api/v1/namespaces', { metadata: { name: 'llm', labels } });
      await api.send('POST', '/apis/scheduling.k8s.io/v1/priorityclasses', {
        metadata: { name: POD_VALUES.priorityClassName },
        value: 1000,
      });
      await eventually(() => api.send('GET', `${pathOf('serviceaccounts')}/default`));
    });
    afterAll(() => api.stop());

    test('the namespace refuses a pod that is not restricted', () =>
      expect(
        api.send('POST', pathOf('pods'), {
          metadata: { name: 'open' },
          spec: { containers: [{ name: 'a', image: 'a' }] },
        }),
      ).rejects.toThrow('violates PodSecurity'));

    test('it is installed with every pod setting, upgraded, rolled back and removed', async () => {
      const values = { ...POD_VALUES, ingress: { enabled: true, host: 'llm.example.com', path: '/sluice' } };
      const image = `sluice@${POD_VALUES.image.digest}`;
      const migration = await helm(['install', 'sluice', CHART], values);
      expect(migration.spec).toMatchObject({ serviceAccountName: 'sluice-migrate', priority: 1000 });
      await podsAreAdmitted(image);
      expect((await list('scaledobjects')).map(({ spec }) => spec.fallback.behavior)).toEqual(
        Array(3).fill('currentReplicasIfHigher'),
      );

      expect(
        await helm(['upgrade', 'sluice', CHART], { image: { tag: 'next' }, workers: { scaler: 'hpa' } }),
      ).toBeDefined();
      await podsAreAdmitted('sluice:next');
      expect([await list('scaledobjects'), await list('serviceaccounts')]).toEqual([[], []]);

      await helm(['rollback', 'sluice']);
      expect((await gateway()).spec).toMatchObject({ serviceAccountName: 'sluice', containers: [{ image }] });
      expect(await list('scaledobjects')).toHaveLength(3);
      await uninstallLeavesNothing();
    });

    test("the released chart is upgraded to it with the release's own values, after a refusal and the stop that it names", async () => {
      await helm(['install', 'sluice', toolPath('release/deploy/chart')], {
        caSecret: 'ca',
        ingress: { enabled: true, host: 'llm.example.com' },
      });
      const upgrade = [['upgrade', 'sluice', CHART, '--reset-then-reuse-values'], { image: { tag: 'new' } }] as [
        string[],
        object,
      ];
      const specs = async () => (await list('deployments')).map(({ spec }) => spec);
      const before = await specs();
      const { status, stderr, migrations } = await runHelm(...upgrade, 3);
      expect([status, stderr, migrations.length]).toEqual([1, expect.stringMatching(/pre-upgrade hooks failed/), 1]);
      expect(await specs()).toEqual(before);

      const { value } = migrations[0].spec.containers[0].env.find(({ name }) => name === 'SLUICE_STOP_COMMAND');
      const [, selector] = /^kubectl delete deployment --namespace llm --selector (\S+) --cascade=foreground$/.exec(
        value,
      );
      const stop = async () => {
        await api.send('DELETE', `${pathOf('deployments')}?labelSelector=${selector}&propagationPolicy=Foreground`);
        await eventually(async () => expect(await specs()).toEqual([]), 45_000);
        expect((await list('pods')).filter(({ metadata }) => !metadata.name.includes('migrate'))).toEqual([]);
      };
      await stop();
      // The way back, had the migration failed.
      await helm(['rollback', 'sluice']);
      expect(await specs()).toEqual(before);
      await stop();
      await helm(...upgrade);
      await podsAreAdmitted('sluice:new');
      expect((await list('ingresses'))[0].spec.rules[0].http.paths.map(({ path }) => path)).toContain('/api/v1');
      await uninstallLeavesNothing();
    });
  },
);
