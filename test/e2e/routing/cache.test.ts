import { beforeAll, expect, test } from '@jest/globals';
import { chat, MODEL } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

describeNeeding(['redis'], 'The cache', () => {
  const stack = useStack('distributed', { workers: 2, env: { SLUICE_CONCURRENCY: '20' } });
  const cached = (rest = {}) => chat('Hi', { model: 'cached', ...rest });
  const verdictOf = async (caller, body = cached(), headers = {}) =>
    (await caller.complete(body, { headers })).headers.get('x-sluice-cache');
  const twinsWaiting = (count) =>
    eventually(async () =>
      expect(await stack.sql("SELECT FROM all_jobs WHERE gate LIKE 'cache/%'")).toHaveLength(count),
    );
  beforeAll(() => stack.admin.put('/routes/cached', { models: [MODEL], cache_ttl_seconds: 60 }));

  test("a repeat costs nothing, records its saving, and serves a colleague's stream too", async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const [first, second] = [await caller.complete(cached()), await caller.complete(JSON.stringify(cached(), null, 2))];
    expect([second.text, second.headers.get('x-sluice-cache'), second.headers.get('x-sluice-cost-usd')]).toEqual([
      first.text,
      'hit',
      '0.00',
    ]);
    expect(await caller.job(second.headers.get('x-sluice-job-id'))).toMatchObject({
      cached: true,
      saved_usd: first.headers.get('x-sluice-cost-usd'),
      attempts: [],
    });
    const colleague = await stack.caller({ department: caller.department });
    const streamed = await colleague.openai.chat.completions.stream(cached()).finalChatCompletion();
    expect(streamed.choices[0].message.content).toBe(first.body.choices[0].message.content);
    expect((await caller.post('/complete', { prompt: 'Hi', task_type: 'cached', max_tokens: 100 })).cached).toBe(true);
    expect(calls).toHaveLength(1);
  });

  test('a streamed answer is stored, with its tool call', async () => {
    const { openai } = await stack.caller();
    const request = cached({
      tools: [{ type: 'function', function: { name: 'f', parameters: { properties: { a: { type: 'string' } } } } }],
    });
    const first = await openai.chat.completions.stream(request).finalChatCompletion();
    for (const again of [
      await openai.chat.completions.create(request),
      await openai.chat.completions.stream(request).finalChatCompletion(),
    ]) {
      expect(again).toMatchObject({
        id: first.id,
        choices: [{ message: { tool_calls: [{ function: { name: 'f', arguments: '{"a":"simulated"}' } }] } }],
      });
    }
  });

  test('two departments that send one prompt, in turn or at once, make a call each', async () => {
    const callers = [await stack.caller(), await stack.caller()];
    expect([await verdictOf(callers[0]), await verdictOf(callers[1])]).toEqual(['miss', 'miss']);
    stack.simulator.holdAnswers();
    const verdicts = Promise.all(callers.map((caller) => verdictOf(caller, cached({ seed: 1 }))));
    await stack.callsInFlight(2);
    stack.simulator.resume();
    expect(await verdicts).toEqual(['miss', 'miss']);
  });

  test('requests that differ in any one field do not meet, nor do those of a route with no cache', async () => {
    const caller = await stack.caller();
    const differences = [
      {},
      { max_tokens: 99 },
      { temperature: 0 },
      { user: 'a' },
      { novel: 1 },
      { novel: '1' },
      { novel: { a: 1, b: 2 } },
      { novel: { b: 2, a: 1 } },
    ];
    const bodies = [
      ...[
        ...differences,
        { provider: { zdr: true } },
        { models: ['gpt-4o'] },
        { messages: [{ role: 'system', content: 'Hi' }] },
      ].map(cached),
      ...['1', '2'].map((digit) => JSON.stringify(cached()).replace(/}$/, `,"seed":1234567890123456789${digit}}`)),
      ...[chat(), chat()],
    ];
    for (const body of bodies) expect([body, await verdictOf(caller, body)]).toEqual([body, 'miss']);
  });

  test('no-store neither reads nor writes, no-cache refreshes, and an entry ends with its time', async () => {
    const caller = await stack.caller();
    const ask = (directive?) => caller.complete(cached(), { headers: directive ? { 'cache-control': directive } : {} });
    const answers = [];
    for (const directive of ['no-store', undefined, 'no-store', undefined, 'max-age=0, No-Cache', undefined])
      answers.push((await ask(directive)).body.id);
    expect(answers.map((id) => answers.indexOf(id))).toEqual([0, 1, 2, 1, 4, 4]);
    await stack.sql("UPDATE ended_jobs SET finished_at = finished_at - interval '61 s' WHERE user_slug = $1", [
      caller.user,
    ]);
    expect(await verdictOf(caller)).toBe('miss');
  });

  test('200 identical requests at once make one call, and those that wait hold no slot', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    stack.simulator.holdAnswers();
    const verdicts = Promise.all(times(200, () => verdictOf(caller)));
    await twinsWaiting(199);
    stack.simulator.resume();
    expect((await verdicts).filter((verdict) => verdict === 'hit')).toHaveLength(199);
    expect(calls).toHaveLength(1);
    await stack.ledgerMatchesBill();
  });

  test.each(['fails inside a 200', 'is cancelled'])(
    'when the one call %s, nothing is cached and the others carry on',
    async (how) => {
      const caller = await stack.caller();
      const calls = stack.watchCalls();
      stack.simulator.holdAnswers();
      if (how !== 'is cancelled') stack.simulator.faults.add({ kind: 'error_in_choice', status: 400 });
      const leader = await caller.submit(cached());
      await stack.callsInFlight(1);
      const others = await Promise.all(times(10, () => caller.submit(cached())));
      await twinsWaiting(10);
      if (how === 'is cancelled') await caller.post(`/jobs/${leader}/cancel`);
      stack.simulator.resume();
      const jobs = await Promise.all(others.map((id) => caller.finished(id)));
      expect(jobs.map(({ result }) => result.choices[0].finish_reason)).toEqual(Array(10).fill('stop'));
      expect(calls).toHaveLength(2);
    },
  );
});
