import { afterEach, expect, test } from '@jest/globals';
import { chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import type { Stack } from '../../support/stack.js';
import { atGate, endsOf, submitMany } from './scene.js';

export function blameTests(stack: Stack) {
  const idsAt = async (path) => (await stack.admin.get(path)).data.map(({ id }) => id);
  const fail = (fault) => stack.simulator.faults.add({ kind: 'status', match: 'noisy', times: Infinity, ...fault });
  const statusesOf = async (caller, count) =>
    new Set((await Promise.all(times(count, () => caller.complete()))).map(({ status }) => status));
  afterEach(async () => {
    for (const { scope, subject } of (await stack.admin.get('/rate-limits')).data)
      await stack.admin.send('DELETE', `/rate-limits/${scope}/${encodeURIComponent(subject)}`);
  });

  test("429s on a department's own upstream key slow only that department, on every variant of the model", async () => {
    const [noisy, other] = [await stack.caller(), await stack.caller()];
    await stack.admin.put(`/upstreams/openrouter/keys/${noisy.department}`, { key: 'their-own-key' });
    await stack.admin.put(`/rate-limits/model/${encodeURIComponent(MODEL)}`, { max_concurrent: 1000 });
    await other.run();
    fail({ status: 429 });
    const ids = await submitMany(noisy, 30, chat('noisy', { model: `${MODEL}:nitro` }));
    const paced = async () =>
      (await stack.admin.get('/rate-limits')).data.filter((one) => one.learned_requests_per_minute).map(({ id }) => id);
    await eventually(async () => expect(await paced()).toEqual([`model/${MODEL};account=${noisy.department}`]));
    expect(await statusesOf(other, 30)).toEqual(new Set([200]));
    for (const id of ids) await noisy.post(`/jobs/${id}/cancel`);
  });

  test.each([
    [
      '503s for chosen providers',
      { provider: { ignore: ['azure'] } },
      { status: 503 },
      'dead_lettered upstream_unavailable',
    ],
    [
      '429s for chosen providers',
      { provider: { ignore: ['azure'] } },
      { status: 429 },
      'dead_lettered upstream_rate_limited',
    ],
    [
      '402s for a large cap',
      {},
      { status: 402, message: 'You requested up to 16000 tokens, but can only afford 900.' },
      'failed upstream_request_too_dear',
    ],
  ])('%s set no pace and open no breaker, and those jobs end', async (_, rest, fault, end) => {
    const noisy = await stack.caller();
    fail(fault);
    expect(await endsOf(noisy, await submitMany(noisy, 20, chat('noisy', rest)))).toEqual([end]);
    // The test before used a key of its own, whose last 429s can be reported at any time.
    const paces = (await idsAt('/rate-limits')).filter((id) => !id.includes(';account='));
    expect([await idsAt('/outages'), paces]).toEqual([[], []]);
  });

  test("an outage that only one department's requests meet keeps no other from the model, and quotes nobody", async () => {
    const [noisy, other] = [await stack.caller(), await stack.caller()];
    fail({ status: 503, message: 'Cannot process: noisy secret' });
    const ids = await submitMany(noisy, 20, chat('noisy'));
    await atGate(stack, 'outage', 20);
    expect(JSON.stringify(await stack.admin.get('/outages'))).not.toContain('secret');
    // With the next probe so far off, a job that waited for it would not end in this test.
    await stack.sql("UPDATE outages SET probes = 20, probe_at = now() + interval '1 hour'");
    expect((await other.run()).status).toBe('succeeded');
    stack.simulator.faults.clear();
    await endsOf(noisy, ids);
    await eventually(async () =>
      expect([(await other.run()).status, await idsAt('/outages')]).toEqual(['succeeded', []]),
    );
  });

  test.each(['Key limit exceeded (total limit).', 'Workspace lifetime budget of $50.00 exceeded.'])(
    'after 403 "%s", jobs wait as for any spent account',
    async (message) => {
      const caller = await stack.caller();
      fail({ status: 403, message });
      const ids = await submitMany(caller, 10, chat('noisy'));
      await atGate(stack, 'outage', 10);
      expect((await caller.job(ids[0])).finished_at).toBeNull();
      await stack.sql("UPDATE open_jobs SET retrying_since = now() - interval '2 days' WHERE id = ANY($1)", [ids]);
      await eventually(async () =>
        expect((await stack.sql('SELECT probes FROM outages'))[0].probes).toBeGreaterThan(1),
      );
      stack.simulator.faults.clear();
      expect(await endsOf(caller, ids)).toEqual(['succeeded']);
    },
  );

  test('a job that always gets 429 becomes a dead letter at the greatest age, and a replay starts afresh', async () => {
    const caller = await stack.caller();
    fail({ status: 429, headers: { 'retry-after': '1' } });
    const { id, status, error, attempts } = await caller.run(chat('noisy'));
    expect([status, error.code, attempts.length > 3]).toEqual(['dead_lettered', 'upstream_rate_limited', true]);
    stack.simulator.faults.clear();
    fail({ status: 429, times: 1 });
    await stack.admin.post(`/dead-letters/${id}/replay`);
    expect(await endsOf(caller, [id])).toEqual(['succeeded']);
  });
}
