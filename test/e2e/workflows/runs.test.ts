import { Caller, chat, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeBothModes } from '../../support/needs.js';
import { useReceiver } from '../../support/servers/receiver.js';
import { ECHO, runAtRest, runOf, runWhen, say, startRun } from '../../support/runs.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

const REVIEWS = {
  steps: {
    labels: say('Label: {{item}}', { for_each: 'input.reviews', max_items: 10 }),
    report: say('Sum up: {{steps.labels.map(l, size(l.text))}}'),
    approval: {
      if: 'size(input.reviews) > 2',
      wait: { schema: { type: 'object', required: ['ok'] }, message: 'Send {{size(steps.labels)}}?' },
    },
  },
  output: "{'report': steps.report.text, 'approval': steps.approval}",
};

describeBothModes('Workflow runs', (mode) => {
  const stack = useStack(mode, {
    config: 'workflows: { greeting: { steps: { hello: { value: "\'Hello, \' + input" } } } }',
  });
  const receiver = useReceiver();
  const promptsOf = (calls) => calls.map(({ body }) => body.messages[0].content).sort();

  test('a run fans out, combines, asks a person, and tells its webhook', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/workflows/reviews', REVIEWS);
    const calls = stack.watchCalls();
    const body = {
      workflow: 'reviews',
      input: { reviews: ['a', '{{input}}', { long: 1 }] },
      webhook_url: receiver.url('/runs'),
      metadata: { project: 'tea' },
    };
    const start = (sent = body) => caller.send('POST', '/runs', sent, { headers: { 'idempotency-key': 'once' } });
    const {
      status,
      body: { id },
    } = await start();
    expect([status, (await start()).body.id, (await start({ ...body, workflow: 'greeting' })).status]).toEqual([
      202,
      id,
      409,
    ]);

    await runWhen(caller, id, {
      status: 'waiting_for_input',
      waiting: { reason: 'input' },
      steps: { report: { status: 'succeeded' } },
    });
    expect(promptsOf(calls)).toEqual(['Label: a', 'Label: {"long":1}', 'Label: {{input}}', 'Sum up: [70,78,79]']);
    expect(await caller.get(`/runs/${id}/steps/approval`)).toMatchObject({
      output: null,
      waits: [{ index: 0, message: 'Send 3?' }],
    });
    const give = (value) => caller.send('POST', `/runs/${id}/steps/approval/input`, `{"value":${value}}`);
    expect((await give('{}')).body.error.message).toMatch(/must have required property 'ok'/);
    expect(
      (await Promise.all(times(2, () => give('{"ok":12345678901234567890}')))).map((answer) => answer.status).sort(),
    ).toEqual([200, 409]);

    const { text, body: run } = await caller.send('GET', `/runs/${id}?wait=60`);
    expect(text).toContain('"approval":{"ok":12345678901234567890}');
    expect(run).toMatchObject({
      status: 'succeeded',
      workflow: 'reviews@1',
      output: { report: `${ECHO}Sum up: [70,78,79]` },
      steps: { labels: { calls: 3, items: { done: 3 } } },
    });
    const jobs = (await stack.admin.get(`/jobs?batch_id=${id}`)).data;
    expect(jobs).toMatchObject(times(4, () => ({ run_id: id, batch_id: null, tags: { project: 'tea' } })));
    const totalOf = (costs) => costs.reduce((sum, { cost_usd: cost }) => sum + nanos(cost), 0);
    expect([totalOf(jobs), totalOf(Object.values(run.steps))]).toEqual([nanos(run.cost_usd), nanos(run.cost_usd)]);
    await eventually(() =>
      expect(
        receiver
          .at('/runs')
          .map(({ event: { type, data } }) => [type, data.step])
          .sort(),
      ).toEqual([
        ['run.succeeded', undefined],
        ['run.waiting_for_input', 'approval'],
      ]),
    );
    await stack.ledgerMatchesBill();
  });

  test('at its cap a run waits and says why, until the cap is raised', async () => {
    const caller = await stack.caller();
    const id = await startRun(
      caller,
      { steps: { many: say('Item {{item}}', { for_each: 'range(60)', max_items: 60 }) } },
      { max_cost_usd: '0.0005' },
    );
    const waiting = await runWhen(caller, id, {
      status: 'waiting_for_budget',
      waiting: { message: expect.stringContaining("The run's spending cap") },
    });
    const short = async (client) => (await client.get('/runs?status=waiting_for_budget')).data.map((run) => run.id);
    await runOf(caller, { steps: { ask: { wait: { message: 'Well?' } } } });
    await eventually(async () => expect(await short(caller)).toEqual([id]));
    expect(await short(await stack.caller())).toEqual([]);
    expect(nanos(waiting.cost_usd)).toBeLessThanOrEqual(500_000);
    expect(nanos(waiting.cost_usd)).toBeGreaterThan(100_000);
    await caller.ok('PATCH', `/runs/${id}`, { max_cost_usd: '1' });
    expect((await runAtRest(caller, id)).output.map(({ text }) => text)).toEqual(
      times(60, (index) => `${ECHO}Item ${index}`),
    );
  });

  if (mode === 'embedded') return;

  test('a paused run starts nothing, and a cancelled one ends its calls', async () => {
    const caller = await stack.caller();
    const chain = { steps: { first: say('First'), second: say('Second', { after: 'first' }) } };
    const calls = stack.watchCalls();
    stack.simulator.holdAnswers();
    const [paused, cancelled] = [await startRun(caller, chain), await startRun(caller, chain)];
    await stack.callsInFlight(2);
    expect(await caller.post(`/runs/${paused}/pause`)).toMatchObject({
      status: 'paused',
      waiting: { reason: 'run_paused' },
    });
    expect((await caller.post(`/runs/${cancelled}/cancel`)).status).toBe('cancelled');
    expect(await runAtRest(caller, cancelled)).toMatchObject({
      finished_at: expect.any(String),
      steps: { second: { status: 'cancelled' } },
    });
    stack.simulator.resume();
    await eventually(async () =>
      expect(
        await stack.sql("SELECT FROM run_wakeups WHERE run_id = $1 AND due_at = 'infinity'", [paused]),
      ).toHaveLength(1),
    );
    expect(promptsOf(calls)).toEqual(['First', 'First']);
    await caller.post(`/runs/${paused}/resume`);
    expect((await runAtRest(caller, paused)).output.text).toBe(`${ECHO}Second`);
    expect((await caller.send('POST', `/runs/${paused}/pause`)).status).toBe(409);
    await stack.ledgerMatchesBill();
  });

  test('a rerun pays only for what has changed', async () => {
    const caller = await stack.caller();
    const withLast = (last) => ({
      steps: { parts: say('{{item}}', { for_each: 'input', max_items: 9 }), last: say(last, { after: 'parts' }) },
    });
    await stack.admin.put('/workflows/mended', withLast('Broken'));
    stack.simulator.faults.add({ kind: 'status', status: 400, match: 'Broken', message: 'Bad prompt' });
    const failed = await runAtRest(
      caller,
      (await caller.post('/runs', { workflow: 'mended', input: ['a', 'b', 'b'] })).id,
    );
    expect(failed).toMatchObject({
      status: 'failed',
      error: { step: 'last', message: expect.stringContaining('Bad prompt') },
    });

    await stack.admin.put('/workflows/mended', withLast('Mended'));
    const calls = stack.watchCalls();
    const second = await runAtRest(caller, (await caller.post(`/runs/${failed.id}/rerun`)).id);
    expect(second).toMatchObject({
      status: 'succeeded',
      workflow: 'mended@2',
      rerun_of: failed.id,
      steps: { parts: { reused: 3, cost_usd: '0.00' } },
    });
    await runAtRest(caller, (await caller.post(`/runs/${second.id}/rerun`, { input: ['new', 'a', 'b', 'a'] })).id);
    expect(promptsOf(calls)).toEqual(['Mended', 'a', 'new']);
  });

  test('a wait times out, an error can be skipped, and a repeat sees its last round', async () => {
    const run = await runOf(
      await stack.caller(),
      {
        steps: {
          late: { wait: { timeout_seconds: 1 }, on_error: 'skip' },
          some: { for_each: '[2, 0, 4]', max_items: 3, value: '8 / item * 1.5', on_error: 'skip' },
          unknown: { call: chat('Hello', { model: 'no/such-model' }), on_error: 'skip' },
          doubled: { value: 'round == 0 ? 1 : previous * 2', repeat: { until: 'steps.doubled > 20', max: 10 } },
          constructor: { value: "input.constructor + input['__proto__']" },
        },
        output: '[steps.late, steps.some, steps.unknown, steps.doubled, steps.constructor]',
      },
      { input: JSON.parse('{"constructor":1,"__proto__":2}') },
    );
    const caller = { get: (path) => stack.admin.get(path) } as Caller;
    const { steps } = await runWhen(caller, run.id, { status: 'succeeded' });
    expect((await stack.admin.get(`/runs/${run.id}/content`)).output).toEqual([null, [6, null, 3], null, 32, 3]);
    expect([steps.late.error.code, steps.some.items.skipped, steps.unknown.error.code]).toEqual([
      'wait_timed_out',
      1,
      'model_not_found',
    ]);
  });

  test.each([
    [{ a: { value: 'steps.b' } }, 'steps.a.value: There is no step "b"'],
    [
      { a: { value: 'steps.b' }, b: say('{{steps.a}}') },
      'steps.a: These steps wait for each other in a circle: a → b → a',
    ],
    [{ a: say('{{1 +}}') }, 'steps.a.call.messages.0.content: Unexpected token'],
    [{ a: say('{{item}}') }, 'steps.a.call.messages.0.content: Unknown variable: item'],
    [{ a: say('{{input') }, 'has no }} to close it'],
    [{ a: { value: '1', if: '2' } }, 'steps.a.if: It must be true or false'],
    [{ a: { value: 'size(steps)' } }, 'Name one step'],
    [{ a: { value: '1', for_each: 'input' } }, 'steps.a: for_each and max_items go together'],
    [{ a: { value: '1', for_each: 'input', max_items: 100_001 } }, 'at most 100000 items'],
    [{ a: { value: '1', repeat: { until: 'true', max: 101 } } }, 'at most 100 rounds'],
    [{ a: { wait: { schema: { $ref: '#/missing' } } } }, 'steps.a.wait.schema: The JSON Schema cannot be used'],
    [Object.fromEntries(times(101, (index) => [`s${index}`, { value: '1' }])), 'A workflow has 1 to 100 steps'],
  ])('a fault is reported on saving, with its place (%#)', async (steps, message) => {
    const { status, body } = await stack.admin.send('PUT', '/workflows/faulty', { steps });
    expect([status, body.error?.message]).toEqual([400, expect.stringContaining(message)]);
  });

  test("an expression that is too slow or too large fails its own run, and no other's", async () => {
    const [greedy, modest] = [await stack.caller(), await stack.caller()];
    const doubling = (count) => `${times(count, () => 'cel.bind(s, s + s, ').join('')}s${')'.repeat(count)}`;
    const values = [
      'range(100000).all(a, range(100000).all(b, a + b >= 0))',
      "'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa!'.matches('^(a+)+$')",
      `cel.bind(s, 'xx', ${doubling(24)})`,
      `cel.bind(s, 'xx', range(100000).map(i, (${doubling(24)} + string(i)).upperAscii()))`,
    ];
    const ended = values.map((value) => runOf(greedy, { steps: { greedy: { value } } }));
    expect(
      (await runAtRest(modest, (await modest.post('/runs', { workflow: 'greeting', input: 'world' })).id)).output,
    ).toBe('Hello, world');
    expect((await Promise.all(ended)).map(({ error }) => error.code)).toEqual([
      'expression_too_slow',
      'expression_too_slow',
      'value_too_large',
      expect.stringMatching(/^expression_too_(large|slow)$/),
    ]);
    expect(
      (await runOf(greedy, { steps: { wide: { for_each: 'range(3)', max_items: 2, value: '1' } } })).error.code,
    ).toBe('too_many_items');
  });

  test("input is checked, the estimate bounds the cost, and a file's workflow is changed only there", async () => {
    const caller = await stack.caller();
    const definition = { ...REVIEWS, input_schema: { required: ['reviews'] } };
    expect((await caller.send('POST', '/runs', { definition, input: {} })).body.error.code).toBe('invalid_input');
    const estimate = await caller.post('/runs/estimate', { definition });
    expect(estimate).toMatchObject({ most_calls: 11, steps: { labels: { most_calls: 10 } } });
    // Each call may read the model's whole context.
    expect(nanos(estimate.worst_case_usd)).toBeGreaterThan(11 * 127_000 * 150);
    const ofThree = await caller.post('/runs/estimate', { definition, input: { reviews: ['a', 'b', 'c'] } });
    expect(ofThree).toMatchObject({ most_calls: 4, steps: { labels: { most_calls: 3 } } });
    expect((await stack.admin.send('PUT', '/workflows/greeting', REVIEWS)).status).toBe(409);
  });

  test("a run is its user's, and stops when its key is revoked", async () => {
    const caller = await stack.caller();
    const colleague = await stack.caller({ department: caller.department });
    const { id } = await runOf(caller, { steps: { ask: { wait: {} }, then: say('{{steps.ask}}') } });
    const tries = [
      ['GET', ''],
      ['GET', '/steps/ask'],
      ['POST', '/cancel'],
      ['POST', '/pause'],
      ['POST', '/rerun'],
      ['POST', '/steps/ask/input', { value: 1 }],
      ['PATCH', '', { max_cost_usd: 1 }],
    ] as const;
    for (const [method, path, body] of tries)
      expect((await colleague.send(method, `/runs/${id}${path}`, body)).status).toBe(404);
    expect((await colleague.get('/runs')).data).toEqual([]);

    await stack.admin.ok('DELETE', `/keys/${caller.keyId}`);
    await stack.admin.post(`/runs/${id}/steps/ask/input`, { value: 'Go' });
    await runWhen(stack.admin as Caller, id, { status: 'failed', cost_usd: '0.00', error: { code: 'key_revoked' } });
  });

  test("a run follows its department's retention", async () => {
    const caller = await stack.caller();
    const { id } = await runOf(
      caller,
      { steps: { ask: say('{{input}}') }, output: "'Kept ' + 'longer'" },
      { input: 'Fleeting' },
    );
    const age = (days) =>
      stack.sql(
        `WITH told AS (UPDATE events SET created_at = now() - $2 * interval '1 day' WHERE strpos(body, $1) > 0)
         UPDATE groups SET finished_at = now() - $2 * interval '1 day' WHERE id = $1`,
        [id, days],
      );
    await stack.admin.put(`/departments/${caller.department}`, {
      retention: { prompts_days: 1, results_days: 3, jobs_days: 5 },
    });
    await age(2);
    await runWhen(caller, id, { input_erased: true, output: 'Kept longer' });
    expect((await caller.send('POST', `/runs/${id}/rerun`)).status).toBe(410);
    await age(4);
    await runWhen(caller, id, { output_erased: true, output: null });
    expect(await tablesWith(stack, 'Fleeting')).toEqual([]);
    await age(6);
    await eventually(async () => expect(await tablesWith(stack, id)).toEqual(['balances', 'ledger']));
  });
});
