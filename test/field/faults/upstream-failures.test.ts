import { expect, test } from '@jest/globals';
import { chat, eventsOf, nanos } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { describeBothModes } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

describeBothModes('Upstream failures', (mode) => {
  const stack = useStack(mode, { env: { SLUICE_MAX_ATTEMPTS: '3', SLUICE_UPSTREAM_TIMEOUT_SECONDS: '3' } });

  test.each([
    [{ kind: 'status', status: 500 }, 'upstream_error'],
    [{ kind: 'status', status: 529 }, 'upstream_unavailable'],
    [{ kind: 'status', status: 408 }, 'upstream_timeout'],
    [{ kind: 'status', status: 429 }, 'upstream_rate_limited'],
    [{ kind: 'error_in_200' }, 'upstream_error'],
    [{ kind: 'error_in_choice', status: 503 }, 'upstream_unavailable'],
    [{ kind: 'empty' }, 'upstream_empty_answer'],
    [{ kind: 'cut' }, 'upstream_connection_lost'],
    [{ kind: 'hang' }, 'upstream_timeout'],
  ] as const)('%j is recorded as %s and retried, and what was billed is charged', async (fault, code) => {
    stack.simulator.faults.add(fault);
    const job = await (await stack.caller()).run();
    expect(job).toMatchObject({ status: 'succeeded', attempts: [{ error: { code } }, { error: null }] });
    await stack.ledgerMatchesBill();
  });

  test.each([
    [{ kind: 'status', status: 400 }, 400],
    [{ kind: 'status', status: 403 }, 403],
    [{ kind: 'status', status: 404 }, 404],
    [{ kind: 'error_in_200', status: 400 }, 400],
    [{ kind: 'error_in_choice', status: 422 }, 422],
  ] as const)("%j fails at once with the upstream's message, and the SDK does not retry it", async (fault, status) => {
    const calls = stack.watchCalls();
    stack.simulator.faults.add({ ...fault, message: 'Not like this', times: 9 });
    const call = (await stack.caller()).openai.chat.completions.create(chat());
    await expect(call).rejects.toMatchObject({ status, error: { message: 'Not like this' } });
    expect(calls).toHaveLength(1);
  });

  test('exhausted retries make a dead letter, which an admin can list and replay under its id', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    stack.simulator.faults.add({ kind: 'status', status: 502, times: 4 });
    const error = await caller.openai.chat.completions.create(chat()).catch((thrown) => thrown);
    expect([error.status, error.headers.get('x-should-retry'), calls.length]).toEqual([502, 'false', 3]);
    const id = error.headers.get('x-sluice-job-id');
    expect((await stack.admin.get('/dead-letters')).data).toMatchObject([
      { id, status: 'dead_lettered', error: { code: 'upstream_error' } },
    ]);

    await stack.admin.post(`/dead-letters/${id}/replay`);
    const job = await caller.finished(id);
    expect(job).toMatchObject({ id, status: 'succeeded', error: null });
    expect(job.attempts.map(({ number }) => number)).toEqual([1, 2, 3, 4, 5]);
    expect((await stack.admin.get('/dead-letters')).data).toEqual([]);
    expect((await stack.admin.send('POST', `/dead-letters/${id}/replay`)).status).toBe(409);
  });

  test('Retry-After is obeyed, and passed on if the caller cannot wait that long', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    stack.simulator.faults.add({ kind: 'status', status: 503, headers: { 'retry-after': '1' } });
    expect((await caller.complete()).status).toBe(200);
    expect(calls[1].atMs - calls[0].atMs).toBeGreaterThanOrEqual(1000);

    stack.simulator.faults.add({ kind: 'status', status: 429, headers: { 'retry-after': '3600' } });
    const { status, headers } = await caller.complete();
    expect([status, headers.get('retry-after')]).toEqual([429, '3600']);
  });

  test("a 402 for OpenRouter's in-flight budget waits as told, and uses no attempt", async () => {
    const calls = stack.watchCalls();
    const metadata = { limit_source: 'openrouter_in_flight_budget' };
    stack.simulator.faults.add({ kind: 'status', status: 402, metadata, headers: { 'retry-after': '1' } });
    stack.simulator.faults.add({ kind: 'status', status: 402, metadata, times: 4 });
    expect((await (await stack.caller()).run()).status).toBe('succeeded');
    expect(calls).toHaveLength(6);
    expect(calls[1].atMs - calls[0].atMs).toBeGreaterThanOrEqual(1000);
  });

  test('a stream that fails before any output is retried unseen', async () => {
    stack.simulator.faults.add({ kind: 'error_in_200' }, { kind: 'empty' });
    const { text } = await (await stack.caller()).complete(chat('Hi', { stream: true }));
    expect(text).not.toContain('error');
    expect(
      new Set(
        eventsOf(text)
          .slice(0, -1)
          .map((event) => JSON.parse(event).id),
      ).size,
    ).toBe(1);
    expect(eventsOf(text).at(-1)).toBe('[DONE]');
  });

  test.each([
    ['error_in_choice', 'upstream_error'],
    ['no_done', 'upstream_stream_broken'],
    ['cut', 'upstream_connection_lost'],
  ] as const)('a stream that ends in %s makes the SDK throw, and is never a success', async (kind, code) => {
    const caller = await stack.caller();
    stack.simulator.settings.chunkDelayMs = 20;
    stack.simulator.faults.add({ kind });
    const { data, response } = await caller.openai.chat.completions.create({ ...chat(), stream: true }).withResponse();
    await expect(Array.fromAsync(data)).rejects.toMatchObject({ code });
    expect(await caller.job(response.headers.get('x-sluice-job-id'))).toMatchObject({
      status: 'failed',
      result: null,
      attempts: [{}],
    });
    await stack.ledgerMatchesBill();
  });

  test('an unknown outcome is charged at its hold until /generation knows better', async () => {
    const caller = await stack.caller();
    stack.simulator.settings.generationDelayMs = 3_600_000;
    stack.simulator.faults.add({ kind: 'cut' });
    const { id, attempts } = await caller.run();
    expect(attempts[0]).toMatchObject({ unconfirmed: true, cost_usd: attempts[0].hold_usd });
    stack.simulator.settings.generationDelayMs = 0;
    await eventually(async () => expect((await caller.job(id)).attempts[0].unconfirmed).toBe(false));
    await stack.ledgerMatchesBill();
  });

  test('a charge that can never be confirmed is listed, and can be written off once', async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    stack.simulator.faults.add({ kind: 'reset' });
    const { id, attempts } = await caller.run();
    const spent = async () => nanos((await caller.get('/budget')).data[0].spent_usd);
    expect(await spent()).toBe(nanos(attempts[0].hold_usd) + nanos(attempts[1].cost_usd));
    expect((await stack.admin.get('/charges?flag=unconfirmed')).data).toMatchObject([
      { id: `${id}.1`, user: caller.user },
    ]);

    await Promise.all([1, 2].map(() => stack.admin.post(`/charges/${id}.1/write-off`)));
    expect(await spent()).toBe(nanos(attempts[1].cost_usd));
    expect((await stack.admin.send('POST', `/charges/${id}.2/write-off`)).status).toBe(409);
    expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
  });
});
