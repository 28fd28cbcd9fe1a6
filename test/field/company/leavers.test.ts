import { afterAll, describe, expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chat, Client } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { consoleSession, signInAs, startIdentityProvider } from '../../support/servers/identity-provider.js';
import { accept, bearerOf, callerFor, managingKey, newPerson } from '../../support/people.js';
import { runOf, runWhen } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

const patch = (...Operations) => ({ schemas: ['urn:ietf:params:scim:api:messages:2.0:PatchOp'], Operations });

describe('Joiners, movers and leavers', () => {
  let provider;
  let directoryKey: string;
  const stack = useStack('embedded', async () => {
    provider = await startIdentityProvider();
    const config = `${provider.options.config}\n    sales: { role: member, department: sales }\n  keys_need_sign_in_days: 30`;
    return { config, env: { ...provider.options.env, SLUICE_MAX_KEY_DAYS: '90' } };
  });
  afterAll(() => provider.stop());

  async function scim(method, path, body?) {
    directoryKey ??= (await managingKey(stack, 'directory', 'admin')).key;
    const headers = body ? { 'content-type': 'application/scim+json' } : {};
    const answer = await new Client(() => stack.url, directoryKey, '/scim/v2').send(method, path, body, { headers });
    if (answer.text) expect(answer.headers.get('content-type')).toContain('application/scim+json');
    return { ...JSON.parse(answer.text || '{}'), status: answer.status };
  }
  const user = (id) => stack.admin.get(`/users/${id}`);
  const callStatus = async ({ caller }) => (await caller.complete()).status;

  async function signedIn(sub, claims = {}, manages = false) {
    provider.accounts[sub] = claims;
    const send = await consoleSession(stack.url, sub);
    const { user: id } = (await send('GET', 'session')).body;
    const { key, id: keyId } = (await send('POST', 'keys', { user: id, manages })).body;
    return Object.assign(bearerOf(stack, key), { session: send, id, keyId });
  }

  test("someone joins, moves and leaves by Entra's requests", async () => {
    const find = () => scim('GET', `/Users?filter=${encodeURIComponent('userName eq "Ann@corp.example.com"')}`);
    expect(await find()).toMatchObject({ totalResults: 0, Resources: [] });
    const emails = [{ primary: true, type: 'work', value: "ann.o'brien@example.com" }];
    const person = { userName: 'ann@corp.example.com', externalId: 'a1', active: true, displayName: 'Ann', emails };
    const { id, status } = await scim('POST', '/Users', person);
    expect([status, (await find()).Resources[0].id]).toEqual([201, id]);
    expect(await scim('POST', '/Users', person)).toMatchObject({ status: 409, scimType: 'uniqueness' });
    const staff = await scim('POST', '/Groups', { displayName: 'All staff', externalId: 'staff' });
    const sales = await scim('POST', '/Groups', { displayName: 'sales', members: [] });
    const member = (op) => patch({ op, path: 'members', value: [{ $ref: null, value: id }] });
    await scim('PATCH', `/Groups/${staff.id}`, member('Add'));
    expect(await user(emails[0].value)).toMatchObject({ department: 'own', name: 'Ann', disabled: false });

    // Her token has no groups, and she has a new address before she first signs in.
    const renamed = patch({ op: 'Replace', path: 'emails[type eq "work"].value', value: 'ann.new@example.com' });
    expect((await scim('PATCH', `/Users/${id}`, renamed)).emails[0].value).toBe('ann.new@example.com');
    const ann = await signedIn('ann', { email: 'ann.new@example.com', groups: undefined }, true);
    expect([ann.id, await callStatus(ann)]).toEqual([emails[0].value, 200]);

    await scim('PATCH', `/Groups/${staff.id}`, member('Remove'));
    expect(await callStatus(ann)).toBe(401);
    await stack.admin.put('/departments/sales');
    await stack.admin.put('/budget-defaults/sales/month', { limit_usd: '7' });
    await scim('PATCH', `/Groups/${sales.id}`, member('Add'));
    expect([await callStatus(ann), (await ann.get('/session')).departments]).toEqual([200, ['sales']]);
    expect((await ann.get(`/budgets/user/${ann.id}/month`)).limit_usd).toBe('7.00');
    const filter = encodeURIComponent(`id eq "${sales.id}" and members[value eq "${id}"]`);
    expect((await scim('GET', `/Groups?filter=${filter}&excludedAttributes=members`)).Resources).toEqual([
      expect.not.objectContaining({ members: expect.anything() }),
    ]);

    await scim('PATCH', `/Users/${id}`, patch({ op: 'Replace', path: 'active', value: 'False' }));
    expect([
      await callStatus(ann),
      await ann.status('GET', '/keys'),
      (await ann.session('GET', 'keys')).status,
    ]).toEqual([401, 401, 401]);
    expect((await signInAs(stack.url, 'ann')).refused).toBe('user_disabled');
    expect((await scim('DELETE', `/Users/${id}`)).status).toBe(204);
    expect([(await user(ann.id)).archived, (await scim('GET', `/Users/${id}`)).status]).toEqual([true, 404]);
    expect((await stack.admin.get('/audit-log?search=scim/Users')).data[1]).toMatchObject({
      actor: 'directory',
      key_id: expect.stringMatching(/^key_/),
      before: { active: true },
      after: { active: false },
    });
  });

  test("by Okta's requests, a manager loses their role at once, and no password is kept", async () => {
    const { id } = await scim('POST', '/Users', { userName: 'bo@example.com', password: 'a-synced-password' });
    const leads = await scim('POST', '/Groups', { displayName: 'leads', members: [{ value: id, display: 'bo' }] });
    const team = await scim('POST', '/Groups', { displayName: 'team', members: [{ value: id }] });
    await scim('PATCH', `/Groups/${team.id}`, patch({ op: 'replace', value: { id: team.id, displayName: 'staff' } }));
    const bo = await signedIn('bo', { groups: [] }, true);
    const roles = async () => [(await bo.get('/session')).role, (await bo.session('GET', 'session')).body.role];
    expect(await roles()).toEqual(['manager', 'manager']);
    await scim('PATCH', `/Groups/${leads.id}`, patch({ op: 'remove', path: `members[value eq "${id}"]` }));
    expect(await roles()).toEqual(['member', 'member']);
    for (const active of [false, true]) {
      await scim('PATCH', `/Users/${id}`, patch({ op: 'replace', value: { active } }));
      expect(await callStatus(bo)).toBe(active ? 200 : 401);
    }
    await stack.admin.put(`/users/${bo.id}`, { department: 'own', disabled: true });
    await scim('PUT', `/Users/${id}`, { userName: 'bo@example.com', active: true });
    expect(await callStatus(bo)).toBe(401);
    expect(
      JSON.stringify(await stack.sql('SELECT resource FROM scim_users UNION ALL SELECT a::text FROM audit_log a')),
    ).not.toContain('a-synced');
  });

  test('SCIM pages, takes a large group, and refuses what it cannot read', async () => {
    const ids = times(20_000, (n) => `scim_${n}`);
    await stack.sql(
      `INSERT INTO scim_users (id, user_name, address, user_slug, resource, updated_at)
       SELECT id, name, name, name, json_build_object('userName', name), now() FROM unnest($1::text[]) id, concat(id, '@example.com') name`,
      [ids],
    );
    const group = await scim('POST', '/Groups', {
      displayName: '/other-leads',
      members: ids.map((value) => ({ value })),
    });
    const active = () => stack.sql("SELECT count(*)::int FROM users WHERE department = 'other' AND NOT disabled");
    expect(await active()).toEqual([{ count: 20_000 }]);
    await scim('DELETE', `/Groups/${group.id}`);
    expect(await active()).toEqual([{ count: 0 }]);
    expect(await scim('GET', '/Users?startIndex=3&count=2')).toMatchObject({ startIndex: 3, itemsPerPage: 2 });
    for (const operation of [
      { op: 'add', path: '__proto__.disabled', value: true },
      { op: 'add', value: { name: { 'constructor.prototype.x': 1 } } },
      { op: 'move', path: 'active' },
      { op: 'replace', path: 'active', value: 'perhaps' },
    ])
      expect(await scim('PATCH', `/Users/${ids[0]}`, patch(operation))).toMatchObject({
        status: 400,
        detail: expect.any(String),
      });
    expect((await scim('GET', '/Users?filter=title%20pr')).scimType).toBe('invalidFilter');
    expect((await scim('GET', '/ServiceProviderConfig')).patch).toEqual({ supported: true });
  });

  test('without SCIM, a sign-in with no role disables the person, until one gives them a role again', async () => {
    const cy = await signedIn('cy', { groups: ['/staff'] });
    const refusalWith = async (claims) => ((provider.accounts.cy = claims), (await signInAs(stack.url, 'cy')).refused);
    expect([await refusalWith({ groups: undefined, _claim_names: { groups: 'src1' } }), await callStatus(cy)]).toEqual([
      'too_many_groups',
      200,
    ]);
    expect([await refusalWith({ groups: ['visitors'] }), await callStatus(cy)]).toEqual(['no_role', 401]);
    expect(stack.log).toMatch(/cy@example.com.*visitors/);
    expect([await refusalWith({ groups: ['staff'] }), await callStatus(cy)]).toEqual([null, 200]);
    expect(provider.secretsSent.at(-1)).toBe('sluice:client-secret');
  });

  test("an address that has passed on gives nobody another's role, and a renamed leaver still stops", async () => {
    const { id } = await scim('POST', '/Users', { userName: 'gil@example.com' });
    await scim('POST', '/Groups', { displayName: 'admins', members: [{ value: id }] });
    await scim('PUT', `/Users/${id}`, { userName: 'gil.new@example.com' });
    provider.accounts.gil = { groups: undefined };
    expect((await signInAs(stack.url, 'gil')).refused).toBe('other_identity');
    const demoted = await signedIn('gil.new', { groups: ['finance'] }, true);
    await scim('PATCH', `/Users/${id}`, patch({ op: 'add', path: 'displayName', value: 'Gil' }));
    expect((await demoted.get('/session')).role).toBe('finance');

    for (const isListedFirst of [false, true]) {
      const [sub, userName] = [`hal-${isListedFirst}`, `renamed-${isListedFirst}@example.com`];
      const hal = await signedIn(sub, { groups: ['staff'] });
      const early = isListedFirst && (await scim('POST', '/Users', { userName }));
      await signedIn(sub, { groups: ['staff'], email: userName });
      const path = `/Users/${(early || (await scim('POST', '/Users', { userName }))).id}`;
      await scim('PUT', path, { userName, active: false });
      expect(await callStatus(hal)).toBe(401);
      await stack.admin.put(`/users/${hal.id}`, { ...(await user(hal.id)), name: 'Hal' });
      await scim('PUT', path, { userName, active: true });
      expect((await user(hal.id)).disabled_by).toBe('no_role');
    }
  });

  test("a sign-in neither takes nor disables a program's user", async () => {
    const program = await stack.caller();
    for (const groups of [['staff'], ['visitors']]) {
      provider.accounts.lookalike = { email: program.user, groups };
      expect((await signInAs(stack.url, 'lookalike')).refused).toBe('other_identity');
    }
    expect((await program.complete()).status).toBe(200);
  });

  test('a person is their sub, to which an existing user is tied', async () => {
    await stack.admin.put('/users/di@example.com', { department: 'own' });
    await signedIn('di', { groups: ['staff'] });
    provider.accounts.other = { email: 'DI@example.com', groups: ['staff'] };
    expect((await signInAs(stack.url, 'other')).refused).toBe('other_identity');
    expect((await signedIn('di', { email: 'married@example.com', groups: ['staff'] })).id).toBe('di@example.com');
    await stack.admin.put('/users/di@example.com', { department: 'own', forget_sign_on: true });
    expect((await signInAs(stack.url, 'other')).refused).toBeNull();
  });

  test("a provider's reason reaches the page and the log, and doctor finds a wrong scope or secret", async () => {
    const refuse = (url) => {
      if (url.pathname.endsWith('/callback'))
        url.search = url.search.replace(/code=[^&]+/, 'error=invalid_scope&error_description=AADSTS650053');
      return url;
    };
    expect((await signInAs(stack.url, 'staff', refuse)).refused).toBe('invalid_scope');
    expect(stack.log).toContain('invalid_scope: AADSTS650053');
    writeFileSync(join(stack.folder, 'scope.yaml'), `${provider.options.config}\n  scope: openid teams`);
    const reports = await Promise.all(
      [{}, { SLUICE_OIDC_CLIENT_SECRET: 'wrong' }, { SLUICE_CONFIG: 'scope.yaml' }].map((env) =>
        stack.command(['doctor'], env),
      ),
    );
    expect(reports.map(({ stdout }) => /.*Single sign-on.*/.exec(stdout)[0])).toEqual(
      [/^ok.*profile groups/, /^FAIL.*refuses the client/, /^warn.*teams/].map((pattern) =>
        expect.stringMatching(pattern),
      ),
    );
  });

  test('keys need a recent sign-in, and have a greatest life', async () => {
    const [ed, program] = [await signedIn('ed', { groups: ['staff'] }), await stack.caller()];
    await stack.sql("UPDATE users SET signed_in_at = now() - interval '31 days' WHERE slug = ANY($1)", [
      [ed.id, program.user],
    ]);
    expect((await ed.caller.complete()).body.error.message).toContain('for 30 days');
    await signInAs(stack.url, 'ed');
    expect([await callStatus(ed), (await program.complete()).status]).toEqual([200, 200]);
    expect((await ed.session('POST', 'keys', { user: ed.id, expires_at: '2100-01-01T00:00:00Z' })).text).toContain(
      'at most 90 days',
    );
    await stack.sql("UPDATE api_keys SET created_at = now() - interval '91 days' WHERE id = $1", [ed.keyId]);
    await eventually(async () => expect(await callStatus(ed)).toBe(401));
    const rotated = (await ed.session('POST', `keys/${ed.keyId}/rotate`)).body;
    expect(Math.round((Date.parse(rotated.expires_at) - Date.now()) / 86_400_000)).toBe(90);
    expect(await callStatus(bearerOf(stack, rotated.key))).toBe(200);
  });

  test('archiving revokes keys, sessions and links for good, and ends waiting work', async () => {
    const person = await newPerson(stack, 'fay@example.com', 'own');
    const caller = await callerFor(stack, person.user);
    const link = await stack.admin.post(`/users/${person.user}/invitation`);
    const job = await caller.submit(chat(), { run_at: new Date(Date.now() + 86_400_000).toISOString() });
    const run = await runOf(caller, { steps: { ask: { wait: { message: 'Well?' } } } });
    for (const change of [{ archived: true }, { disabled: false }])
      await stack.admin.put(`/users/${person.user}`, { department: 'own', ...change });
    expect([
      (await caller.complete()).status,
      (await person.send('GET', '/session')).status,
      (await accept(stack, link.url)).status,
    ]).toEqual([401, 401, 410]);
    const again = await callerFor(stack, person.user);
    expect((await again.job(job)).status).toBe('cancelled');
    await runWhen(again, run.id, { status: 'failed' });
  });
});
