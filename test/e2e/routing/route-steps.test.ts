import { afterEach, beforeAll, describe, expect, test } from '@jest/globals';
import { chat, MODEL, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

const [SECOND, THIRD] = ['openai/gpt-4.1-mini', 'openai/gpt-4.1-nano'];
const SCHEMA = { type: 'object', properties: { age: { type: 'integer' } }, required: ['age'] };

describeNeeding(['redis'], "A route's steps", () => {
  const stack = useStack('distributed', { env: { SLUICE_LEASE_SECONDS: '3' } });
  const say = (...texts) => stack.simulator.faults.add(...texts.map((text) => ({ kind: 'say' as const, text })));
  const brief = ({ attempts }) => attempts.map(({ kind, model, error }) => [kind, model, error?.code]);
  afterEach(() => stack.ledgerMatchesBill());

  describe('validated output', () => {
    const json = (schema: unknown = SCHEMA, rest = {}) =>
      chat('Age?', {
        model: 'valid',
        response_format: { type: 'json_schema', json_schema: { name: 'a', schema } },
        ...rest,
      });
    const textOf = (job) => job.result.choices[0].message.content;
    beforeAll(() => stack.admin.put('/routes/valid', { models: [MODEL, SECOND, THIRD], validate_output: true }));

    test.each([
      '```json\n{"age": 4}\n```',
      'Here it is:\n```\n{age: 4,}\n```\nEnjoy!',
      "{'age': 4",
      'Here you are: {"age": 4}',
      '{"age": 4 // years\n}',
    ])('%j is repaired, and the raw text is kept', async (text) => {
      say(text);
      const job = await (await stack.caller()).run(json());
      expect([JSON.parse(textOf(job)), job.raw_outputs, job.attempts.length]).toEqual([
        { age: 4 },
        [{ attempt: 1, text }],
        1,
      ]);
    });

    test('an answer that does not fit is charged, and the next model is asked, to the end of the chain', async () => {
      const caller = await stack.caller();
      say('{"age": "four"}');
      const job = await caller.run(json());
      expect(brief(job)).toEqual([
        ['primary', MODEL, 'invalid_output'],
        ['primary', SECOND, undefined],
      ]);
      expect([job.attempts[0].error.message, nanos(job.attempts[0].cost_usd) > 0]).toEqual([
        expect.stringContaining('/age must be integer'),
        true,
      ]);

      say('Sorry, no.', 'Four', '4');
      const answer = await caller.complete(chat('Age?', { model: 'valid', response_format: { type: 'json_object' } }));
      expect([answer.status, answer.body.error.code]).toEqual([502, 'invalid_output']);
      expect((await caller.jobOf(answer)).raw_outputs.map(({ text }) => text)).toEqual(['Sorry, no.', 'Four', '4']);
    });

    test.each([
      ['chat/completions', json(SCHEMA, { max_tokens: 3 })],
      [
        'responses',
        {
          model: 'valid',
          input: 'Age?',
          max_output_tokens: 3,
          text: { format: { type: 'json_schema', name: 'a', schema: SCHEMA } },
        },
      ],
      [
        'messages',
        chat('Age?', {
          model: 'valid',
          max_tokens: 3,
          output_config: { format: { type: 'json_schema', schema: SCHEMA } },
        }),
      ],
    ])('at /v1/%s, an answer that was cut off is never repaired, but a whole one is', async (path, body) => {
      const caller = await stack.caller();
      // Its first twelve characters would make a valid answer if their bracket were closed.
      say(...times(3, () => '{"age": 1234567}'), '{age: 1}');
      expect((await caller.send('POST', `/${path}`, body)).body.error.code).toBe('output_cut_off');
      expect((await caller.send('POST', `/${path}`, body)).text).toContain('{\\"age\\": 1}');
    });

    test('a stream shows only the answer that passed', async () => {
      say('{"name": "x"}', '```json\n{"age": 4}\n```');
      const final = await (await stack.caller()).openai.chat.completions.stream(json()).finalChatCompletion();
      expect([final.model, final.choices[0].message.content]).toEqual([SECOND, '{"age": 4}']);
    });

    test('it leaves alone other routes, requests for text, and tool calls', async () => {
      const caller = await stack.caller();
      say('{age', '{age');
      expect([
        textOf(await caller.run(json(SCHEMA, { model: MODEL }))),
        textOf(await caller.run(chat('Hi', { model: 'valid' }))),
      ]).toEqual(['{age', '{age']);
      expect(
        (await caller.run(json(SCHEMA, { tools: [{ type: 'function', function: { name: 'f' } }] }))).attempts,
      ).toMatchObject([{ error: null }]);
    });

    test.each([[{ type: 'nonsense' }], [{ $ref: 'https://example.invalid/schema' }], [{ pattern: '(' }], ['text']])(
      'the schema %j is refused before any call',
      async (schema) => {
        expect(await (await stack.caller()).run(json(schema))).toMatchObject({
          error: { status: 400, code: 'invalid_schema' },
          attempts: [],
        });
      },
    );

    test('an $async schema is enforced like any other', async () => {
      say('{}');
      expect((await (await stack.caller()).run(json({ ...SCHEMA, $async: true }))).attempts).toHaveLength(2);
    });

    test('a schema that would never finish is ended, and the worker goes on meanwhile', async () => {
      const [caller, other] = [await stack.caller(), await stack.caller()];
      const endless = json({ type: 'string', pattern: '^(a+)+$' });
      const { billedCalls } = stack.simulator.bill;
      say(`"${'a'.repeat(60)}!"`);
      const id = await caller.submit(endless);
      await eventually(() => expect(stack.simulator.bill.billedCalls).toBe(billedCalls + 1));
      expect([(await other.complete()).status, (await other.complete(json())).status]).toEqual([200, 200]);
      expect(await caller.finished(id)).toMatchObject({
        status: 'failed',
        error: { code: 'invalid_schema' },
        attempts: [{ unconfirmed: false }],
      });
      expect(await caller.run(endless)).toMatchObject({ error: { code: 'invalid_schema' }, attempts: [] });
    });
  });

  describe('hedging', () => {
    const hedged = (rest = {}) => chat('Hi', { model: 'hedged', ...rest });
    const to = (model) => `"model":"${model}"`;
    beforeAll(async () => {
      await stack.admin.put('/routes/hedged', { models: [MODEL, SECOND], hedge_after_ms: 20 });
      await stack.admin.put('/routes/patient', { models: [MODEL, SECOND], hedge_after_ms: 60_000 });
    });

    test('a prompt answer has no hedge', async () => {
      expect((await (await stack.caller()).run(hedged({ model: 'patient' }))).attempts).toHaveLength(1);
    });

    test('the next model answers for one that hangs, which is cancelled and charged', async () => {
      const caller = await stack.caller();
      stack.simulator.faults.add({ kind: 'hang', match: to(MODEL) });
      const answer = await caller.complete(hedged());
      expect(answer.body.model).toBe(SECOND);
      await stack.ledgerMatchesBill();
      const job = await caller.jobOf(answer);
      expect(brief(job)).toEqual([
        ['primary', MODEL, 'outrun'],
        ['hedge', SECOND, undefined],
      ]);
      expect(job.attempts.map((attempt) => nanos(attempt.cost_usd) > 0)).toEqual([true, true]);
    });

    test("a stream carries only the winner's chunks", async () => {
      const caller = await stack.caller();
      stack.simulator.holdAnswers();
      const reading = Array.fromAsync(caller.openai.chat.completions.stream(hedged()));
      await stack.callsInFlight(2);
      stack.simulator.settings.chunkDelayMs = 5;
      stack.simulator.resume();
      const chunks = await reading;
      expect(new Set(chunks.map(({ id }) => id)).size).toBe(1);
      expect(chunks.map(({ choices }) => choices[0].delta.content).join('')).toBe(
        "This is a simulated answer from Sluice's simulator. You said: Hi",
      );
    });

    test.each([
      [MODEL, SECOND],
      [SECOND, MODEL],
    ])('when %s fails, %s still answers', async (failing, winner) => {
      const caller = await stack.caller();
      for (const model of [failing, winner]) stack.simulator.holdAnswers(to(model));
      stack.simulator.faults.add({ kind: 'error_in_200', match: to(failing) });
      const id = await caller.submit(hedged());
      await stack.callsInFlight(2);
      // The failure must come first, or its call would be cancelled as outrun.
      stack.simulator.resume(to(failing));
      await stack.callsInFlight(1);
      stack.simulator.resume();
      const job = await caller.finished(id);
      expect([job.result.model, job.attempts.length]).toEqual([winner, 2]);
    });

    test('when the worker dies with both in flight, both are charged and the job runs again', async () => {
      const caller = await stack.caller();
      stack.simulator.holdAnswers();
      const id = await caller.submit(hedged());
      await stack.callsInFlight(2);
      await eventually(async () =>
        expect(
          await stack.sql('SELECT FROM all_attempts WHERE job_id = $1 AND generation_id IS NOT NULL', [id]),
        ).toHaveLength(2),
      );
      await stack.stopWorkers('SIGKILL');
      stack.simulator.resume();
      await stack.addWorker();
      const job = await caller.finished(id);
      expect([job.status, ...brief(job).slice(0, 2), job.attempts[2].number]).toEqual([
        'succeeded',
        ['primary', MODEL, 'worker_lost'],
        ['hedge', SECOND, 'worker_lost'],
        3,
      ]);
    });

    test.each(['budget', 'rate limit'])('there is no hedge without room in the %s', async (limit) => {
      const caller = await stack.caller();
      const { hold_usd: holdUsd } = await caller.post('/explain', { body: hedged() });
      await (limit === 'budget'
        ? stack.admin.put(`/budgets/user/${caller.user}/day`, { limit_usd: holdUsd })
        : stack.admin.put(`/rate-limits/user/${caller.user}`, { max_concurrent: 1 }));
      stack.simulator.settings.latencyMs = 400;
      expect(brief(await caller.run(hedged()))).toEqual([['primary', MODEL, undefined]]);
    });
  });

  describe('experiments', () => {
    test('a split follows its weights, keeps each user on one model, and moves few when a weight changes', async () => {
      const caller = await stack.caller();
      const assign = async (weight) => {
        await stack.admin.put('/routes/split', {
          models: [THIRD],
          split: [
            { model: MODEL, weight: 3 },
            { model: SECOND, weight },
          ],
        });
        return Promise.all(
          times(
            200,
            async (user) =>
              (await caller.post('/explain', { body: chat('Hi', { model: 'split', user: `${user}` }) })).model,
          ),
        );
      };
      const [more, fewer] = [await assign(3), await assign(1)];
      expect(Math.abs(fewer.filter((model) => model === SECOND).length - 50)).toBeLessThan(25);
      expect(fewer.filter((model, user) => model === SECOND && more[user] !== SECOND)).toEqual([]);
      const user = `${fewer.indexOf(SECOND)}`;
      for (const content of ['a', 'b', 'c'])
        expect((await caller.complete(chat(content, { model: 'split', user }))).body.model).toBe(SECOND);
    });

    test('a shadow is charged to its budget, listed for admins, never shown to the caller, and stops at the limit', async () => {
      const [caller, lab] = [await stack.caller({ limitUsd: '1' }), await stack.caller()];
      const budget = `department/${lab.department}/month`;
      const route = { models: [MODEL], shadow: { model: SECOND, budget } };
      expect((await stack.admin.send('PUT', '/routes/shadowed', route)).body.error.code).toBe('budget_not_found');
      await stack.admin.put(`/budgets/${budget}`, { limit_usd: '1' });
      await stack.admin.put('/routes/shadowed', route);

      const answer = await caller.complete(chat('Hi', { model: 'shadowed', stream: true }));
      const id = answer.headers.get('x-sluice-job-id');
      const { attempts } = await eventually(async () => {
        const job = await stack.admin.get(`/jobs/${id}`);
        expect(job.attempts).toMatchObject([
          { kind: 'primary' },
          { kind: 'shadow', model: SECOND, finished_at: expect.any(String) },
        ]);
        return job;
      });
      const own = await caller.job(id);
      expect(answer.text + JSON.stringify([own, await caller.get('/jobs')])).not.toContain(SECOND);
      expect([own.cost_usd, (await caller.get('/budget')).data[0].spent_usd]).toEqual([
        attempts[0].cost_usd,
        attempts[0].cost_usd,
      ]);
      expect((await stack.admin.get(`/budgets/${budget}`)).spent_usd).toBe(attempts[1].cost_usd);
      expect(JSON.parse((await stack.admin.get(`/jobs/${id}/content`)).raw_outputs[0].text).model).toBe(SECOND);

      await stack.admin.put(`/budgets/${budget}`, { limit_usd: attempts[1].cost_usd });
      const calls = stack.watchCalls();
      expect((await caller.run(chat('Hi', { model: 'shadowed' }))).status).toBe('succeeded');
      // A worker that stops waits for its shadows.
      await stack.stopWorkers();
      expect(calls).toHaveLength(1);
      expect((await stack.command(['ledger', 'verify'])).status).toBe(0);
    });
  });
});
