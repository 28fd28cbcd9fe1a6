import { afterAll, expect, test } from '@jest/globals';
import { join } from 'node:path';
import { describeNeeding } from '../../support/needs.js';
import { bearerOf } from '../../support/people.js';
import { useStack } from '../../support/use-stack.js';
import { KubernetesApi } from './kubernetes-api.js';

describeNeeding(['kubernetes', 'conformance', 'isolation'], "A real service account's token", () => {
  const api = new KubernetesApi();
  const stack = useStack('embedded', async () => {
    await api.start();
    const trust = [
      { issuer: api.url, audience: 'sluice', subject: 'system:serviceaccount:default:bot', user: 'bot', manages: true },
    ];
    return { config: JSON.stringify({ trust }), env: { NODE_EXTRA_CA_CERTS: join(api.home.path, 'apiserver.crt') } };
  });
  afterAll(() => api.stop());

  async function tokenOf(name: string, audience: string) {
    const path = `/api/v1/namespaces/default/serviceaccounts/${name}/token`;
    return (await api.send('POST', path, { spec: { audiences: [audience] } })).status.token;
  }

  test('calls, and runs commands from its file, unless its audience or subject is another', async () => {
    await stack.admin.put('/users/bot', { department: 'default' });
    for (const name of ['bot', 'other'])
      await api.send('POST', '/api/v1/namespaces/default/serviceaccounts', { metadata: { name } });
    const statusOf = async (name, audience) =>
      (await bearerOf(stack, await tokenOf(name, audience)).caller.complete()).status;
    // A cluster shows its keys to strangers only after the guide's binding.
    expect(await statusOf('bot', 'sluice')).toBe(503);
    await api.send('POST', '/apis/rbac.authorization.k8s.io/v1/clusterrolebindings', {
      metadata: { name: 'public-issuer' },
      roleRef: { kind: 'ClusterRole', name: 'system:service-account-issuer-discovery' },
      subjects: [{ kind: 'Group', name: 'system:unauthenticated' }],
    });
    expect([
      await statusOf('bot', 'sluice'),
      await statusOf('bot', 'vault'),
      await statusOf('other', 'sluice'),
    ]).toEqual([200, 401, 401]);
    const env = {
      SLUICE_URL: stack.url,
      SLUICE_ADMIN_KEY: '',
      SLUICE_API_KEY_FILE: api.home.write('token', await tokenOf('bot', 'sluice')),
    };
    expect(JSON.parse((await stack.command(['usage', '--by', 'user', '--json'], env)).stdout)).toMatchObject([
      { group: { user: 'bot' }, calls: 1 },
    ]);
  });
});
