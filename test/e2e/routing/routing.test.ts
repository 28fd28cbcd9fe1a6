import { Simulator } from '@sluice/simulator';
import { afterAll, expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { chat, MODEL, nanos, usd } from '../../support/client.js';
import { eventually } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

const [DEAR, CHEAP, FLASH, HAIKU] = [
  'openai/gpt-4o',
  'openai/gpt-4.1-nano',
  'google/gemini-2.5-flash',
  'anthropic/claude-haiku-4.5',
];
const LOCAL = `local/${CHEAP}`;

describeNeeding(['redis'], 'Routing', () => {
  let local: Simulator;
  const configWith = (model) => `
upstreams:
  local: { base_url: "${local.baseUrl}", api_key_env: LOCAL_KEY, max_tokens_field: max_completion_tokens, models: { ${CHEAP}: { prompt: 0.1, completion: 0.4 } } }
routes:
  declared: { models: [${model}] }`;
  const stack = useStack('distributed', async () => {
    local = await Simulator.start();
    return { config: configWith(DEAR), env: { LOCAL_KEY: 'local-key', SLUICE_PRICE_REFRESH_SECONDS: '1' } };
  });
  afterAll(() => local.stop());
  const on = (model, rest = {}) => chat('Hi', { model, ...rest });
  const explain = (caller, body) => caller.post('/explain', { body });

  test('/v1/complete works on each route that is shipped', async () => {
    const caller = await stack.caller();
    for (const task of [undefined, 'general', 'classification', 'code', 'analysis', 'budget']) {
      const { models, source } = await stack.admin.get(`/routes/${task ?? 'general'}`);
      const answer = await caller.post('/complete', { prompt: 'Hi', task_type: task, max_tokens: 50 });
      expect([source, answer]).toEqual([
        'default',
        { content: expect.stringContaining('Hi'), model: models[0], tokens: 19, cached: false },
      ]);
    }
    expect((await caller.send('POST', '/complete', { prompt: 'Hi', task_type: 'poetry' })).status).toBe(404);
  });

  test('a change through the API or in the file reaches the workers with no restart', async () => {
    const caller = await stack.caller();
    const modelFor = async (route) => (await caller.complete(on(route))).body.model;
    for (const model of [DEAR, CHEAP]) {
      await stack.admin.put('/routes/edited', { models: [model] });
      await eventually(async () => expect(await modelFor('edited')).toBe(model));
    }
    expect(await modelFor('declared')).toBe(DEAR);
    writeFileSync(stack.env.SLUICE_CONFIG, configWith(FLASH));
    await eventually(async () => expect(await modelFor('declared')).toBe(FLASH));
    expect((await stack.admin.send('PUT', '/routes/declared', { models: [CHEAP] })).body.error.code).toBe(
      'route_in_config',
    );
  });

  test('defaults fill in, caps hold, and provider preferences can be narrowed but not loosened', async () => {
    const provider = {
      only: ['a', 'b'],
      ignore: ['c'],
      order: ['a'],
      sort: 'price',
      zdr: true,
      data_collection: 'deny',
    };
    await stack.admin.put('/routes/strict', {
      models: [MODEL],
      defaults: { top_p: 0.5, seed: 1, max_tokens: 300 },
      caps: { max_tokens: 500, temperature: 1 },
      provider,
    });
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    await caller.complete(on('strict', { max_tokens: undefined }));
    const loose = {
      only: ['b', 'z'],
      ignore: ['d'],
      order: ['z'],
      sort: 'latency',
      zdr: false,
      data_collection: 'allow',
    };
    await caller.complete(
      on('strict', { max_tokens: undefined, max_completion_tokens: 9000, temperature: '2', seed: 7, provider: loose }),
    );
    expect(calls.map(({ body }) => body)).toMatchObject([
      { model: MODEL, max_tokens: 300, top_p: 0.5, seed: 1, provider },
      {
        max_completion_tokens: 500,
        temperature: 1,
        seed: 7,
        provider: { ...provider, only: ['b'], ignore: ['c', 'd'] },
      },
    ]);
    for (const rest of [{ provider: { only: ['z'] } }, { models: [LOCAL] }]) {
      expect((await caller.complete(on('strict', rest))).body.error.code).toBe('provider_not_allowed');
    }
  });

  test('the first rule that matches chooses the model, and explain shows it without a call', async () => {
    const [caller, special, colleague] = [await stack.caller(), await stack.caller(), await stack.caller()];
    const rules = [
      { name: 'user', when: { users: [special.user] } },
      { name: 'department', when: { departments: [colleague.department], max_turns: 1 } },
      { name: 'tools', when: { has_tools: true } },
      { name: 'images', when: { has_images: true } },
      { name: 'long', when: { min_input_tokens: 1000 } },
      { when: { min_turns: 3 } },
    ];
    await stack.admin.put('/routes/ruled', {
      models: [MODEL],
      rules: rules.map((rule) => ({ ...rule, models: [FLASH] })),
    });
    const calls = stack.watchCalls();
    const tools = [{ type: 'function', function: { name: 'f' } }];
    const cases = [
      [caller, on('ruled'), null],
      [special, on('ruled', { tools }), 'user'],
      [colleague, on('ruled'), 'department'],
      [caller, on('ruled', { tools }), 'tools'],
      [
        caller,
        chat([{ type: 'image_url', image_url: { url: `data:image/png;base64,${'A'.repeat(9000)}` } }], {
          model: 'ruled',
        }),
        'images',
      ],
      [caller, chat('x'.repeat(4000), { model: 'ruled' }), 'long'],
      [colleague, on('ruled', { messages: Array(3).fill({ role: 'user', content: 'Hi' }) }), '6'],
    ];
    for (const [who, body, rule] of cases)
      expect(await explain(who, body)).toMatchObject({ rule, model: rule ? FLASH : MODEL });
    const explained = await stack.admin.post('/routes/explain', { user: special.user, body: on('ruled') });
    expect(calls).toEqual([]);
    expect((await special.run(on('ruled'))).attempts).toMatchObject([
      { model: explained.model, hold_usd: explained.hold_usd },
    ]);
  });

  test('a rule steps down to a cheaper model at 80% of a budget', async () => {
    await stack.admin.put('/routes/thrifty', {
      models: [DEAR],
      rules: [{ when: { min_budget_percent: 80 }, models: [CHEAP] }],
    });
    stack.simulator.settings.outputTokens = 2000;
    const caller = await stack.caller();
    const first = await caller.run(on('thrifty', { max_tokens: 2000 }));
    await stack.admin.put(`/budgets/user/${caller.user}/month`, {
      limit_usd: usd(Math.floor(nanos(first.cost_usd) / 0.8)),
    });
    expect([first.result.model, (await caller.run(on('thrifty'))).result.model]).toEqual([DEAR, CHEAP]);
    expect((await explain(caller, on(DEAR, { max_tokens: 2000 }))).over_budget).toContain('monthly budget');
  });

  test("allow-lists bind models, routes and the caller's own fallbacks", async () => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/mixed', { models: [FLASH, DEAR, CHEAP] });
    await stack.admin.put(`/departments/${caller.department}`, { allowed_models: ['openai/*', 'code'] });
    await stack.admin.ok('PATCH', `/keys/${caller.keyId}`, { allowed_models: [CHEAP, FLASH, 'code'] });
    const statusOf = async (body) => (await caller.complete(body)).status;
    expect(await Promise.all([on(CHEAP), on('code')].map(statusOf))).toEqual([200, 200]);
    const advisor = { type: 'openrouter:advisor', parameters: { model: DEAR } };
    const refused = [
      on(FLASH),
      on(DEAR),
      on(`${CHEAP}:online`),
      on('budget'),
      on(CHEAP, { models: [DEAR] }),
      on('code', { models: [HAIKU] }),
      on(CHEAP, { tools: [advisor] }),
    ];
    expect(await Promise.all(refused.map(statusOf))).toEqual(refused.map(() => 403));
    expect((await explain(caller, on('mixed'))).chain).toEqual([CHEAP]);
    expect(
      (await caller.get('/models')).data.filter(({ owned_by: owner }) => owner !== 'sluice').map(({ id }) => id),
    ).toEqual([CHEAP]);
  });

  test.each([
    ['the web plugin', { plugins: [{ id: 'web' }] }, 'plugins'],
    ['a search tool', { tools: [{ type: 'openrouter:web_search' }] }, 'tools'],
    ["a provider's own search tool", { tools: [{ type: 'web_search_preview' }] }, 'tools'],
    ['web_search_options', { web_search_options: {} }, 'web_search_options'],
  ])('an allow-list takes %s for :online, also through a route', async (_name, search, param) => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/plain', { models: [CHEAP] });
    const answersWith = async (allowed) => {
      await stack.admin.put(`/departments/${caller.department}`, { allowed_models: allowed });
      return Promise.all([CHEAP, 'plain'].map((model) => caller.send('POST', '/explain', { body: on(model, search) })));
    };
    const error = { code: 'model_not_allowed', param, message: expect.stringContaining(`${CHEAP}:online`) };
    expect(await answersWith([CHEAP, 'plain'])).toMatchObject([{ body: { error } }, { body: { error } }]);
    expect(await answersWith([`${CHEAP}:online`])).toMatchObject([{ status: 200 }, { status: 200 }]);
  });

  test("an allow-list binds a plugin's own models, and ignores a plugin that is off", async () => {
    const caller = await stack.caller();
    await stack.admin.put(`/departments/${caller.department}`, { allowed_models: [CHEAP] });
    const fusion = await caller.complete(on(CHEAP, { plugins: [{ id: 'fusion', analysis_models: [CHEAP, DEAR] }] }));
    expect(fusion.body.error).toMatchObject({ code: 'model_not_allowed', message: expect.stringContaining(DEAR) });
    expect((await caller.complete(on(CHEAP, { plugins: [{ id: 'web', enabled: false }] }))).status).toBe(200);
  });

  test('a retired model is flagged and skipped', async () => {
    await stack.admin.put('/routes/ageing', { models: [HAIKU, MODEL] });
    stack.simulator.settings.retiredModels = [HAIKU];
    await eventually(async () => expect((await stack.admin.get('/routes/ageing')).retired_models).toEqual([HAIKU]));
    expect((await explain(await stack.caller(), on('ageing'))).chain).toEqual([MODEL]);
    stack.simulator.settings.retiredModels = [];
    await eventually(async () => expect((await stack.admin.get('/routes/ageing')).retired_models).toEqual([]));
  });

  test('one call names three models, and the rest of the chain, another upstream included, takes further attempts', async () => {
    await stack.admin.put('/routes/long', { models: [DEAR, FLASH, CHEAP, MODEL, LOCAL] });
    const calls = stack.watchCalls();
    local.onCall = (call) => calls.push({ ...call, body: JSON.parse(call.text) });
    stack.simulator.faults.add({ kind: 'status', status: 500 }, { kind: 'status', status: 404 });
    const caller = await stack.caller();
    const { status, headers } = await caller.complete(on('long', { stream: true }));

    expect(calls.map(({ body }) => body.models ?? body.model)).toEqual([[DEAR, FLASH, CHEAP], MODEL, CHEAP]);
    const { messages } = chat('Hi');
    expect(calls[2].body).toEqual({
      model: CHEAP,
      messages,
      max_completion_tokens: 100,
      stream: true,
      stream_options: { include_usage: true },
    });
    expect([status, calls[2].headers.authorization]).toEqual([200, 'Bearer local-key']);
    const job = await caller.job(headers.get('x-sluice-job-id'));
    expect([job.attempts[2].model, job.attempts[2].upstream, nanos(job.cost_usd)]).toEqual([
      LOCAL,
      'local',
      local.bill.totalNanos,
    ]);
  });

  test('upstream keys differ by department, can be rotated, and are stored encrypted', async () => {
    const [own, other] = [await stack.caller(), await stack.caller()];
    const calls = stack.watchCalls();
    const uses = (caller, key) =>
      eventually(async () =>
        expect((await caller.complete()) && calls.at(-1).headers.authorization).toBe(`Bearer ${key}`),
      );
    for (const key of ['department-key-1', 'department-key-2']) {
      await stack.admin.put(`/upstreams/openrouter/keys/${own.department}`, { key });
      await uses(own, key);
    }
    await uses(other, 'upstream-key-for-tests');
    await stack.admin.put('/upstreams/openrouter/key', { key: 'rotated-key' });
    await uses(other, 'rotated-key');
    expect(
      JSON.stringify([await stack.admin.get('/upstreams'), await stack.sql('SELECT * FROM upstream_keys')]),
    ).not.toMatch(/department-key|rotated-key/);
  });
});
