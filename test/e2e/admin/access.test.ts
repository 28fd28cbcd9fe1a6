import { afterAll, describe, expect, test } from '@jest/globals';
import { batchFile, Caller, chat, Client, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { consoleSession, signInAs, startIdentityProvider } from '../../support/servers/identity-provider.js';
import { VIDEO } from '../../support/inputs/media.js';
import { runOf } from '../../support/runs.js';
import { ADMIN_KEY } from '../../support/stack.js';
import { useStack } from '../../support/use-stack.js';
import { TokenIssuer } from '../../support/servers/token-issuer.js';
import { fillCollection } from '../collections/support.js';

const OPEN = /^GET \/(healthz|readyz|metrics)$|\/sign-in/;

// Written out here, and not read from the document, so that widening a role takes two deliberate changes.
const EVERYONE =
  /^(GET (session|users(?!.*erasure)|keys|budgets|accounts|usage|models|allowance|budget-requests|requests|reviews|(jobs|runs|trials)(?!.*(content|media|steps|rows|sheet)))\b.*|GET routes(.*results)?|DELETE session|\w+ logins.*)$/;
const OWN_WORK =
  /^\w+ (jobs|batches|runs|trials|collections)\b|^GET routes.*suggestions$|^(POST|DELETE) keys|^POST dead-letters\/{id}\/replay|\/erasure$|^POST budget-requests$/;
const DECIDING = /^POST budget-requests\/{id}/;
const ALLOWED = {
  admin: [/./],
  finance: [
    EVERYONE,
    DECIDING,
    /^\w+ (budgets|budget-defaults|charges)\b/,
    /^GET (departments.*|statements.*|queues|outages|status|reconciliation)$/,
  ],
  manager: [
    EVERYONE,
    OWN_WORK,
    DECIDING,
    /^\w+ (budgets|budget-defaults|users(?!.*invitation)|keys|templates|workflows)\b/,
    /^GET (departments|dead-letters(?!.count))/,
    /^DELETE dead-letters/,
  ],
  member: [EVERYONE, OWN_WORK, /^(PUT|DELETE) budgets.*{period}$/, /^GET templates/],
};
const daysOn = (days) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
const GROUPS = { admin: 'admins', finance: 'finance', manager: 'leads', member: 'staff' };

describe('Access', () => {
  let provider;
  const issuer = new TokenIssuer();
  const stack = useStack('embedded', async () => {
    provider = await startIdentityProvider();
    await issuer.start();
    const trust = Object.values(GROUPS).map((group) =>
      issuer.rule(`${group}@example.com`, `${group}@example.com`, { manages: true }),
    );
    return {
      config: `${provider.options.config}\ntrust: ${JSON.stringify(trust)}`,
      env: { ...provider.options.env, SLUICE_MAX_ATTEMPTS: '1' },
    };
  });
  afterAll(() => [provider, issuer].forEach((server) => server.stop()));

  const sessionOf = (name) => consoleSession(stack.url, name);

  /** One of everything, owned by a new user. */
  async function belongingsIn(department) {
    const owner = await stack.caller({ department, limitUsd: '5' });
    stack.simulator.faults.add({ kind: 'status', status: 500 });
    const job = await owner.run(chat('a-private-prompt'), { metadata: { [`tag-of-${owner.user}`]: 'x' } });
    const batch = await owner.batchEnded(await owner.startBatch(batchFile(1)));
    const webhook = await owner.post('/webhooks', { url: 'http://127.0.0.1:9/', events: ['batch.expired'] });
    await stack.admin.put(`/budgets/user/${owner.user}/month`, { limit_usd: '5' });
    await stack.sql(
      "INSERT INTO budget_requests (id, user_slug, department, budget_id, amount_nanos) VALUES ('req_' || $1, $1, $2, 'user/' || $1 || '/month', 1)",
      [owner.user, department],
    );
    const trial = { input_file_id: batch.input_file_id, candidates: [{ model: MODEL }] };
    const collection = await fillCollection(owner, `of-${owner.user}`, { private: 'a-private-prompt' });
    const ids = {
      collections: collection.id,
      entries: 'private',
      'budget-requests': `req_${owner.user}`,
      runs: (await runOf(owner, { steps: { ask: { wait: { message: 'a-private-prompt' } } } })).id,
      steps: 'ask',
      trials: (await owner.post('/trials', trial)).id,
      responses: (await owner.post('/responses', { model: MODEL, input: 'a-private-prompt' })).id,
      videos: (await owner.post('/videos', VIDEO)).id,
      sheets: batch.input_file_id,
      jobs: job.id,
      requests: job.id,
      'dead-letters': job.id,
      batches: batch.id,
      files: batch.input_file_id,
      keys: owner.keyId,
      webhooks: webhook.id,
      users: owner.user,
      departments: department,
      templates: `of-${owner.user}`,
      workflows: `of-${owner.user}`,
    };
    const definition = { steps: { one: { value: '1' } } };
    // A member reads the templates of their own department, so this one is always another's.
    await stack.caller({ department: 'foreign' });
    await stack.admin.put(`/templates/${ids.templates}`, { department: 'foreign', body: chat('a-private-prompt') });
    await stack.admin.put(`/workflows/${ids.workflows}`, { department, definition });
    const fill = (path) =>
      path
        .replace('{scope}/{subject}', `user/${owner.user}`)
        .replace('collections/{name}', `collections/${collection.name}`)
        .replace('{period}', 'month')
        .replace('{department}', department)
        .replace(/([\w-]+)\/{\w+}/g, (_all, kind) => `${kind}/${ids[kind] ?? 'none'}`);
    const bodyFor = (path) =>
      [
        [/increases?$/, { amount_usd: '1', expires_at: '2100-01-01T00:00:00Z' }],
        [/budget-requests$/, { budget: `user/${owner.user}/month`, amount_usd: '1' }],
        [/trial$|requests$/, { model: 'general', prompt: '{{text}}' }],
        [/route-trials/, { route: 'general', candidates: trial.candidates }],
        [/trials(.estimate)?$/, trial],
        [/entries$/, { entries: [{ id: 'a', text: 'a' }] }],
        [/search$/, { query: 'a' }],
        [/feedback$/, { score: 1 }],
        [/templates/, { department, body: chat() }],
        [/workflows/, { department, definition }],
        [/budget/, { limit_usd: '1' }],
        [/users/, { department }],
        [/keys$/, { user: owner.user }],
        [/chat$/, chat()],
        [/estimate$|\/batches$/, { input_file_id: batch.input_file_id, endpoint: '/v1/chat/completions' }],
        [/(batches|runs|trials)\/{id}$/, { max_cost_usd: '1' }],
        [/input$/, { value: 1 }],
      ].find(([pattern]: [RegExp, object]) => pattern.test(path))?.[1] ?? {};
    return { owner, fill, bodyFor, marks: Object.values(ids).filter((id) => id !== 'own' && id !== 'ask') };
  }

  async function operations() {
    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    const all = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method.toUpperCase(), path]),
    );
    expect(all.length).toBeGreaterThan(100);
    // An erasure would take away, at a time of its own, what other routes need. Signing out comes last.
    const rank = ([, path]: string[]) => ['erasure', 'session'].findIndex((end) => path.endsWith(end));
    return all.filter((operation) => !OPEN.test(operation.join(' '))).sort((a, b) => rank(a) - rank(b));
  }

  test("every route refuses someone with no key, and a user's key opens nothing of the admin's or of another user's", async () => {
    const [{ fill, bodyFor, marks }, stranger] = [await belongingsIn('foreign'), await stack.caller()];
    for (const [method, path] of await operations()) {
      const send = (key) =>
        new Client(() => stack.url, key, '').send(method, fill(path), method === 'GET' ? undefined : bodyFor(path));
      expect([method, path, (await send('')).status]).toEqual([method, path, 401]);
      const { status, text } = await send(stranger.key);
      // Each user has their own names for collections, so anybody may make one.
      if (method === 'PUT' && path === '/v1/collections/{name}') continue;
      if (!path.startsWith('/v1') || path.includes('{'))
        expect([method, path, status]).toEqual([method, path, path.startsWith('/v1') ? 404 : 403]);
      if (status < 300) expect(marks.filter((mark) => text.includes(`"${mark}"`))).toEqual([]);
    }
  });

  /** Each belongs to the person who signs in as the role's group. */
  const CREDENTIALS = {
    session: (session) => session,
    'managing key': async (session, user) =>
      senderWith((await session('POST', 'keys', { user, manages: true })).body.key),
    'trusted token': async (_session, user) => senderWith(await issuer.token(user)),
  };
  const senderWith = (key) => (method, path, body?) => new Client(() => stack.url, key, '').send(method, path, body);

  test.each(Object.keys(ALLOWED).flatMap((role) => Object.keys(CREDENTIALS).map((credential) => [role, credential])))(
    "every route gives the %s role, by a %s, what is its due, and nothing of another department's",
    async (role, credential) => {
      const { fill, bodyFor, marks } = await belongingsIn(role === 'member' ? 'own' : 'foreign');
      const session = await sessionOf(GROUPS[role]);
      const send = await CREDENTIALS[credential](session, `${GROUPS[role]}@example.com`);
      const isScoped = role === 'manager' || role === 'member';
      const query = `?from=${daysOn(-1)}&to=${daysOn(1)}&group_by=user&scope=user&flag=overrun&patterns=a&month=${daysOn(0).slice(0, 7)}`;
      for (const [method, path] of await operations()) {
        // The test above has what a key can do as a caller.
        if (credential !== 'session' && path.startsWith('/v1')) continue;
        const name = `${method} ${path.replace('/admin/v1/', '')}`;
        const { status, text } = await send(
          method,
          fill(path) + (/usage|accounts|charges|check|export/.test(path) ? query : ''),
          method === 'GET' ? undefined : bodyFor(path),
        );
        const isAllowed = ALLOWED[role].some((pattern) => pattern.test(name));
        const expected = path.startsWith('/v1')
          ? [401]
          : !isAllowed
            ? [403]
            : isScoped && (path.includes('{') || ['POST keys', 'POST budget-requests'].includes(name))
              ? [404]
              : isScoped
                ? [200]
                : [200, 201, 202, 400, 404, 409];
        expect([name, expected.includes(status) || status]).toEqual([name, true]);
        if (isScoped && status < 300)
          expect([name, marks.filter((mark) => text.includes(`${mark}"`))]).toEqual([name, []]);
        if (role === 'finance') expect(text).not.toContain('a-private-prompt');
      }
      expect((await session('GET', 'session')).status).toBe(credential === 'session' ? 401 : 200);
    },
  );

  test('a manager runs their own department, but cannot raise its limit or move its people out', async () => {
    const { owner, fill } = await belongingsIn('own');
    const send = await sessionOf('leads+staff');
    const statusOf = async (method, path, body?) => (await send(method, path, body)).status;
    const budget = 'budgets/department/own/month';
    expect(await statusOf('PUT', budget, { limit_usd: '5.01' })).toBe(403);
    expect(await statusOf('DELETE', budget)).toBe(403);
    expect(await statusOf('PUT', budget, { limit_usd: '5', enforcement: 'alert' })).toBe(403);
    expect(await statusOf('PUT', 'budgets/tag/foreign:session=*/total', { limit_usd: '1' })).toBe(404);
    expect(await statusOf('PUT', 'budgets/tag/own:session=*/total', { limit_usd: '1' })).toBe(200);
    expect(await statusOf('PUT', `${budget}/increase`, { amount_usd: '1', expires_at: '2100-01-01T00:00:00Z' })).toBe(
      403,
    );
    expect(await statusOf('PUT', 'budgets/organization/default/day', { limit_usd: '1' })).toBe(404);
    expect(await statusOf('PUT', `users/${owner.user}`, { department: 'foreign' })).toBe(404);
    expect(await statusOf('PUT', budget, { limit_usd: '4' })).toBe(200);
    expect(await statusOf('PUT', `budgets/user/${owner.user}/day`, { limit_usd: '2' })).toBe(200);
    expect((await send('GET', fill('jobs/{id}/content'))).text).toContain('a-private-prompt');

    const { data } = await stack.admin.get('/audit-log?search=leads');
    expect(data.slice(0, 3)).toMatchObject([
      { actor: 'leads+staff@example.com', role: 'manager', action: 'VIEW', target: fill('jobs/{id}/content') },
      { action: 'PUT', before: null, after: { limit_usd: '2.00' } },
      { target: budget, before: { limit_usd: '5.00' }, after: { limit_usd: '4.00' } },
    ]);
    expect(JSON.stringify(await stack.sql('SELECT * FROM audit_log'))).not.toMatch(/sk-sluice|whsec_|a-private-prompt/);
    await expect(stack.sql("UPDATE audit_log SET actor = 'nobody'")).rejects.toThrow('append-only');
  });

  test("a member's key can be rotated and can expire, and disabling the member ends the key and the session", async () => {
    const send = await sessionOf('staff+new');
    await stack.admin.put('/budgets/department/own/month', { limit_usd: '100' });
    const user = 'staff+new@example.com';
    expect((await send('POST', 'keys', { user }, 'wrong-token')).body.error.code).toBe('csrf_token_missing');
    const { id, key } = (await send('POST', 'keys', { user })).body;
    const answers = (secret, status) =>
      eventually(async () =>
        expect(
          (await new Caller(() => stack.url, { key: secret, keyId: id, user, department: 'own' }).complete()).status,
        ).toBe(status),
      );
    await answers(key, 200);
    const rotated = (await send('POST', `keys/${id}/rotate`)).body.key;
    await Promise.all([answers(key, 401), answers(rotated, 200)]);
    await stack.admin.ok('PATCH', `/keys/${id}`, { expires_at: Date.now() / 1000 });
    await answers(rotated, 401);
    await stack.admin.ok('PATCH', `/keys/${id}`, { expires_at: null });
    await answers(rotated, 200);
    await stack.admin.put(`/users/${user}`, { department: 'own', disabled: true });
    await answers(rotated, 401);
    expect([(await send('GET', 'keys')).status, (await signInAs(stack.url, 'staff+new')).refused]).toEqual([
      401,
      'user_disabled',
    ]);
  });

  test('sign-in refuses no role, an unverified address, a forged state, and too many wrong keys', async () => {
    const forge = (url) => (url.pathname.endsWith('/callback') ? new URL(url.href.replace('state=', 'state=x')) : url);
    expect([
      await signInAs(stack.url, 'visitors'),
      await signInAs(stack.url, 'admins+unverified'),
      await signInAs(stack.url, 'admins', forge),
    ]).toEqual(['no_role', 'no_identity', 'sign_in_failed'].map((refused) => ({ refused, cookie: undefined })));
    const signIn = (key) => new Client(() => stack.url, '', '').send('POST', '/admin/v1/sign-in', { key });
    expect((await signIn(ADMIN_KEY)).headers.get('set-cookie')).toMatch(
      /^sluice_session=\w+; .*HttpOnly; SameSite=Strict/,
    );
    await Promise.all(times(10, () => signIn('guess')));
    expect((await signIn(ADMIN_KEY)).status).toBe(429);
  });
});
