import { afterAll, describe, expect, test } from '@jest/globals';
import { chat, Client, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { startMailServer } from '../../support/servers/mail-server.js';
import { accept, anonymous, callerFor, formWith, newPerson, PASSWORD, Person } from '../../support/people.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';
import { reviewsWorkbook } from '../../support/inputs/workbooks.js';

const ONLY_NEW = { headers: { 'if-none-match': '*' } };

describe('People', () => {
  let smtp;
  const stack = useStack('embedded', async () => ({ env: (smtp = await startMailServer()).env }));
  afterAll(() => smtp.stop());
  const signIn = (user, password = PASSWORD) =>
    anonymous(stack).send('POST', '/sign-in-with-password', { user, password });

  test('a pasted list is previewed, then added with its role and budget, and nobody who exists is changed', async () => {
    await stack.admin.put('/departments/legal', { name: 'Legal' });
    await stack.admin.put('/users/Old@Example.com', { department: 'legal', disabled: true });
    const list = {
      people: 'User One <One@Example.com>, one@example.com\nold@example.com\nnonsense',
      department: 'Legal',
      role: 'manager',
      limit_usd: '25',
    };
    const statuses = [
      ['one@example.com', 'new'],
      ['one@example.com', 'repeated'],
      ['Old@Example.com', 'exists'],
      ['nonsense', 'invalid'],
    ];
    const preview = await stack.admin.post('/invitations', { ...list, dry_run: true });
    expect([preview.department, preview.data.map(({ user, status }) => [user, status])]).toEqual(['legal', statuses]);
    expect((await stack.admin.send('GET', '/users/one@example.com')).status).toBe(404);

    const { url } = (await stack.admin.post('/invitations', list)).data[0].invitation;
    expect((await smtp.mailTo('one@example.com')).text).toContain(url);
    const person = await Person.after(stack, await accept(stack, url));
    expect(await person.get('/session')).toMatchObject({ role: 'manager', departments: ['legal'] });
    expect((await person.get('/budgets/user/ONE@example.com/month')).limit_usd).toBe('25.00');
    expect(await stack.admin.get('/users/old@example.com')).toMatchObject({
      id: 'Old@Example.com',
      disabled: true,
      role: 'member',
    });
    expect([await tablesWith(stack, new URL(url).hash.slice(1)), await tablesWith(stack, PASSWORD)]).toEqual([[], []]);
  });

  test('addresses are read from a sheet', async () => {
    const csv = Buffer.from(
      'Manager;First name;Last name;Mail\nm@example.com;Usér;One;a@example.com\nm@example.com;User;Two;b@example.com\n',
      'latin1',
    );
    expect((await stack.admin.post('/invitations/sheet', formWith(csv, 'staff.csv'))).people).toBe(
      'Usér One <a@example.com>\nUser Two <b@example.com>',
    );
    expect(
      (await stack.admin.send('POST', '/invitations/sheet', formWith(await reviewsWorkbook(), 'a.xlsx'))).body.error
        .message,
    ).toContain('no column of mail addresses');
  });

  test('a link works once and expires, and a new one replaces the password and ends its sessions', async () => {
    const user = 'reset@example.com';
    const first = await newPerson(stack, user, 'legal');
    const link = async () => (await stack.admin.post(`/users/${user}/invitation`)).url;
    const [replaced, expired] = [await link(), await link()];
    await stack.sql("UPDATE invitations SET expires_at = now() - interval '1 s' WHERE user_slug = $1", [user]);
    expect([(await accept(stack, replaced)).status, (await accept(stack, expired)).status]).toEqual([410, 410]);
    const url = await link();
    expect((await accept(stack, url, 'short')).body.error.message).toContain('at least 12');
    const tries = await Promise.all(times(3, () => accept(stack, url, 'another long password')));
    expect(tries.map(({ status }) => status).sort()).toEqual([200, 410, 410]);
    expect([
      (await first.send('GET', '/session')).status,
      (await signIn(user)).status,
      (await signIn('Reset@Example.com', 'another long password')).status,
    ]).toEqual([401, 401, 200]);
  });

  test("a session follows its user's role, which a manager can neither change nor get round", async () => {
    const [manager, member] = [
      await newPerson(stack, 'lead@example.com', 'ops', 'manager'),
      await newPerson(stack, 'staff@example.com', 'ops'),
    ];
    const statusOf = async (method, path, body?) => (await manager.send(method, path, body)).status;
    expect(await statusOf('PUT', `/users/${manager.user}`, { department: 'ops', role: 'admin' })).toBe(403);
    expect(await statusOf('POST', `/users/${member.user}/invitation`)).toBe(403);
    await stack.admin.put(`/users/${member.user}`, { department: 'ops', role: 'finance' });
    expect([(await member.get('/session')).role, await statusOf('POST', '/keys', { user: member.user })]).toEqual([
      'finance',
      403,
    ]);
  });

  test('two users who already differ only in case both stay reachable', async () => {
    await stack.sql(
      "INSERT INTO users (slug, department, name) VALUES ('Twin@example.com', 'legal', 'upper'), ('twin@example.com', 'legal', 'lower')",
    );
    expect(
      await Promise.all(
        ['Twin', 'twin'].map(async (name) => (await stack.admin.get(`/users/${name}@example.com`)).name),
      ),
    ).toEqual(['upper', 'lower']);
    await Promise.all(
      ['Same', 'same', 'SAME'].map((name) => stack.admin.put(`/users/${name}@example.com`, { department: 'legal' })),
    );
    expect((await stack.admin.get('/users?search=same@')).data).toHaveLength(1);
  });

  test('people and departments are searched and archived, and a key shows when it was last used', async () => {
    const caller = await stack.caller({ department: 'fleeting' });
    const lastUse = async () => (await stack.admin.get(`/keys?user=${caller.user}`)).data[0].last_used_at;
    expect(await lastUse()).toBeNull();
    await caller.complete();
    await eventually(async () => expect(await lastUse()).not.toBeNull());
    const ids = async (path) => (await stack.admin.get(path)).data.map(({ id }) => id);
    expect([await ids('/departments?search=FLEET'), await ids('/departments?search=%25')]).toEqual([['fleeting'], []]);
    expect((await stack.admin.send('PUT', '/departments/fleeting', { archived: true })).status).toBe(409);
    await stack.admin.put(`/users/${caller.user}`, { department: 'fleeting', archived: true });
    await stack.admin.put('/departments/fleeting', { archived: true });
    await eventually(async () => expect((await caller.complete()).status).toBe(401));
    expect([
      await ids('/users?department=fleeting'),
      await ids('/users?archived=true'),
      await ids('/departments?archived=true'),
    ]).toEqual([[], [caller.user], ['fleeting']]);
    expect((await stack.admin.send('PUT', '/users/late', { department: 'fleeting' })).body.error.code).toBe(
      'department_archived',
    );
  });

  test('If-None-Match makes every PUT create only, also when two come at once', async () => {
    const { department, user } = await stack.caller();
    const bodies = {
      '/departments/{slug}': ['/departments/fresh', {}],
      '/users/{slug}': ['/users/fresh@example.com', { department }],
      '/budget-defaults/{department}/{period}': [`/budget-defaults/${department}/day`, { limit_usd: '1' }],
      '/budgets/{scope}/{subject}/{period}': [`/budgets/user/${user}/day`, { limit_usd: '2' }],
      '/budgets/{scope}/{subject}/{period}/increase': [
        `/budgets/user/${user}/day/increase`,
        { amount_usd: '1', expires_at: '2100-01-01T00:00:00Z' },
      ],
      '/routes/{name}': ['/routes/fresh', { models: [MODEL] }],
      '/workflows/{name}': ['/workflows/fresh', { steps: { only: { call: chat() } } }],
      '/services/{name}': ['/services/fresh', { base_url: 'https://service.example.com' }],
      '/templates/{name}': ['/templates/fresh', { body: chat() }],
      '/rate-limits/{scope}/{subject}': ['/rate-limits/model/gpt-4o', { max_concurrent: 9 }],
      '/upstreams/{name}/key': ['/upstreams/openrouter/key', { key: 'a-shared-key' }],
      '/upstreams/{name}/keys/{department}': [`/upstreams/openrouter/keys/${department}`, { key: 'a-key-of-its-own' }],
    };
    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    expect(
      Object.keys(paths)
        .filter((path) => paths[path].put && path.startsWith('/admin'))
        .sort(),
    ).toEqual(
      Object.keys(bodies)
        .map((path) => `/admin/v1${path}`)
        .sort(),
    );
    for (const [path, body] of Object.values(bodies)) {
      const answers = await Promise.all(times(2, () => stack.admin.send('PUT', path, body, ONLY_NEW)));
      expect([path, answers.map(({ status }) => status).sort()]).toEqual([path, [200, 412]]);
    }
    await stack.admin.put('/users/fresh@example.com', { department, disabled: true });
    await stack.admin.send('PUT', '/users/FRESH@example.com', { department, disabled: false }, ONLY_NEW);
    expect([
      (await stack.admin.get('/users/fresh@example.com')).disabled,
      (await stack.admin.get('/templates/fresh')).version,
    ]).toEqual([true, 1]);
  });

  test('where managers may not read content, no way leads them to it', async () => {
    const manager = await newPerson(stack, 'head@example.com', 'clinic', 'manager');
    const caller = await stack.caller({ department: 'clinic' });
    const { key: earlierKey } = await manager.post('/keys', { user: caller.user });
    stack.simulator.faults.add({ kind: 'status', status: 400, message: 'About Private' });
    const job = await caller.run(chat('Private'));
    const batch = await caller.batchEnded(await caller.startBatch('Private\n'));
    expect((await manager.send('GET', `/jobs/${job.id}/content`)).text).toContain('Private');

    await stack.admin.put('/departments/clinic', { managers_read_content: false });
    const refused = [
      ['GET', `/jobs/${job.id}/content`],
      ['GET', `/batches/${batch.id}/results`],
      ['POST', '/keys', { user: caller.user }],
      ['POST', `/keys/${caller.keyId}/rotate`],
      ['POST', `/keys/${caller.keyId}/chat`, chat()],
    ];
    for (const [method, path, body] of refused)
      expect([path, (await manager.send(method, path, body)).status]).toEqual([path, 403]);
    for (const path of ['/jobs', `/jobs/${job.id}`, '/jobs/export', '/batches'])
      expect(JSON.stringify(await manager.get(path))).not.toContain('Private');
    await eventually(async () =>
      expect((await new Client(() => stack.url, earlierKey, '/v1').send('GET', `/jobs/${job.id}`)).status).toBe(404),
    );
    const own = await (await callerFor(stack, manager.user)).run(chat('Own'));
    expect([
      (await manager.get('/session')).managers_read_content,
      (await manager.send('GET', `/jobs/${own.id}/content`)).status,
    ]).toEqual([false, 200]);
  });

  test('mail waits while the server refuses it, outlasts a crash, and is given up only for a recipient who does not exist', async () => {
    const invite = (people) => stack.admin.post('/invitations', { people, department: 'legal' });
    const failing = (count) =>
      eventually(async () => expect((await stack.admin.get('/status')).failing_mail).toBe(count));
    smtp.refusal = 451;
    await invite('patient@example.com');
    await failing(1);
    await stack.stopWorkers('SIGKILL');
    smtp.refusal = undefined;
    await stack.addWorker();
    // In case the crash came in the middle of a try.
    await stack.sql('UPDATE mails SET next_at = now()');
    await smtp.mailTo('patient@example.com');
    await failing(0);
    smtp.refusal = 550;
    await invite('nobody@example.com');
    await failing(1);
    smtp.refusal = undefined;
    expect(await stack.sql('SELECT text, next_at FROM mails')).toEqual([{ text: null, next_at: null }]);
  });

  test('wrong passwords are throttled, and say nothing of who exists', async () => {
    await newPerson(stack, 'guessed@example.com', 'legal');
    expect((await signIn('guessed@example.com', 'wrong')).text).toBe(
      (await signIn('unknown@example.com', 'wrong')).text,
    );
    await Promise.all(times(10, () => signIn('guessed@example.com', 'wrong')));
    expect((await signIn('guessed@example.com')).status).toBe(429);
  });
});

describe('With passwords switched off', () => {
  const config = 'oidc: { issuer: "http://127.0.0.1:9", client_id: sluice, groups: {}, allow_passwords: false }';
  const stack = useStack('embedded', { config });

  test('people are added with no link, and none can be made', async () => {
    const { data } = await stack.admin.post('/invitations', { people: 'a@example.com', department: 'legal' });
    expect(data).toMatchObject([{ status: 'new', invitation: null }]);
    const answers = [
      await stack.admin.send('POST', '/users/a@example.com/invitation'),
      await anonymous(stack).send('POST', '/sign-in-with-password', { user: 'a@example.com', password: PASSWORD }),
    ];
    expect(answers.map(({ body }) => body.error.code)).toEqual(['passwords_off', 'passwords_off']);
  });
});
