import { describe, expect, test } from '@jest/globals';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { batchLine, chat, MODEL } from '../../support/client.js';
import { bearerOf, callerFor, logIn, managingKey, newPerson } from '../../support/people.js';
import { runOf, say } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

describe('Developers and managers, with no admin key', () => {
  const stack = useStack('embedded');
  const tokenIn = async (env, ...flags) =>
    bearerOf(stack, (await stack.command(['token', ...flags], env)).stdout.trim());

  test('a login gives tokens for calls, under its own limit, until its person is disabled or logs out', async () => {
    const ann = await newPerson(stack, 'ann@example.com', 'legal');
    const { env, stdout } = await logIn(
      stack,
      async (code) => {
        expect((await stack.admin.send('POST', `/logins/${code}/approve`)).status).toBe(403);
        await ann.post(`/logins/${code.toLowerCase()}/approve`);
        expect((await ann.send('POST', `/logins/${code}/approve`)).status).toBe(404);
      },
      '--limit',
      '3',
    );
    expect(stdout).toContain('Logged in as ann@example.com');
    const again = stack.spawn(['login'], env);
    await ann.post(`/logins/${await again.printed(/the code (\S+)\./)}/approve`);
    expect((await again.result()).stdout).toContain('a limit of $3 a day');
    const path = join(env.XDG_CONFIG_HOME, 'sluice/login.json');
    const token = await tokenIn(env);
    const asBearer = bearerOf(stack, JSON.parse(readFileSync(path, 'utf8')).secret);
    expect([statSync(path).mode & 0o777, (await asBearer.caller.complete()).status]).toEqual([0o600, 401]);
    expect([(await token.caller.complete()).status, await token.status('GET', '/keys')]).toEqual([200, 403]);
    expect((await token.caller.get('/budget')).data).toMatchObject([
      { scope: 'key', period: 'day', limit_usd: '3.00' },
    ]);
    expect((await stack.command(['jobs', 'list'], env)).stdout).toMatch(/succeeded +ann@example.com/);
    expect((await stack.command(['keys', 'list'], env)).stderr).toBe(
      'This login is only for calls. Run "sluice login --manage".\n',
    );
    expect((await stack.command(['keys', 'list'], { ...env, SLUICE_URL: 'http://127.0.0.1:1' })).stderr).toMatch(
      /^Run "sluice login/,
    );

    await stack.admin.put(`/users/${ann.user}`, { department: 'legal', disabled: true });
    expect([(await token.caller.complete()).status, (await stack.command(['token'], env)).status]).toEqual([401, 1]);
    await stack.admin.put(`/users/${ann.user}`, { department: 'legal', disabled: false });
    await stack.admin.post('/queues/standard/pause');
    const job = await token.caller.submit(chat());
    await stack.command(['logout'], env);
    await stack.admin.post('/queues/standard/resume');
    expect((await token.caller.complete()).status).toBe(401);
    expect((await (await callerFor(stack, ann.user)).finished(job)).status).toBe('succeeded');
  });

  test("a managing login runs the admin commands, but the agent's token does not, and neither outlives itself", async () => {
    const bo = await newPerson(stack, 'bo@example.com', 'legal', 'manager');
    expect((await logIn(stack, (code) => bo.ok('DELETE', `/logins/${code}`))).stderr).toContain('declined');
    const { env } = await logIn(stack, (code) => bo.post(`/logins/${code}/approve`), '--manage');
    expect((await stack.command(['people', 'list'], env)).stdout).toContain('ann@example.com');
    const [agent, own] = await Promise.all([tokenIn(env), tokenIn(env, '--manage')]);
    const [{ id }] = (await own.get(`/keys?user=${bo.user}`)).data;
    expect([
      await agent.status('GET', '/users'),
      await own.status('POST', '/keys', { user: bo.user }),
      await own.status('PATCH', `/keys/${id}`, { expires_at: null }),
    ]).toEqual([403, 403, 403]);
  });

  test('nobody makes a credential with more rights than their own, or one that reads what they may not', async () => {
    const [lead, member, finance] = await Promise.all(
      ['manager', 'member', 'finance'].map((role) => managingKey(stack, `a-${role}`, role, 'closed')),
    );
    await managingKey(stack, 'an-admin', 'admin', 'closed');
    const make = (maker, user, manages = true) => maker.status('POST', '/keys', { user, manages });
    expect([
      await make(lead, 'a-member'),
      await make(lead, 'an-admin', false),
      await make(finance, 'a-member', false),
      await make(member, 'a-manager'),
      await lead.status('POST', `/keys/${member.caller.keyId}/rotate`),
      await lead.status('PUT', '/users/a-manager', { department: 'closed', role: 'admin' }),
    ]).toEqual([403, 403, 403, 404, 403, 403]);
    expect([await make(lead, 'a-manager'), await make(member, 'a-member'), await make(finance, 'a-finance')]).toEqual([
      201, 201, 201,
    ]);
    const handed = bearerOf(stack, (await lead.post('/keys', { user: 'a-member' })).key);
    await stack.admin.put('/departments/closed', { managers_read_content: false });
    const { id } = await member.caller.run(chat('Private'));
    expect([
      await lead.status('GET', `/jobs/${id}/content`),
      await handed.status('GET', `/jobs/${id}/content`),
      (await handed.caller.send('GET', `/jobs/${id}`)).status,
      await make(lead, 'a-member', false),
      await member.status('GET', `/jobs/${id}/content`),
    ]).toEqual([403, 403, 404, 403, 200]);
    expect((await stack.admin.get(`/audit-log?search=${id}`)).data).toMatchObject([
      { outcome: 'succeeded' },
      { outcome: 'refused', error_code: 'forbidden' },
    ]);

    const brief = await managingKey(stack, 'brief', 'manager', 'legal', { expires_at: '2100-01-01T00:00:00Z' });
    expect(await make(brief, 'ann@example.com', false)).toBe(403);
    const narrow = await managingKey(stack, 'a-member', 'member', 'closed', { allowed_models: ['general'] });
    expect([
      await make(narrow, 'a-member', false),
      await narrow.status('POST', `/keys/${member.caller.keyId}/rotate`),
      await narrow.status('POST', `/keys/${member.caller.keyId}/chat`, chat()),
    ]).toEqual([403, 403, 403]);
    await stack.admin.put('/users/a-finance', { department: 'closed', role: 'member' });
    expect((await finance.get('/session')).role).toBe('member');
  });

  test('people tighten their own keys and sessions, and loosen only what they set', async () => {
    const [dev, peer] = await Promise.all(['dev', 'peer'].map((user) => managingKey(stack, user, 'member', 'apps')));
    const set = (who, id, usd) => who.status('PUT', `/budgets/${id}`, { limit_usd: usd });
    const [key, inSession] = [
      `key/${dev.caller.keyId}`,
      (who, id) => who.caller.complete(chat('Hi', { session_id: id })),
    ];
    expect([
      await set(dev, `${key}/day`, '1'),
      await set(dev, `${key}/day`, '2'),
      await dev.status('DELETE', `/budgets/${key}/day`),
      await set(peer, `${key}/day`, '0'),
    ]).toEqual([200, 200, 200, 404]);
    await stack.admin.put(`/budgets/${key}/month`, { limit_usd: '5' });
    expect([
      await set(dev, `${key}/month`, '4'),
      await set(dev, `${key}/month`, '5'),
      await dev.status('DELETE', `/budgets/${key}/month`),
      await set(dev, 'user/dev/day', '9'),
    ]).toEqual([200, 403, 403, 403]);

    await inSession(peer, 'theirsABCDEFGHIJ0123456789');
    expect([
      await set(dev, 'tag/apps:session=mineABCDEFGHIJ0123456789/total', '0.000001'),
      (await inSession(dev, 'mineABCDEFGHIJ0123456789')).status,
      await set(dev, 'tag/apps:session=theirsABCDEFGHIJ0123456789/total', '0'),
      await set(dev, 'tag/apps:session=*/total', '0'),
      await set(dev, 'tag/apps:project=x/total', '0'),
    ]).toEqual([200, 402, 404, 404, 404]);
    const early = 'tag/apps:session=earlyABCDEFGHIJ0123456789/total';
    expect([await set(dev, 'tag/apps:session=nightly/total', '0'), await set(dev, early, '1000')]).toEqual([403, 200]);
    await stack.admin.put('/budgets/tag/apps:session=*/total', { limit_usd: '2' });
    expect((await dev.get(`/budgets/${early}`)).limit_usd).toBe('2.00');
    expect([
      await set(dev, 'tag/apps:session=mineABCDEFGHIJ0123456789/total', '3'),
      await set(dev, 'tag/apps:session=newABCDEFGHIJ0123456789/total', '3'),
      await set(dev, 'tag/apps:session=newABCDEFGHIJ0123456789/total', '1'),
    ]).toEqual([403, 403, 200]);
  });

  test('a manager cannot raise their own limit, by any way', async () => {
    const lead = await managingKey(stack, 'lead', 'manager', 'apps');
    const own = '/budgets/user/lead/month';
    await stack.admin.put('/budget-defaults/apps/month', { limit_usd: '10' });
    expect(await lead.status('PUT', own, { limit_usd: '11' })).toBe(403);
    await lead.put('/budget-defaults/apps/month', { limit_usd: '99' });
    expect([
      await lead.status('DELETE', own),
      await lead.status('PUT', `${own}/increase`, { amount_usd: '1', expires_at: '2100-01-01T00:00:00Z' }),
    ]).toEqual([403, 403]);
    const request = await lead.post('/budget-requests', { budget: 'user/lead/month', amount_usd: '5' });
    expect(await lead.status('POST', `/budget-requests/${request.id}/approve`)).toBe(403);
    expect([(await lead.get(own)).limit_usd, (await lead.get('/budgets/user/dev/month')).limit_usd]).toEqual([
      '10.00',
      '99.00',
    ]);
  });

  test("a manager's templates and workflows are their department's alone", async () => {
    const [hr, sales] = await Promise.all(
      ['hr', 'sales'].map((department) => managingKey(stack, `${department}-lead`, 'manager', department)),
    );
    const body = chat('Rate {{name}}');
    const definition = { steps: { rate: { call: { template: 'review', variables: { name: 'x' } } } } };
    await stack.admin.put('/templates/shared', { body });
    expect([await hr.put('/templates/review', { body }), await hr.put('/workflows/review', definition)]).toMatchObject([
      { department: 'hr' },
      { department: 'hr' },
    ]);
    const call = { template: 'review', variables: { name: 'x' } };
    expect([
      (await hr.caller.complete(call)).status,
      (await hr.caller.send('POST', '/runs', { workflow: 'review' })).status < 300,
    ]).toEqual([200, true]);

    for (const path of ['/templates/review', '/templates/review@1', '/workflows/review'])
      expect([(await sales.caller.send('GET', path)).status, await sales.status('GET', path)]).toEqual([404, 404]);
    expect([
      (await sales.caller.get('/templates')).data.map(({ id }) => id),
      (await sales.get('/workflows')).data,
    ]).toEqual([['shared'], []]);
    expect([
      (await sales.caller.complete(call)).status,
      (await sales.caller.send('POST', '/runs', { workflow: 'review' })).status,
    ]).toEqual([404, 404]);
    expect((await runOf(sales.caller, definition)).error.code).toBe('template_not_found');
    const batch = await sales.caller.batchEnded(await sales.caller.startBatch(batchLine(0, call)));
    expect(JSON.stringify(batch.errors)).toContain('template_not_found');
    expect([
      await sales.status('PUT', '/templates/review', { body }),
      await sales.status('DELETE', '/workflows/review'),
      await hr.status('PUT', '/templates/shared', { body }),
      await hr.status('PUT', '/templates/review', { body, department: null }),
      await hr.status('PUT', '/templates/x', { body, department: 'sales' }),
    ]).toEqual([409, 404, 403, 403, 404]);
    const picture = (url) => ({ body: chat([{ type: 'image_url', image_url: { url } }]) });
    expect([
      await hr.status('PUT', '/templates/x', picture('https://a.invalid/{{name}}')),
      await hr.status('PUT', '/templates/x', picture('{{name}}')),
    ]).toEqual([403, 200]);
    const leaking = { ...body, metadata: { copy: '{{name}}' } };
    expect([
      await hr.status('PUT', '/templates/x', { body: leaking }),
      await hr.status('PUT', '/workflows/x', { steps: { a: say('Hi', { call: leaking }) } }),
    ]).toEqual([403, 403]);
    expect(
      (await stack.admin.put('/templates/review', { body: { ...body, model: `${MODEL}:nitro` } })).department,
    ).toBe('hr');
  });

  test('an answer to a run is logged with its outcome', async () => {
    const { id } = await runOf(await stack.caller(), {
      steps: { ask: { wait: { message: 'Well?', schema: { type: 'boolean' } } } },
    });
    for (const value of ['perhaps', true]) await stack.admin.send('POST', `/runs/${id}/steps/ask/input`, { value });
    expect((await stack.admin.get(`/audit-log?search=${id}`)).data.map(({ outcome }) => outcome)).toEqual([
      'succeeded',
      'refused',
    ]);
  });
});
