import { expect, test } from '@jest/globals';
import { chat, eventsOf, MODEL, nanos } from '../support/client.js';
import { eventually } from '../support/eventually.js';
import { describeBothModes } from '../support/needs.js';
import { ADMIN_KEY } from '../support/stack.js';
import { useStack } from '../support/use-stack.js';

const WEATHER_TOOL = {
  type: 'function' as const,
  function: { name: 'weather', parameters: { type: 'object', properties: { city: { type: 'string' } } } },
};

describeBothModes('Synchronous calls', (mode) => {
  const stack = useStack(mode, { gateways: 2, env: { SLUICE_MAX_BODY_MB: '2', SLUICE_LOG_LEVEL: 'debug' } });

  test('a waiting caller whose row the database has lost is told so, and nothing is spent', async () => {
    const caller = await stack.caller();
    await stack.admin.post('/queues/realtime/pause');
    const answer = caller.complete();
    // As after a crash that came before the row was flushed.
    await eventually(async () =>
      expect(
        await stack.sql(
          'WITH lost AS (DELETE FROM jobs WHERE user_slug = $1 RETURNING id) DELETE FROM open_jobs o USING lost WHERE o.id = lost.id RETURNING o.id',
          [caller.user],
        ),
      ).toHaveLength(1),
    );
    const { status, body, headers } = await answer;
    await stack.admin.post('/queues/realtime/resume');
    expect([status, body.error.code, headers.get('x-sluice-job-id')]).toEqual([503, 'database_unavailable', null]);
    await stack.ledgerMatchesBill();
  });

  test('the official client gets an answer, with its job and its cost in headers', async () => {
    const caller = await stack.caller();
    const { data, response } = await caller.openai.chat.completions.create(chat('Good morning')).withResponse();
    expect(data.choices[0].message.content).toContain('Good morning');
    const billed = stack.simulator.bill.calls.get(data.id);
    expect(nanos(response.headers.get('x-sluice-cost-usd'))).toBe(billed.costNanos);
    expect(response.headers.get('x-sluice-cache')).toBe('miss');
    expect(await caller.job(response.headers.get('x-sluice-job-id'))).toMatchObject({
      status: 'succeeded',
      priority: 'realtime',
      result: { id: data.id },
      attempts: [
        {
          number: 1,
          model: MODEL,
          provider: 'Simulator',
          prompt_tokens: billed.promptTokens,
          completion_tokens: billed.completionTokens,
          error: null,
        },
      ],
    });
  });

  test('it streams on every gateway, and the job keeps the whole answer', async () => {
    const owner = await stack.caller();
    for (const caller of stack.gateways.map(({ url }) => owner.at(url))) {
      const { data, response } = await caller.openai.chat.completions
        .create({ ...chat('Grüße 🌍'), stream: true })
        .withResponse();
      const chunks = await Array.fromAsync(data);
      const text = chunks.map((chunk) => chunk.choices[0].delta.content).join('');
      expect(text).toMatch(/You said: Grüße 🌍$/);
      expect(chunks.length).toBeGreaterThan(10);
      expect(chunks.at(-1).usage.completion_tokens).toBeGreaterThan(0);
      expect((await owner.job(response.headers.get('x-sluice-job-id'))).result.choices[0].message.content).toBe(text);
    }
  });

  test('it calls a tool and sends back the result, streamed or not', async () => {
    const { openai } = await stack.caller();
    const request = chat('Weather?', { tools: [WEATHER_TOOL] });
    for (const answer of [
      await openai.chat.completions.create(request),
      await openai.chat.completions.stream(request).finalChatCompletion(),
    ]) {
      const { message } = answer.choices[0];
      expect(message.tool_calls).toMatchObject([{ function: { name: 'weather', arguments: '{"city":"simulated"}' } }]);
      const result = { role: 'tool' as const, tool_call_id: message.tool_calls[0].id, content: 'Sunny' };
      const next = await openai.chat.completions.create({
        ...request,
        messages: [...request.messages, message, result],
      });
      expect(next.choices[0].message.content).toContain('Sunny');
    }
  });

  test('it embeds, and its base64 decodes to the same vectors as floats', async () => {
    const { openai } = await stack.caller();
    const request = { model: 'openai/text-embedding-3-small', input: ['one', 'two'] };
    const vectors = async (rest) =>
      (await openai.embeddings.create({ ...request, ...rest })).data.map(({ embedding }) => [...embedding]);
    const floats = await vectors({ encoding_format: 'float' });
    expect(floats.map((vector) => vector.length)).toEqual([256, 256]);
    expect(await vectors({})).toEqual(floats);
  });

  test('it lists models, embedding models and routes among them', async () => {
    const { openai } = await stack.caller();
    await stack.admin.put('/routes/quick', { models: [MODEL] });
    await eventually(async () => {
      const ids = (await openai.models.list()).data.map(({ id }) => id);
      expect(ids).toEqual(expect.arrayContaining(['quick', MODEL, 'openai/text-embedding-3-small']));
    });
    expect((await openai.models.retrieve(MODEL)).owned_by).toBe('openai');
    expect((await openai.chat.completions.create(chat('Hi', { model: 'quick' }))).model).toBe(MODEL);
  });

  test('tools, images, files, reasoning, cache markers and unknown fields reach the upstream as they were sent', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const content = [
      { type: 'text', text: 'Look', cache_control: { type: 'ephemeral' } },
      { type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } },
      { type: 'file', file: { filename: 'a.pdf', file_data: 'data:application/pdf;base64,AAAA' } },
    ];
    const sent = chat(content, {
      tools: [WEATHER_TOOL],
      reasoning: { effort: 'low' },
      novel: { a: [1, null] },
      user: 'end-user',
    });
    const text = JSON.stringify(sent).replace(/}$/, ',"seed":12345678901234567891}');
    expect((await caller.complete(text)).status).toBe(200);
    expect(calls[0].body).toEqual({ ...sent, seed: expect.any(Number), provider: { max_price: expect.any(Object) } });
    expect(calls[0].text).toContain('"seed":12345678901234567891');
    expect(calls[0].headers.authorization).toBe('Bearer upstream-key-for-tests');
  });

  test('chunks arrive while the upstream is still answering, and hanging up after three costs one charge', async () => {
    const caller = await stack.caller({ limitUsd: '1' });
    stack.simulator.faults.add({ kind: 'hang' });
    const { data, response } = await caller.openai.chat.completions.create({ ...chat(), stream: true }).withResponse();
    const chunks = [];
    for await (const chunk of data) if (chunks.push(chunk) === 3) break;
    const id = response.headers.get('x-sluice-job-id');
    await caller.reaches(id, 'cancelled');
    await stack.callsInFlight(0);
    await stack.ledgerMatchesBill();
    const job = await caller.job(id);
    expect(job.attempts).toMatchObject([{ unconfirmed: false, completion_tokens: 3 }]);
    expect(nanos(job.cost_usd)).toBeGreaterThan(0);
    expect((await caller.get('/budget')).data).toMatchObject([{ spent_usd: job.cost_usd, held_usd: '0.00' }]);
  });

  test('a caller who hangs up on a plain call cancels its job, which is still charged', async () => {
    const caller = await stack.caller();
    stack.simulator.faults.add({ kind: 'hang' });
    const controller = new AbortController();
    const call = caller.complete(chat(), { signal: controller.signal });
    await stack.callsInFlight(1);
    controller.abort();
    await expect(call).rejects.toThrow();
    await caller.reaches((await caller.get('/jobs')).first_id, 'cancelled');
    await stack.callsInFlight(0);
    await stack.ledgerMatchesBill();
  });

  test('a call that passes its deadline gets 504, and its job expires', async () => {
    const caller = await stack.caller();
    stack.simulator.holdAnswers();
    const answer = await caller.complete(chat(), { headers: { 'x-sluice-timeout-seconds': '0.5' } });
    expect([answer.status, answer.body.error.code, answer.headers.get('retry-after')]).toEqual([
      504,
      'deadline_exceeded',
      '5',
    ]);
    stack.simulator.resume();
    await stack.callsInFlight(0);
    await stack.ledgerMatchesBill();
    expect(await caller.job(answer.headers.get('x-sluice-job-id'))).toMatchObject({ status: 'expired', result: null });
  });

  test('an Idempotency-Key gets the same answer from one call, at once or later, on any gateway', async () => {
    const caller = await stack.caller();
    const other = caller.at(stack.gateways.at(-1).url);
    const calls = stack.watchCalls();
    const keyed = (key) => ({ headers: { 'idempotency-key': key } });
    const answers = await Promise.all([caller, other, caller].map((one) => one.complete(chat(), keyed('a'))));
    answers.push(await other.complete(chat(), keyed('a')));
    expect(answers.map(({ status, text }) => [status, text])).toEqual(Array(4).fill([200, answers[0].text]));
    expect((await caller.complete(chat('Other'), keyed('a'))).status).toBe(409);

    const streamed = async () => {
      const events = eventsOf((await caller.complete(chat('Hi', { stream: true }), keyed('b'))).text);
      return [events.pop(), events.map((event) => JSON.parse(event).choices[0].delta.content).join('')];
    };
    const first = await streamed();
    expect(first).toEqual(['[DONE]', expect.stringContaining('Hi')]);
    expect(await streamed()).toEqual(first);
    expect(calls).toHaveLength(2);
  });

  test('an answer too large for a notice arrives whole', async () => {
    stack.simulator.settings.outputTokens = 16_000;
    const { body } = await (await stack.caller()).complete(chat('Hi', { max_tokens: 16_000 }));
    expect(body.choices[0].message.content.split(' ')).toHaveLength(16_000);
  });

  test.each([
    ['broken JSON', '{"model":', 400, 'invalid_json', null],
    ['no body', '', 400, 'invalid_request', null],
    ['bytes that are not UTF-8', Buffer.from([0x22, 0xff, 0x22]), 400, 'invalid_json', null],
    ['deep nesting', '['.repeat(100_000), 400, 'json_too_deep', null],
    ['too large a body', chat('x'.repeat(2.1 * 2 ** 20)), 413, 'body_too_large', null],
    ['no messages', { model: MODEL }, 400, 'invalid_request', 'messages'],
    ['a negative cap', chat('Hi', { max_tokens: -1 }), 400, 'invalid_request', 'max_tokens'],
    ['too many choices', chat('Hi', { n: 1000 }), 400, 'invalid_request', 'n'],
    ['NUL in the model', chat('Hi', { model: 'a\u0000b' }), 400, 'invalid_request', 'model'],
    ['an unknown model', chat('Hi', { model: 'no/such' }), 404, 'model_not_found', 'model'],
    ['a router with no price', chat('Hi', { model: 'openrouter/auto' }), 400, 'model_not_priced', 'model'],
    [
      'a tool of unbounded cost',
      chat('Hi', { tools: [{ type: 'openrouter:fusion' }] }),
      400,
      'unbounded_cost',
      'tools',
    ],
  ])('%s is refused, and makes no job', async (_name, body, status, code, param) => {
    const caller = await stack.caller();
    const answer = await caller.complete(body);
    expect([answer.status, answer.body.error]).toEqual([
      status,
      { code, param, type: 'invalid_request_error', message: expect.any(String) },
    ]);
    expect((await caller.get('/jobs')).data).toEqual([]);
  });

  test('the ledger equals the bill, and no key or prompt is in the log or stored in the clear', async () => {
    const caller = await stack.caller();
    await caller.complete(chat('a-private-prompt'));
    await stack.ledgerMatchesBill();
    for (const secret of [caller.key, ADMIN_KEY, 'upstream-key-for-tests', 'a-private-prompt'])
      expect(stack.log).not.toContain(secret);
    expect(JSON.stringify(await stack.sql('SELECT * FROM api_keys'))).not.toContain(caller.key);
  });
});
