import { expect, test } from '@jest/globals';
import { batchFile, chat } from '../support/client.js';
import { eventually, times } from '../support/eventually.js';
import { describeNeeding } from '../support/needs.js';
import { useStack } from '../support/use-stack.js';

// These tests count calls, not time: a place in the upstream's order of calls is the same on any machine.
describeNeeding(['redis'], 'Fairness', () => {
  const stack = useStack('distributed', { env: { SLUICE_CONCURRENCY: '4', SLUICE_MAX_ATTEMPTS: '2' } });
  const paused = async (pool, work) => {
    await stack.admin.post(`/queues/${pool}/pause`);
    await work();
    await stack.admin.post(`/queues/${pool}/resume`);
  };
  const flood = (caller, name, count, rest = {}) => Promise.all(times(count, () => caller.submit(chat(name), rest)));
  const countsIn = (calls) =>
    Object.fromEntries(
      [...Map.groupBy(calls, ({ body }) => body.messages[0].content)].map(([name, own]) => [name, own.length]),
    );
  const idle = () =>
    eventually(async () =>
      expect((await stack.admin.get('/queues')).data.filter(({ ready, running }) => ready + running > 0)).toEqual([]),
    );

  test('departments share by weight, users share evenly, and idle capacity goes to whoever has work', async () => {
    const [heavy, light] = [await stack.caller(), await stack.caller()];
    const colleague = await stack.caller({ department: heavy.department });
    await stack.admin.put(`/departments/${heavy.department}`, { weight: 3 });
    const calls = stack.watchCalls();
    await paused('standard', async () => {
      for (const [caller, name] of [
        [heavy, 'heavy'],
        [colleague, 'colleague'],
        [light, 'light'],
      ])
        await flood(caller, name, 100);
      await eventually(async () =>
        expect(await stack.sql("SELECT FROM all_jobs WHERE gate = 'backlog'")).toHaveLength(300),
      );
      expect((await stack.admin.get('/queues')).data[1]).toMatchObject({
        id: 'standard',
        paused: true,
        ready: 0,
        halted: 300,
      });
      expect(calls).toEqual([]);
    });
    await idle();
    const counts = countsIn(calls.slice(0, 200));
    for (const [name, share] of Object.entries({ heavy: 75, colleague: 75, light: 50 }))
      expect(Math.abs(counts[name] - share)).toBeLessThanOrEqual(4);
    expect(calls).toHaveLength(300);
  });

  test("a job behind another department's 10,000 starts at once: new, retried, replayed or in a batch", async () => {
    const [flooder, other] = [await stack.caller(), await stack.caller()];
    stack.simulator.settings.latencyMs = 100;
    const calls = stack.watchCalls();
    const big = await flooder.startBatch(batchFile(10_000));
    await eventually(() => expect(calls.length).toBeGreaterThan(8));
    stack.simulator.faults.add({ kind: 'status', status: 500, match: 'mine', times: 2 });

    const before = calls.length;
    const dead = await other.run(chat('mine'), { priority: 'batch' });
    await stack.admin.post(`/dead-letters/${dead.id}/replay`);
    expect([dead.status, (await other.finished(dead.id)).status]).toEqual(['dead_lettered', 'succeeded']);
    expect((await other.batchEnded(await other.startBatch(batchFile(1)))).status).toBe('completed');
    // In order of arrival, each of the four would have waited behind 2,000.
    expect(calls.length - before).toBeLessThan(400);
    await flooder.post(`/batches/${big}/cancel`);
    await flooder.batchEnded(big);
  });

  test('only a full backlog gives 429, and only to its own department', async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    await stack.admin.put(`/departments/${caller.department}`, { max_backlog_jobs: 5 });
    await paused('standard', async () => {
      const answers = await Promise.all(times(8, () => caller.send('POST', '/jobs', { body: chat() })));
      const refused = answers.filter(({ status }) => status !== 202);
      expect(refused.map(({ status, body, headers }) => [status, body.error.code, headers.get('retry-after')])).toEqual(
        Array(3).fill([429, 'backlog_full', '5']),
      );
      await other.submit();
    });
    await eventually(() => caller.submit());
  });
});

describeNeeding(['redis'], 'Large jobs', () => {
  const stack = useStack('distributed', { redisFlags: ['--maxmemory', '64mb'], env: { SLUICE_CONCURRENCY: '16' } });

  test('1,000 jobs of 1 MB all finish with Redis capped at 64 MB, and Redis stays flat', async () => {
    const caller = await stack.caller();
    const body = JSON.stringify({ body: chat('x'.repeat(2 ** 20), { model: 'openai/gpt-4.1-mini' }) });
    await Promise.all(
      times(8, async () => {
        for (let count = 0; count < 125; count++) await caller.post('/jobs', body);
      }),
    );
    await eventually(
      async () => expect(await stack.sql("SELECT FROM all_jobs WHERE status = 'succeeded'")).toHaveLength(1000),
      120_000,
    );
    expect(Number(/used_memory_peak:(\d+)/.exec(await stack.redis.command('INFO', 'memory'))[1])).toBeLessThan(
      8 * 2 ** 20,
    );
    expect(await stack.redis.command('XLEN', '{sluice}:standard:events')).toBeLessThan(500);
  }, 240_000);
});
