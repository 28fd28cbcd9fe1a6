import { expect, test } from '@jest/globals';
import { chat, Client } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { describeBothModes } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';

describeBothModes('Jobs', (mode) => {
  const stack = useStack(mode);

  test.each(['realtime', 'standard', 'batch'])(
    'a job in the %s pool is accepted, runs and can be read',
    async (priority) => {
      const caller = await stack.caller();
      const accepted = await caller.send('POST', '/jobs', { body: chat('Later'), priority, metadata: { ticket: '7' } });
      expect(accepted.status).toBe(202);
      const job = await caller.finished(accepted.body.id);
      expect(job).toMatchObject({ status: 'succeeded', priority, metadata: { ticket: '7' }, error: null });
      expect(job.result.choices[0].message.content).toContain('Later');
      expect(Number(job.cost_usd)).toBe(job.result.usage.cost);
    },
  );

  test('a job can embed', async () => {
    const job = await (
      await stack.caller()
    ).run({ model: 'text-embedding-3-small', input: 'Hi' }, { endpoint: '/v1/embeddings' });
    expect(job.result.data[0].embedding).toHaveLength(256);
  });

  test('a job does not start before its time, and one that is cancelled by then never does', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const runAt = new Date(Date.now() + 1500).toISOString();
    const cancelled = await caller.submit(chat('Never'), { run_at: runAt });
    expect(await caller.post(`/jobs/${cancelled}/cancel`)).toMatchObject({
      status: 'cancelled',
      cost_usd: '0.00',
      attempts: [],
    });
    const job = await caller.run(chat(), { run_at: runAt });
    expect(job.attempts[0].started_at >= runAt).toBe(true);
    expect(calls).toHaveLength(1);
    expect((await caller.post(`/jobs/${job.id}/cancel`)).status).toBe('succeeded');
  });

  test('waiting ends with the job as it is when the time is up', async () => {
    const caller = await stack.caller();
    const id = await caller.submit(chat(), { run_at: Date.now() / 1000 + 3600 });
    expect((await caller.get(`/jobs/${id}?wait=0.1`)).status).toBe('queued');
  });

  test('a running job that is cancelled stays cancelled, and its call is charged', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const id = await caller.submit();
    await stack.callsInFlight(1);
    await caller.post(`/jobs/${id}/cancel`);
    stack.simulator.resume();
    await stack.callsInFlight(0);
    await stack.ledgerMatchesBill();
    const job = await caller.job(id);
    expect(job).toMatchObject({ status: 'cancelled', result: null });
    expect(Number(job.cost_usd)).toBeGreaterThan(0);
  });

  test("a caller sees only its own jobs, not even a colleague's", async () => {
    const owner = await stack.caller();
    const colleague = await stack.caller({ department: owner.department });
    const { id } = await owner.run();
    for (const [method, path] of [
      ['GET', `/jobs/${id}`],
      ['POST', `/jobs/${id}/cancel`],
      ['GET', '/jobs/%00'],
    ]) {
      expect((await colleague.send(method, path)).status).toBe(404);
    }
    expect((await colleague.get('/jobs')).data).toEqual([]);
  });

  test('the list pages from newest to oldest, and filters by status', async () => {
    const caller = await stack.caller();
    const ids = [];
    for (let count = 0; count < 3; count++) ids.unshift((await caller.run()).id);
    const first = await caller.get('/jobs?limit=2');
    const second = await caller.get(`/jobs?limit=2&after=${first.last_id}`);
    expect([...first.data, ...second.data].map(({ id }) => id)).toEqual(ids);
    expect([first.has_more, second.has_more]).toEqual([true, false]);
    expect((await caller.get('/jobs?status=failed')).data).toEqual([]);
  });

  test('an Idempotency-Key gives one job, 409 for another body, and is private to its user', async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    const submit = (one, body) => one.send('POST', '/jobs', body, { headers: { 'idempotency-key': 'order-1' } });
    const answers = await Promise.all(times(20, () => submit(caller, { body: chat(), priority: 'batch' })));
    answers.push(await submit(caller, JSON.stringify({ priority: 'batch', body: chat() }, null, 2)));
    expect(new Set(answers.map(({ status, body }) => `${status} ${body.id}`))).toEqual(
      new Set([`202 ${answers[0].body.id}`]),
    );
    expect((await submit(caller, { body: chat('Other') })).body.error.code).toBe('idempotency_conflict');
    expect((await submit(other, { body: chat('Other') })).status).toBe(202);
  });

  test('NUL and half a surrogate pair in a prompt, answer, metadata or error harm neither the job nor its neighbours', async () => {
    const caller = await stack.caller();
    const odd = 'a\u0000b\ud800';
    stack.simulator.faults.add({ kind: 'status', status: 400, message: odd, match: 'refuse me' });
    const [strange, refused, ...neighbours] = await Promise.all([
      caller.run(chat(odd), { metadata: { [odd]: odd } }),
      caller.run(chat('refuse me')),
      ...times(10, () => caller.run()),
    ]);
    expect(strange).toMatchObject({ status: 'succeeded', metadata: { [odd]: odd } });
    expect(strange.result.choices[0].message.content).toContain('a\u0000b');
    expect(Number(strange.cost_usd)).toBeGreaterThan(0);
    expect(refused).toMatchObject({ status: 'failed', error: { message: odd } });
    expect(neighbours.map(({ status }) => status)).toEqual(Array(10).fill('succeeded'));
    expect((await stack.admin.send('PUT', '/departments/odd', { name: odd })).body.error.param).toBe('name');
    expect((await stack.admin.send('PUT', '/departments/a%00b', {})).body.error.param).toBe('slug');
    await stack.ledgerMatchesBill();
  });

  test.each([
    [{}, 'body'],
    [{ body: { model: 'x' } }, 'body.messages'],
    [{ body: chat('Hi', { stream: true }) }, 'body.stream'],
    [{ body: chat(), priority: 'urgent' }, 'priority'],
    [{ body: chat(), run_at: 'tomorrow' }, 'run_at'],
    [{ body: chat(), metadata: { a: 1 } }, 'metadata.a'],
  ])('a bad job is refused with the field named: %#', async (input, param) => {
    const { status, body } = await (await stack.caller()).send('POST', '/jobs', input);
    expect([status, body.error.param]).toEqual([400, param]);
  });

  test('each kind of key opens only its own routes, and a revoked one none', async () => {
    const caller = await stack.caller();
    const statusOf = async (key, path) => (await new Client(() => stack.url, key, '').send('GET', path)).status;
    expect(await statusOf('wrong', '/v1/jobs')).toBe(401);
    expect(await statusOf('', '/admin/v1/keys')).toBe(401);
    expect(await statusOf(stack.admin.key, '/v1/jobs')).toBe(401);
    expect(await statusOf(caller.key, '/admin/v1/keys')).toBe(403);
    expect(await statusOf(caller.key, '/%61dmin/v1/keys')).toBe(403);
    expect(await statusOf(caller.key, '/v1/nothing')).toBe(404);
    expect(await statusOf(caller.key, '/v1/jobs/%zz')).toBe(400);
    expect(await statusOf(caller.key, '/v1/jobs')).toBe(200);
    await stack.admin.ok('DELETE', `/keys/${caller.keyId}`);
    await eventually(async () => expect(await statusOf(caller.key, '/v1/jobs')).toBe(401));
  });

  test('the admin routes name what is missing or wrong', async () => {
    const { department } = await stack.caller();
    const codeOf = async (method, path, body?) => (await stack.admin.send(method, path, body)).body.error.code;
    expect(await codeOf('PUT', '/users/ada', { department: 'none' })).toBe('department_not_found');
    expect(await codeOf('POST', '/keys', { user: 'none' })).toBe('user_not_found');
    expect(await codeOf('PUT', '/budgets/user/none/day', { limit_usd: '1' })).toBe('user_not_found');
    expect(await codeOf('GET', `/budgets/department/${department}/day`)).toBe('budget_not_found');
    expect(await codeOf('PUT', `/budgets/department/${department}/year`, { limit_usd: '1' })).toBe('invalid_request');
    expect(await codeOf('PUT', `/budgets/department/${department}/day`, { limit_usd: '-1' })).toBe('invalid_request');
    expect(await codeOf('PUT', '/routes/typo', { models: ['no/such'] })).toBe('model_not_found');
  });

  test('health and the OpenAPI document need no key', async () => {
    for (const { url } of [...stack.gateways, ...stack.workers]) {
      expect((await fetch(`${url}/healthz`)).status).toBe(200);
      expect(await (await fetch(`${url}/readyz`)).json()).toMatchObject({ status: 'ready', outages: [] });
    }
    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    expect(paths['/v1/jobs'].post.responses['202']).toBeDefined();
    expect(paths['/admin/v1/budgets/{scope}/{subject}/{period}'].put.parameters.map(({ name }) => name)).toEqual([
      'scope',
      'subject',
      'period',
    ]);
  });
});
