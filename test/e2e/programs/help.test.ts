import { describe, expect, test } from '@jest/globals';
import pg from 'pg';
import { batchFile, Caller, chat, MODEL, nanos, usd } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const OTHER_MODEL = 'anthropic/claude-haiku-4.5';
const inSeconds = (seconds: number) => Date.now() / 1000 + seconds;

describe('With only its own key', () => {
  const stack = useStack('embedded', { env: { SLUICE_MAX_ATTEMPTS: '2' } });
  const fail = (status: number, times = 1) => stack.simulator.faults.add({ kind: 'status', status, times });
  const holdOf = async (caller, body = chat()) => nanos((await caller.post('/explain', { body })).hold_usd);
  const retry = (caller, id, body = undefined, key = undefined) =>
    caller.send('POST', `/jobs/${id}/retry`, body, { headers: key ? { 'idempotency-key': key } : {} });
  const refusalOf = ({ status, body }) => [status, body.error?.code];

  async function secondKey({ user, department }: Caller, rest = {}) {
    const { id, key } = await stack.admin.post('/keys', { user, ...rest });
    return new Caller(() => stack.url, { key, keyId: id, user, department });
  }

  test('a program retries its dead job, and hears of its end again', async () => {
    const caller = await stack.caller();
    fail(500, 2);
    const { id, status } = await caller.run(chat(), { webhook_url: `${stack.url}/healthz` });
    expect(status).toBe('dead_lettered');
    const answers = await Promise.all([retry(caller, id), retry(caller, id)]);
    expect(answers.map(refusalOf).sort()).toEqual([
      [200, undefined],
      [409, 'not_failed'],
    ]);
    const job = await caller.finished(id);
    expect([job.status, job.error, job.attempts.length]).toEqual(['succeeded', null, 3]);
    const events = await stack.sql('SELECT event_type FROM webhook_deliveries WHERE user_slug = $1 ORDER BY 1', [
      caller.user,
    ]);
    expect(events.map((row) => row.event_type)).toEqual(['job.dead_lettered', 'job.succeeded']);
    await eventually(async () =>
      expect((await caller.get('/events')).data).toMatchObject([
        { type: 'job.dead_lettered' },
        { type: 'job.succeeded' },
      ]),
    );
  });

  test('a repeated retry runs nothing, even when the job has failed again', async () => {
    const caller = await stack.caller();
    fail(400, 2);
    const { id } = await caller.run();
    await retry(caller, id, {}, 'first');
    expect((await caller.finished(id)).status).toBe('failed');
    expect((await retry(caller, id, {}, 'first')).body).toMatchObject({ status: 'failed', attempts: [{}, {}] });
    expect(refusalOf(await retry(caller, id, { max_cost_usd: '1' }, 'first'))).toEqual([409, 'idempotency_conflict']);
    await retry(caller, id, {}, 'second');
    expect((await caller.finished(id)).status).toBe('succeeded');
  });

  test('the key that retries pays, under its own allow-list, budget and tags', async () => {
    const caller = await stack.caller();
    fail(400);
    const { id } = await caller.run();
    const outcomeWith = async (key) => {
      await key.post(`/jobs/${id}/retry`);
      return key.finished(id);
    };
    expect((await outcomeWith(await secondKey(caller, { allowed_models: [OTHER_MODEL] }))).error.code).toBe(
      'model_not_allowed',
    );
    const poor = await secondKey(caller);
    await stack.admin.put(`/budgets/key/${poor.keyId}/month`, { limit_usd: '0' });
    expect(await outcomeWith(poor)).toMatchObject({ status: 'failed', error: { code: 'budget_exceeded' } });
    const tagged = await secondKey(caller, { tags: { project: 'b' } });
    await stack.admin.ok('DELETE', `/keys/${caller.keyId}`);
    const job = await outcomeWith(tagged);
    expect(job).toMatchObject({ status: 'succeeded', key_id: tagged.keyId, tags: { project: 'b' } });
    expect((await tagged.get(`/usage?key=${tagged.keyId}&tag=project`)).total.cost_usd).toBe(job.cost_usd);
  });

  test('what cannot be retried is refused with its cause', async () => {
    const caller = await stack.caller();
    const colleague = await stack.caller({ department: caller.department });
    fail(400, 2);
    const failed = await caller.run();
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1)));
    const [line] = (await stack.admin.get(`/jobs?batch_id=${batch.id}`)).data;
    expect(refusalOf(await retry(colleague, failed.id))).toEqual([404, 'job_not_found']);
    expect(refusalOf(await retry(caller, line.id))).toEqual([409, 'part_of_batch']);
    expect(refusalOf(await retry(caller, failed.id, { finish_by: 1 }))).toEqual([400, 'invalid_request']);
    await stack.sql("UPDATE jobs SET retries = repeat('-' || chr(10), 99) || '-' WHERE id = $1", [failed.id]);
    expect(refusalOf(await retry(caller, failed.id))).toEqual([409, 'too_many_retries']);
    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(async () => expect((await caller.job(failed.id)).prompt_erased).toBe(true));
    expect(refusalOf(await retry(caller, failed.id))).toEqual([410, 'content_erased']);
  });

  test("a retry that crosses its user's erasure does not save the prompt", async () => {
    const caller = await stack.caller();
    fail(400);
    const { id } = await caller.run();
    const areWaiting = (count: number) =>
      eventually(async () =>
        expect(await stack.sql("SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'")).toHaveLength(count),
      );
    // The erasure finds nothing to cancel, and then gets the job's lock after the retry.
    const holder = new pg.Client(stack.databaseUrl);
    await holder.connect();
    await holder.query('BEGIN');
    await holder.query('SELECT FROM jobs WHERE id = $1 FOR UPDATE', [id]);
    const retried = retry(caller, id);
    try {
      await areWaiting(1);
      await stack.admin.post(`/users/${caller.user}/erasure`);
      await areWaiting(2);
    } finally {
      await holder.end();
    }
    expect((await retried).status).toBe(200);
    await eventually(async () =>
      expect((await stack.admin.get(`/users/${caller.user}/erasure`)).finished_at).not.toBeNull(),
    );
    expect(await caller.job(id)).toMatchObject({ prompt_erased: true, result: null });
  });

  test('a cap holds across attempts, and a retry can raise it', async () => {
    const caller = await stack.caller();
    const hold = await holdOf(caller);
    const tooSmall = await caller.run(chat(), { max_cost_usd: usd(hold - 1), on_budget_exhausted: 'wait' });
    expect(tooSmall).toMatchObject({
      status: 'failed',
      attempts: [],
      error: { code: 'budget_exceeded', param: 'max_cost_usd' },
    });
    // An answer that is cut off is paid for, and tried again.
    stack.simulator.faults.add({ kind: 'cut' });
    const job = await caller.run(chat(), { max_cost_usd: usd(hold) });
    expect(job).toMatchObject({ status: 'failed', attempts: [{}], error: { code: 'budget_exceeded' } });
    expect([nanos(job.max_cost_usd), nanos(job.cost_usd) > 0]).toEqual([hold, true]);
    await retry(caller, job.id, { max_cost_usd: '1' });
    expect(await caller.finished(job.id)).toMatchObject({ status: 'succeeded', max_cost_usd: '1.00' });
    expect((await caller.get('/jobs')).data[0].max_cost_usd).toBe('1.00');
  });

  test('a hedge is made only if it fits under the cap beside the first call', async () => {
    await stack.admin.put('/routes/hedged', { models: [MODEL], hedge_after_ms: 1 });
    const caller = await stack.caller();
    const body = chat('Hi', { model: 'hedged' });
    const hold = await holdOf(caller, body);
    stack.simulator.holdAnswers();
    const tight = await caller.submit(body, { max_cost_usd: usd(2 * hold - 1) });
    await stack.callsInFlight(1);
    const ample = await caller.submit(body, { max_cost_usd: usd(2 * hold) });
    await eventually(async () => expect((await caller.job(ample)).attempts).toHaveLength(2));
    stack.simulator.resume();
    expect(await caller.finished(tight)).toMatchObject({ status: 'succeeded', attempts: [{ kind: 'primary' }] });
    await caller.finished(ample);
  });

  test('a job expires at its deadline, waiting or running, and a retry is free of that deadline', async () => {
    const [caller, poor] = [await stack.caller(), await stack.caller({ limitUsd: '0' })];
    stack.simulator.holdAnswers();
    const terms = { finish_by: inSeconds(1), on_budget_exhausted: 'wait' };
    const [running, waiting] = await Promise.all([caller.run(chat(), terms), poor.run(chat(), terms)]);
    for (const job of [running, waiting])
      expect(job).toMatchObject({
        status: 'expired',
        finish_by: expect.any(String),
        error: { code: 'deadline_exceeded' },
      });
    stack.simulator.resume();
    await retry(caller, running.id);
    expect(await caller.finished(running.id)).toMatchObject({ status: 'succeeded', finish_by: null });
    for (const wrong of [{ finish_by: 1 }, { finish_by: inSeconds(60), run_at: inSeconds(120) }, { finish_by: 'soon' }])
      expect((await caller.send('POST', '/jobs', { body: chat(), ...wrong })).body.error.param).toBe('finish_by');
  });

  test('a job that is sent again with a deadline from a later clock is the same job', async () => {
    const caller = await stack.caller();
    const send = (rest) =>
      caller.send('POST', '/jobs', { body: chat(), ...rest }, { headers: { 'idempotency-key': 'once' } });
    const { body: first } = await send({ finish_by: inSeconds(600) });
    expect((await send({ finish_by: inSeconds(700) })).body).toMatchObject({
      id: first.id,
      finish_by: first.finish_by,
    });
    expect(refusalOf(await send({ finish_by: inSeconds(700), reference: 'other' }))).toEqual([
      409,
      'idempotency_conflict',
    ]);
  });

  test("a job's field in the model's request gets a warning, in a job and in a call", async () => {
    const caller = await stack.caller();
    const body = chat('Hello', { max_cost_usd: '0.01', reference: 'a' });
    for (const answer of [await caller.send('POST', '/jobs', { body }), await caller.complete(body)])
      expect(answer.headers.get('x-sluice-warning')).toMatch(/max_cost_usd, reference\./);
    expect((await caller.complete()).headers.has('x-sluice-warning')).toBe(false);
  });

  test("a failure's event keeps its cause after the job has been retried", async () => {
    const caller = await stack.caller();
    const { id } = await caller.run(chat(), { max_cost_usd: '0.0000001', reference: 'a' });
    await retry(caller, id, { max_cost_usd: '1' });
    await caller.finished(id);
    expect((await caller.get('/events')).data.map(({ data }) => data)).toEqual([
      { id, error_code: 'budget_exceeded', reference: 'a' },
      { id, reference: 'a' },
    ]);
  });

  test('a job that was found overdue does not expire if its deadline has gone since', async () => {
    const caller = await stack.caller();
    const terms = { run_at: inSeconds(3600), finish_by: inSeconds(7200) };
    const ids = [await caller.submit(chat(), terms), await caller.submit(chat(), terms)];
    const holder = new pg.Client(stack.databaseUrl);
    await holder.connect();
    try {
      await holder.query('BEGIN');
      await holder.query('SELECT FROM open_jobs WHERE id = $1 FOR KEY SHARE', [ids[0]]);
      await stack.sql("UPDATE open_jobs SET expires_at = '2000-01-01' WHERE id = ANY($1)", [ids]);
      await eventually(async () =>
        expect(await stack.sql("SELECT FROM pg_stat_activity WHERE wait_event_type = 'Lock'")).toHaveLength(1),
      );
      await holder.query('UPDATE open_jobs SET expires_at = NULL WHERE id = $1', [ids[0]]);
      await holder.query('COMMIT');
    } finally {
      await holder.end();
    }
    expect((await caller.finished(ids[1])).status).toBe('expired');
    expect((await caller.job(ids[0])).status).toBe('queued');
  });

  test('a deadline that the economy lane could miss sends a job directly', async () => {
    const job = await (await stack.caller()).run(chat(), { lane: 'economy', finish_by: inSeconds(35 * 3600) });
    expect(job).toMatchObject({ status: 'succeeded', direct_reason: { code: 'too_little_time' } });
  });

  test('a program reads its own usage by tag, and only what its key reaches', async () => {
    const caller = await stack.caller();
    await (await stack.caller({ department: caller.department })).run(chat(), { metadata: { customer: 'other' } });
    const jobs = await Promise.all(['a', 'a', 'b'].map((customer) => caller.run(chat(), { metadata: { customer } })));
    const usage = await caller.get('/usage?tag=customer&group_by=tag_value');
    expect(usage.data).toMatchObject([
      { group: { tag_value: 'a' }, calls: 2 },
      { group: { tag_value: 'b' }, cost_usd: jobs[2].cost_usd },
    ]);
    expect((await caller.get('/usage?tag=customer=a')).total.calls).toBe(2);
    expect(usage.from).toBe(`${usage.to.slice(0, 7)}-01`);
    expect(await caller.get('/usage/export?tag=customer&group_by=tag_value')).toMatch(/^"a","2",/m);
    for (const wrong of ['group_by=tag_value', 'from=2999-01-01'])
      expect((await caller.send('GET', `/usage?${wrong}`)).status).toBe(400);
    await stack.admin.put('/departments/elsewhere');
    await stack.admin.put(`/users/${caller.user}`, { department: 'elsewhere' });
    expect((await (await secondKey(caller)).get('/usage')).total.calls).toBe(0);
  });
});
