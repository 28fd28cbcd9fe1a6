import { describe, expect, test } from '@jest/globals';
import { batchFile, Caller, chat, Client, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const TRACE = '4bf92f3577b34da6a3ce929d0e0e4736';
const traced = (trace: string) => `00-${trace}-00f067aa0ba902b7-01`;

describe('Finding a request', () => {
  const stack = useStack('embedded');
  const stranger = new Client(() => stack.url, 'sk-wrong', '/v1');
  const idOf = ({ headers }) => headers.get('x-request-id');
  const find = (client, id, query = '') => client.send('GET', `/requests/${encodeURIComponent(id)}${query}`);
  const idsFound = async (client, id, query = '') =>
    (await find(client, id, query)).body.data?.map((found) => found.id);
  const kept = async (user) =>
    (await stack.sql('SELECT FROM refusals WHERE user_slug IS NOT DISTINCT FROM $1', [user])).length;

  test('a call is found by each of its ids, with its attempts, and only within reach', async () => {
    const caller = await stack.caller();
    const colleague = await stack.caller({ department: caller.department });
    stack.simulator.faults.add({ kind: 'status', status: 500 });
    const answer = await caller.complete(chat(), {
      headers: { 'x-request-id': 'order 7/a', traceparent: traced(TRACE) },
    });
    const job = await caller.jobOf(answer);
    for (const id of [
      job.id,
      idOf(answer),
      'order 7/a',
      TRACE,
      ...job.attempts.flatMap((one) => one.generation_id ?? []),
    ]) {
      for (const client of [stack.admin, caller])
        expect((await find(client, id)).body.data).toMatchObject([
          { id: job.id, client_request_id: 'order 7/a', attempts: [{}, {}] },
        ]);
      expect((await find(colleague, id)).body.error.code).toBe('request_not_found');
    }
    expect((await find(caller, 'a\u0000b')).status).toBe(404);
  });

  test("ids that no index has are searched for: the upstream's own, a line's, and one from before a time", async () => {
    const caller = await stack.caller();
    stack.simulator.faults.add({ kind: 'status', status: 400, headers: { 'x-request-id': 'of-the-upstream' } });
    const answer = await caller.complete();
    const jobId = answer.headers.get('x-sluice-job-id');
    expect([idOf(answer), await idsFound(caller, 'of-the-upstream')]).toEqual(['of-the-upstream', [jobId]]);
    for (const year of ['2020', '0000'])
      expect((await caller.send('GET', `/requests/of-the-upstream?before=${year}-01-01T00:00:00Z`)).status).toBe(404);
    expect(
      await stack.sql('SELECT client_request_id AS id, client_trace_id AS trace FROM jobs WHERE id = $1', [jobId]),
    ).toEqual([{ id: null, trace: null }]);
    const batch = await caller.batchEnded(await caller.startBatch(batchFile(1)));
    const [line] = (await stack.admin.get(`/jobs?batch_id=${batch.id}`)).data;
    expect(await idsFound(caller, line.attempts[0].generation_id)).toEqual([line.id]);
  });

  test('a refusal is found by its ids, holds no content, and goes with its user or its age', async () => {
    const caller = await stack.caller();
    const headers = {
      'x-client-request-id': 'mine',
      'x-request-id': 'of-a-proxy',
      traceparent: traced('a'.repeat(32)),
    };
    const unknown = await caller.complete(chat('a-private-prompt', { model: 'no-such' }), { headers });
    const others = [
      await caller.complete(chat('Hi', { model: 'a-private-prompt' })),
      await caller.send('POST', '/jobs', { body: chat(), metadata: { 'a-private-prompt': 1 } }),
      await caller.send('POST', '/jobs', '{"a-private-prompt'),
      await caller.send('GET', '/jobs/a-private-prompt'),
      await caller.complete(chat('Hi', { model: 'no-such', stream: true })),
    ];
    const refusal = {
      id: idOf(unknown),
      object: 'refusal',
      status: 404,
      code: 'model_not_found',
      model: null,
      user: caller.user,
    };
    for (const id of [idOf(unknown), 'mine', 'a'.repeat(32)])
      for (const client of [stack.admin, caller]) expect((await find(client, id)).body.data).toMatchObject([refusal]);
    for (const answer of others) {
      const found = await find(caller, idOf(answer));
      expect(found.body.data).toMatchObject([{ status: answer.status, code: answer.body.error.code }]);
      expect(found.text).not.toContain('private');
    }
    const wrong = idOf(await caller.complete(chat('Hi', { messages: 1 })));
    expect((await find(caller, wrong)).body.data).toMatchObject([{ model: MODEL, param: 'messages' }]);
    const keyless = idOf(await stranger.send('POST', '/chat/completions', chat()));
    expect((await find(stack.admin, keyless)).body.data).toMatchObject([{ status: 401, user: null }]);
    expect([await idsFound(caller, keyless), await idsFound(await stack.caller(), 'mine')]).toEqual([
      undefined,
      undefined,
    ]);

    const [old, brief] = [await stack.caller(), await stack.caller()];
    const [oldId, briefId, freshId] = (await Promise.all([old, brief, old].map((one) => one.complete({})))).map(idOf);
    await find(stack.admin, oldId);
    await stack.sql("UPDATE refusals SET refused_at = now() - interval '169 hours' WHERE id = ANY($1)", [
      [oldId, keyless],
    ]);
    await stack.sql("UPDATE refusals SET refused_at = now() - interval '25 hours' WHERE id = ANY($1)", [
      [briefId, freshId],
    ]);
    await stack.admin.put(`/departments/${brief.department}`, { retention: { jobs_days: 1 } });
    await stack.admin.post(`/users/${caller.user}/erasure`);
    await eventually(async () => {
      const left = await stack.sql('SELECT id FROM refusals WHERE id = ANY($1) OR user_slug = $2', [
        [oldId, briefId, freshId, keyless],
        caller.user,
      ]);
      expect(left).toEqual([{ id: freshId }]);
    });
  });

  test("a flood is kept only in part, and takes nothing from anyone else's", async () => {
    const [flooder, quiet] = [await stack.caller(), await stack.caller()];
    for (let round = 0; round < 8; round++)
      await Promise.all(
        times(50, (index) =>
          [flooder, ...(index < 10 ? [stranger] : [])].map((one) => one.send('GET', '/jobs?limit=0')),
        ).flat(),
      );
    const id = idOf(await quiet.complete({}));
    expect(await idsFound(quiet, id)).toEqual([id]);
    expect(await kept(flooder.user)).toBeGreaterThanOrEqual(300);
    expect(await kept(flooder.user)).toBeLessThan(310);
    expect(await kept(null)).toBeLessThanOrEqual(31);
  });

  test('a misspelt model gets a suggestion, among what the key may use', async () => {
    const caller = await stack.caller();
    const { id, key } = await stack.admin.post('/keys', { user: caller.user, allowed_models: ['anthropic/*'] });
    const narrow = new Caller(() => stack.url, { ...caller, key, keyId: id });
    await stack.admin.put('/routes/summaries', { models: [MODEL] });
    for (const [model, meant] of [
      ['openai/gpt-4o-mnii', MODEL],
      ['sumaries', 'summaries'],
    ]) {
      expect((await caller.complete(chat('Hi', { model }))).body.error.message).toContain(`Did you mean "${meant}"?`);
      expect((await narrow.complete(chat('Hi', { model }))).body.error.message).toContain('GET /v1/models lists both.');
    }
  });
});
