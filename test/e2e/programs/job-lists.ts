import { expect, test } from '@jest/globals';
import { batchFile, chat, Client } from '../../support/client.js';
import { ADMIN_KEY, type Stack } from '../../support/stack.js';

export function jobLists(stack: Stack) {
  const idsOf = async (caller, query) => (await caller.get(`/jobs?${query}`)).data.map(({ id }) => id);

  test('lists its jobs by reference, tag and end time, also behind thousands of others', async () => {
    const caller = await stack.caller();
    const labels = { reference: 'a b', metadata: { customer: 'x' } };
    const first = await caller.run(chat(), labels);
    const second = await caller.run(chat(), { reference: 'c', metadata: { customer: 'xy' } });
    const open = await caller.submit(chat(), { ...labels, run_at: Date.now() / 1000 + 3600 });
    await (await stack.caller({ department: caller.department })).run(chat(), labels);
    const since = `ended_after=${first.finished_at}`;
    const check = async () => {
      const expected = {
        'reference=a+b': [open, first.id],
        'tag=customer=x': [open, first.id],
        'tag=customer': [open, second.id, first.id],
        [`tag=customer&limit=1&after=${open}`]: [second.id],
        'tag=customer=x&status=queued': [open],
        [since]: [second.id, first.id],
        [`ended_after=${Date.parse(second.finished_at) / 1000}`]: [second.id],
        [`${since}&ended_before=${second.finished_at}`]: [first.id],
        [`${since}&reference=c`]: [second.id],
        [`${since}&tag=customer=z`]: [],
      };
      for (const [query, ids] of Object.entries(expected))
        expect([query, await idsOf(caller, query)]).toEqual([query, ids]);
      expect((await caller.get(`/jobs?${since}&limit=1`)).has_more).toBe(true);
    };
    await check();
    await stack.sql(
      `WITH made AS (
         INSERT INTO jobs (id, pool, endpoint, model, department, user_slug, key_id, on_budget_exhausted)
         SELECT 'job_f' || n, pool, endpoint, model, department, user_slug, key_id, 'fail' FROM jobs, generate_series(1, 5100) n WHERE id = $1 RETURNING *
       )
       INSERT INTO ended_jobs (id, status, began_at, finished_at, cost_nanos, department, user_slug, key_id, asked, run_at, ticket, attempt, side_attempt)
       SELECT id, 'cancelled', now(), now() - interval '1 day', 0, department, user_slug, key_id, model, now(), 1, 0, 0 FROM made`,
      [first.id],
    );
    await check();
    const { status, body } = await caller.send('GET', '/jobs?ended_after=yesterday');
    expect([status, body.error.param]).toEqual([400, 'ended_after']);
  });

  test("lists a run's jobs and a batch's lines, and nobody else's", async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    const run = await caller.post('/runs', { definition: { steps: { ask: { call: chat() } } }, input: {} });
    await caller.get(`/runs/${run.id}?wait=30`);
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(2)));
    for (const [query, count] of Object.entries({ [`run_id=${run.id}`]: 1, [`batch_id=${batch.id}`]: 2, 'limit=5': 0 }))
      for (const whole of [query, `${query}&ended_after=0`])
        expect([whole, (await idsOf(caller, whole)).length, await idsOf(other, whole)]).toEqual([whole, count, []]);
    // These begin the ids of everyone's jobs.
    for (const query of ['batch_id=line', 'run_id=run']) expect(await idsOf(caller, query)).toEqual([]);
  });

  test('is told of query parameters that an endpoint does not know, at every endpoint', async () => {
    const caller = await stack.caller();
    const { status, headers } = await caller.send('GET', '/jobs?limit=1&since=1&a%0D%0A%C3%A9=1');
    expect([status, headers.get('x-sluice-warning')]).toEqual([
      200,
      expect.stringMatching(
        /^Unknown query parameters were ignored: since, a%0D%0A%C3%A9\. This endpoint takes after, limit, /,
      ),
    ]);
    const streamed = await caller.send('POST', '/chat/completions?x=1', chat('Hello', { stream: true }));
    expect(streamed.headers.get('x-sluice-warning')).toMatch(/: x\. This endpoint takes none\.$/);
    expect((await caller.send('GET', '/files?after_id=a')).headers.get('x-sluice-warning')).toBeNull();

    const { paths } = await (await fetch(`${stack.url}/openapi.json`)).json();
    for (const [path, { get }] of Object.entries<{ get? }>(paths)) {
      if (!get || path.includes('/oidc') || !/^(\/admin)?\/v1/.test(path)) continue;
      const known = (get.parameters ?? []).filter((one) => one.in === 'query').map(({ name }) => `&${name}=`);
      const client = new Client(() => stack.url, path.startsWith('/v1') ? caller.key : ADMIN_KEY, '');
      const answer = await client.send('GET', `${path.replace(/{\w+}/g, 'none')}?invented=1${known.join('')}`);
      expect([path, answer.headers.get('x-sluice-warning')]).toEqual([path, expect.stringContaining(': invented. ')]);
    }
  });
}
