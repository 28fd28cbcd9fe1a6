import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { generateKeyPair, UnsecuredJWT } from 'jose';
import { chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { bearerOf } from '../../support/people.js';
import { TokenIssuer } from '../../support/servers/token-issuer.js';
import { useStack } from '../../support/use-stack.js';

const inSeconds = (seconds) => Math.floor(Date.now() / 1000) + seconds;

describe("A platform's token", () => {
  const issuer = new TokenIssuer();
  const stack = useStack('embedded', async () => {
    await issuer.start();
    const trust = [
      issuer.rule('app:*', 'app'),
      issuer.rule('ci', 'deployer', { manages: true }),
      issuer.rule('old', 'old'),
      issuer.rule('typo', 'nobody'),
    ];
    return { config: JSON.stringify({ trust }) };
  });
  beforeAll(async () => {
    for (const user of ['app', 'deployer', 'old'])
      await stack.admin.put(`/users/${user}`, { department: 'default', role: 'admin' });
  });
  afterAll(() => issuer.stop());
  const as = async (sub, claims?, signing?) => bearerOf(stack, await issuer.token(sub, claims, signing));
  const statusOf = async (sub) => (await (await as(sub)).caller.complete()).status;

  test('all tokens of a rule are one key, which is charged and limited, and whose work outlives them', async () => {
    expect(await Promise.all(times(5, (n) => statusOf(`app:${n}`)))).toEqual(Array(5).fill(200));
    const { data: keys } = await stack.admin.get('/keys?user=app');
    expect([keys, issuer.reads]).toMatchObject([[{ kind: 'trust', manages: false }], 1]);
    await stack.admin.post('/queues/standard/pause');
    const brief = (await as('app:brief', { exp: inSeconds(2) })).caller;
    const job = await brief.submit(chat());
    await eventually(async () => expect((await brief.send('GET', `/jobs/${job}`)).text).toContain('it has expired'));
    await stack.admin.post('/queues/standard/resume');
    expect(await (await as('app:next')).caller.finished(job)).toMatchObject({
      status: 'succeeded',
      key_id: keys[0].id,
    });
    await stack.admin.put(`/budgets/key/${keys[0].id}/day`, { limit_usd: '0.000001' });
    expect(await statusOf('app:1')).toBe(402);
    await stack.admin.ok('DELETE', `/budgets/key/${keys[0].id}/day`);
    expect((await stack.admin.send('POST', `/keys/${keys[0].id}/rotate`)).status).toBe(409);
  });

  test('it manages only if its rule says so, and is audited under its key', async () => {
    expect(await (await as('app:1')).status('GET', '/users')).toBe(403);
    await (await as('ci')).put('/departments/made-by-ci');
    const [{ id }] = (await stack.admin.get('/keys?user=deployer')).data;
    expect((await stack.admin.get('/audit-log')).data[0]).toMatchObject({
      actor: 'deployer',
      key_id: id,
      outcome: 'succeeded',
    });
  });

  test('a wrong issuer, audience, subject, time, signature or algorithm is refused, with its cause', async () => {
    const unsigned = new UnsecuredJWT({ iss: issuer.url, aud: 'sluice', sub: 'ci', exp: inSeconds(60) }).encode();
    const shared = { alg: 'HS256', key: Buffer.from(JSON.stringify(issuer.publicKey)) };
    const cases: [ReturnType<typeof bearerOf>, RegExp][] = [
      [await as('ci', { iss: `${issuer.url}/other` }), /no trust rule has its issuer/],
      [await as('ci', { aud: ['vault'] }), /audience "vault"/],
      [await as('ci2'), /subject "ci2"/],
      [await as('ci', { exp: inSeconds(-1) }), /expired/],
      [await as('ci', { exp: undefined }), /"exp"/],
      [await as('ci', { nbf: inSeconds(120) }), /"nbf"/],
      [await as('ci', {}, { key: (await generateKeyPair('RS256')).privateKey }), /signature/],
      [await as('ci', {}, shared), /"alg"/],
      [bearerOf(stack, unsigned), /"alg"/],
      [bearerOf(stack, 'eyJ.x.y'), /refused/],
      [await as('typo'), /"nobody" does not exist/],
    ];
    for (const [bearer, cause] of cases)
      for (const { status, body } of await Promise.all([bearer.caller.complete(), bearer.send('GET', '/users')]))
        expect([status, body.error.message]).toEqual([401, expect.stringMatching(cause)]);
  });

  test("a disabled user's tokens stop, and a revoked key stays so until its user is restored from the archive", async () => {
    const change = (fields) => stack.admin.put('/users/old', { department: 'default', ...fields });
    const { caller } = await as('old');
    const seen = [];
    const revoke = async () =>
      stack.admin.ok('DELETE', `/keys/${(await stack.admin.get('/keys?user=old')).data[0].id}`);
    for (const step of [{}, { disabled: true }, { disabled: false }, revoke, { archived: true }, { disabled: false }]) {
      await (typeof step === 'function' ? step() : change(step));
      seen.push((await caller.complete()).status);
    }
    expect(seen).toEqual([200, 401, 200, 401, 401, 200]);
  });

  test("the issuer's keys follow a rotation, and outlast its outage and a restart", async () => {
    const earlier = await as('app:earlier');
    await issuer.rotate();
    expect([await statusOf('app:1'), (await earlier.caller.complete()).status]).toEqual([200, 401]);
    issuer.isDown = true;
    await stack.stopWorkers();
    await stack.addWorker();
    expect(await statusOf('app:2')).toBe(200);
    expect((await stack.command(['doctor'])).stdout).toMatch(
      /FAIL +Trusted issuer .*503.*\nwarn +Trusted user .*nobody/,
    );
  });
});
