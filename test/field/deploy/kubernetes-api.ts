import { freePort } from '@sluice/database/embedded';
import { generateKeyPairSync } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { Agent, fetch } from 'undici';
import { eventually } from '../../support/eventually.js';
import { conformancePath } from '../../support/needs.js';
import { Home } from '../support/home.js';

const TOKEN = 'token-for-tests';

/** etcd, the API server and its controllers, on loopback. There is no kubelet, so no pod ever runs. */
export class KubernetesApi {
  readonly home = new Home();
  url: string;
  private kubeconfig: string;
  /** The server signs its own certificate. */
  private readonly dispatcher = new Agent({ connect: { rejectUnauthorized: false } });

  async start() {
    const { home } = this;
    const [etcd, peer] = [`http://127.0.0.1:${await freePort()}`, `http://127.0.0.1:${await freePort()}`];
    const port = await freePort();
    this.url = `https://127.0.0.1:${port}`;
    const flags = (values) => Object.entries(values).map(([name, value]) => `--${name}=${value}`);
    const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
    const key = home.write('accounts.key', privateKey.export({ type: 'pkcs1', format: 'pem' }) as string);
    home.spawn(
      'etcd',
      flags({
        'listen-client-urls': etcd,
        'advertise-client-urls': etcd,
        'listen-peer-urls': peer,
        'unsafe-no-fsync': true,
      }),
    );
    home.spawn(
      'kube-apiserver',
      flags({
        'etcd-servers': etcd,
        'bind-address': '127.0.0.1',
        'advertise-address': '127.0.0.1',
        'secure-port': port,
        'cert-dir': home.path,
        'endpoint-reconciler-type': 'none',
        'service-cluster-ip-range': '10.0.0.0/24',
        'token-auth-file': home.write('tokens.csv', `${TOKEN},admin,admin,system:masters\n`),
        'authorization-mode': 'RBAC',
        'service-account-issuer': this.url,
        'service-account-key-file': key,
        'service-account-signing-key-file': key,
      }),
    );
    this.kubeconfig = home.write(
      'kubeconfig',
      JSON.stringify({
        'current-context': 'test',
        contexts: [{ name: 'test', context: { cluster: 'test', user: 'test' } }],
        clusters: [{ name: 'test', cluster: { server: this.url, 'insecure-skip-tls-verify': true } }],
        users: [{ name: 'test', user: { token: TOKEN } }],
      }),
    );
    await eventually(() => this.send('GET', '/api/v1/namespaces/default'), 60_000);
    for (const file of readdirSync(conformancePath('crds'))) {
      const definition = readFileSync(conformancePath(`crds/${file}`), 'utf8');
      await this.send(
        'POST',
        '/apis/apiextensions.k8s.io/v1/customresourcedefinitions',
        definition,
        'application/yaml',
      );
    }
    const controllers = 'deployment,replicaset,job,serviceaccount,garbagecollector';
    home.spawn(
      'kube-controller-manager',
      flags({ kubeconfig: this.kubeconfig, controllers, 'leader-elect': false, 'secure-port': 0 }),
    );
  }

  async send(method: string, path: string, body?: unknown, type = 'application/json') {
    const response = await fetch(this.url + path, {
      method,
      headers: { authorization: `Bearer ${TOKEN}`, 'content-type': type },
      body: typeof body === 'object' ? JSON.stringify(body) : (body as string),
      dispatcher: this.dispatcher,
    });
    const answer = JSON.parse(await response.text());
    if (!response.ok) throw new Error(answer.message);
    return answer;
  }

  helm(args: string[]) {
    return this.home.spawn('helm', args, { KUBECONFIG: this.kubeconfig });
  }

  async stop() {
    await this.dispatcher.destroy();
    await this.home.remove('SIGKILL');
  }
}
