import { afterAll, expect, test } from '@jest/globals';
import { describeNeeding } from '../../support/needs.js';
import { eventually } from '../../support/eventually.js';
import { bearerOf, logIn, newPerson } from '../../support/people.js';
import { TokenIssuer } from '../../support/servers/token-issuer.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'A disabled person', () => {
  const issuer = new TokenIssuer();
  const user = 'ann@example.com';
  const stack = useStack('distributed', async () => ({
    gateways: 2,
    config: JSON.stringify({ trust: [(await issuer.start()).rule('ann', user)] }),
  }));
  afterAll(() => issuer.stop());

  test('makes no further call at another gateway, by any credential', async () => {
    const ann = await newPerson(stack, user, 'legal');
    const { env } = await logIn(stack, (code) => ann.post(`/logins/${code}/approve`));
    const { id } = await ann.post('/keys', { user });
    const secrets = [
      (await ann.post(`/keys/${id}/rotate`)).key,
      (await ann.post(`/keys/${id}/rotate`, { overlap_seconds: 600 })).key,
      (await ann.post('/keys', { user, manages: true })).key,
      (await stack.command(['token'], env)).stdout.trim(),
      await issuer.token('ann'),
    ];
    const statuses = () =>
      Promise.all(
        secrets.map(async (key) => (await bearerOf(stack, key).caller.at(stack.gateways[1].url).complete()).status),
      );
    expect(await statuses()).toEqual(Array(5).fill(200));
    await stack.admin.put(`/users/${user}`, { department: 'legal', disabled: true });
    const calls = stack.watchCalls();
    await eventually(async () => expect(await statuses()).toEqual(Array(5).fill(401)));
    expect(calls).toEqual([]);
  });
});
