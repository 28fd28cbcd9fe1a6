import { afterEach, expect, test } from '@jest/globals';
import { chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'Rate control', () => {
  const stack = useStack('distributed', { workers: 2, env: { SLUICE_CONCURRENCY: '8', SLUICE_MAX_ATTEMPTS: '3' } });
  const submitMany = (caller, count, body = chat(), rest = {}) =>
    Promise.all(times(count, () => caller.submit(body, rest)));
  const statusesOf = async (caller, ids) => [
    ...new Set((await Promise.all(ids.map((id) => caller.finished(id)))).map(({ status }) => status)),
  ];
  const waiting = (kind, count) =>
    eventually(async () =>
      expect(await stack.sql('SELECT FROM all_jobs WHERE gate LIKE $1', [`${kind}/%`])).toHaveLength(count),
    );
  const health = async () => (await fetch(`${stack.url}/readyz`)).json();
  const limit = async (id, limits) => {
    await stack.admin.put(`/rate-limits/${id}`, limits);
    // A job that has been to a worker since shows that the workers have been told.
    await (await stack.caller()).run(chat('Hi', { model: 'gpt-4o' }));
  };
  afterEach(async () => {
    for (const { scope, subject } of (await stack.admin.get('/rate-limits')).data) {
      await stack.admin.send('DELETE', `/rate-limits/${scope}/${encodeURIComponent(subject)}`);
    }
  });

  test('a flow with a long line at a limit leaves the backlog at a trickle, and its job for another model still runs', async () => {
    const caller = await stack.caller();
    await limit(`model/${encodeURIComponent(MODEL)}`, { requests_per_minute: 1 });
    await stack.admin.post('/queues/standard/pause');
    const ids = await submitMany(caller, 500);
    const other = await caller.submit(chat('Hi', { model: 'gpt-4o' }));
    await stack.admin.post('/queues/standard/resume');
    const { status, attempts } = await caller.finished(other);
    const [first] = await stack.sql('SELECT min(started_at) AS at FROM all_attempts WHERE job_id = ANY($1)', [ids]);
    // After the first 128, two workers let 8 pass each tenth of a second. A slow machine can only make it longer.
    expect([status, Date.parse(attempts[0].started_at) - first.at.getTime() > 1800]).toEqual(['succeeded', true]);
    await stack.admin.ok('DELETE', `/rate-limits/model/${encodeURIComponent(MODEL)}`);
    expect(await statusesOf(caller, ids)).toEqual(['succeeded']);
  });

  test.each(['key', 'user', 'department', 'model', 'upstream'])(
    'a limit on concurrency for a %s holds across workers',
    async (scope) => {
      const caller = await stack.caller();
      const subject = {
        key: caller.keyId,
        user: caller.user,
        department: caller.department,
        model: 'gpt-4o-mini',
        upstream: 'openrouter',
      }[scope];
      await limit(`${scope}/${subject}`, { max_concurrent: 3 });
      stack.simulator.counts.mostInFlight = 0;
      stack.simulator.holdAnswers();
      const ids = await submitMany(caller, 40);
      await waiting('limit', 37);
      await stack.callsInFlight(3);
      stack.simulator.resume();
      expect([await statusesOf(caller, ids), stack.simulator.counts.mostInFlight]).toEqual([['succeeded'], 3]);
    },
  );

  test('work at a limit waits without a slot, a call gets 504 only at its deadline, and lifting the limit frees all', async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    await limit(`user/${caller.user}`, { requests_per_minute: 1, burst_requests: 2 });
    const ids = await submitMany(caller, 60);
    await waiting('limit', 58);
    expect((await other.run()).status).toBe('succeeded');
    const { status, headers, body } = await caller.complete(chat(), { headers: { 'x-sluice-timeout-seconds': '1' } });
    expect([status, headers.get('retry-after'), body.error.message]).toEqual([
      504,
      '5',
      expect.stringContaining(`rate limit of user/${caller.user}`),
    ]);
    await stack.admin.ok('DELETE', `/rate-limits/user/${caller.user}`);
    expect(await statusesOf(caller, ids)).toEqual(['succeeded']);
  });

  test('limits on requests and on tokens space the calls out', async () => {
    stack.simulator.settings.outputTokens = 100;
    for (const limits of [{ requests_per_minute: 1200, burst_requests: 1 }, { tokens_per_minute: 60 * 1000 }]) {
      const caller = await stack.caller();
      await limit(`department/${caller.department}`, limits);
      const jobs = await Promise.all(times(25, () => caller.run()));
      const starts = jobs.map(({ attempts }) => Date.parse(attempts[0].started_at));
      expect(Math.max(...starts) - Math.min(...starts)).toBeGreaterThan(1100);
    }
  });

  test('at a shared limit realtime work goes first, yet batch work moves', async () => {
    const caller = await stack.caller();
    await limit('upstream/openrouter', { max_concurrent: 1 });
    stack.simulator.holdAnswers();
    const ids = await submitMany(caller, 1);
    await stack.callsInFlight(1);
    for (const priority of ['batch', 'realtime'])
      ids.push(...(await submitMany(caller, 45, chat(priority), { priority })));
    await waiting('limit', 90);
    const calls = stack.watchCalls();
    stack.simulator.resume();
    expect(await statusesOf(caller, ids)).toEqual(['succeeded']);
    const batchAmongFirst = calls.slice(0, 45).filter(({ text }) => text.includes('batch')).length;
    expect([batchAmongFirst >= 2, batchAmongFirst <= 8]).toEqual([true, true]);
  });

  test.each([{ requestsPerSecond: 30 }, { maxConcurrent: 2, latencyMs: 50 }])(
    'against an upstream with %j, 429s set a pace and fail no job',
    async (settings) => {
      Object.assign(stack.simulator.settings, settings);
      const caller = await stack.caller();
      // Released together: submitted one by one, a slow machine would never reach the upstream's limit.
      await stack.admin.post('/queues/standard/pause');
      const ids = await submitMany(caller, 80);
      await stack.admin.post('/queues/standard/resume');
      expect(await statusesOf(caller, ids)).toEqual(['succeeded']);
      expect((await stack.admin.get('/rate-limits')).data).toMatchObject([
        { id: `model/${MODEL}`, learned_requests_per_minute: expect.any(Number) },
      ]);
    },
  );

  test('a 429 uses no attempt', async () => {
    stack.simulator.faults.add({ kind: 'status', status: 429, times: 6 });
    expect((await (await stack.caller()).complete()).status).toBe(200);
  });

  test.each([
    ['upstream_unavailable', { status: 503 }],
    ['upstream_error', { status: 500 }],
    ['upstream_credits_exhausted', { status: 402, metadata: { limit_source: 'openrouter_credits' } }],
    ['upstream_unreachable', undefined],
  ])('%s pauses the backlog and shows in health, and all runs once it is over', async (code, fault) => {
    const caller = await stack.caller();
    const { server } = stack.simulator;
    const { port } = server.address() as { port: number };
    await stack.admin.post('/queues/standard/pause');
    const ids = await submitMany(caller, 40);
    if (fault) stack.simulator.faults.add({ kind: 'status', ...fault, times: Infinity });
    else await stack.simulator.stop();
    await stack.admin.post('/queues/standard/resume');
    await waiting('outage', 40);
    expect(await health()).toMatchObject({ status: 'degraded', outages: [expect.stringContaining(code)] });
    await eventually(async () =>
      expect((await stack.sql('SELECT probes FROM outages'))[0].probes).toBeGreaterThanOrEqual(2),
    );
    if (fault?.status === 402) expect((await caller.complete()).body.error.code).toBe(code);

    if (fault) stack.simulator.faults.clear();
    else server.listen(port, '127.0.0.1');
    expect(await statusesOf(caller, ids)).toEqual(['succeeded']);
    await eventually(async () => expect(await health()).toMatchObject({ status: 'ready', outages: [] }));
  });

  test("a failing model's breaker sends work straight to its fallback, and closes when a probe succeeds", async () => {
    await stack.admin.put('/routes/guarded', { models: ['openai/gpt-4o', MODEL] });
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const run = async () => (await caller.run(chat('Hi', { model: 'guarded' }))).result.model;
    stack.simulator.settings.retiredModels = ['openai/gpt-4o'];
    await eventually(async () => expect([await run(), calls.at(-1).body.model]).toEqual([MODEL, MODEL]));
    expect((await stack.admin.get('/outages')).data).toMatchObject([{ id: 'model/openai/gpt-4o' }]);
    stack.simulator.settings.retiredModels = [];
    await eventually(async () =>
      expect([await run(), (await stack.admin.get('/outages')).data]).toEqual(['openai/gpt-4o', []]),
    );
  });

  test('failures now and then make no outage of a fallback, and one that nobody probes is forgotten', async () => {
    const caller = await stack.caller();
    for (let count = 0; count < 8; count++) {
      stack.simulator.faults.add({ kind: 'status', status: 503 });
      await Promise.all(times(8, () => caller.run(chat('Hi', { model: 'general' }))));
    }
    expect((await stack.admin.get('/outages')).data).toEqual([]);
    await stack.sql(
      "INSERT INTO outages (id, code, message, probe_at) VALUES ('model/unused', '', '', now() - interval '6 min')",
    );
    await eventually(async () => expect((await stack.admin.get('/outages')).data).toEqual([]));
  });

  test('dead letters can be filtered, inspected, replayed in bulk on another model, and discarded', async () => {
    const [first, second] = [await stack.caller(), await stack.caller()];
    stack.simulator.faults.add(
      { kind: 'status', status: 500, match: 'broken', times: 9 },
      { kind: 'empty', match: 'hollow', times: 3 },
    );
    const dead = [];
    for (const [caller, body] of [
      [first, chat('broken')],
      [first, chat('broken')],
      [second, chat('broken', { model: 'gpt-4o' })],
      [second, chat('hollow')],
    ]) {
      dead.push((await caller.run(body)).id);
    }
    const listed = async (query = '') =>
      (await stack.admin.get(`/dead-letters?${query}`)).data.map(({ id }) => dead.indexOf(id));
    expect([
      await listed('cause=upstream_empty_answer'),
      await listed('model=gpt-4o'),
      await listed(`department=${first.department}`),
    ]).toEqual([[3], [2], [1, 0]]);
    expect((await stack.admin.get(`/dead-letters/${dead[3]}`)).request).toEqual(chat('hollow'));

    expect((await stack.admin.send('POST', '/dead-letters/replay', {})).status).toBe(400);
    expect((await stack.admin.send('POST', '/dead-letters/replay', { filter: {}, model: 'typo' })).status).toBe(404);
    expect(
      await stack.admin.post('/dead-letters/replay', { filter: { department: first.department }, model: 'code' }),
    ).toEqual({ count: 2, left: [] });
    expect((await first.finished(dead[0])).result.model).toBe('anthropic/claude-sonnet-4.5');
    await stack.admin.ok('DELETE', `/dead-letters/${dead[2]}`);
    expect(await stack.admin.post('/dead-letters/discard', { filter: {} })).toEqual({ count: 1 });
    expect([await listed(), (await second.job(dead[3])).status]).toEqual([[], 'dead_lettered']);
  });
});
