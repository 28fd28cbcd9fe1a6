import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { chat } from '../../support/client.js';
import { OWN_MODEL, OwnServer } from '../../support/servers/own-server.js';
import { useStack } from '../../support/use-stack.js';

const HAIKU = { id: 'anthropic/claude-haiku-4.5', alias: 'claude-haiku-4-5-20251001' };
const SONNET = { id: 'anthropic/claude-sonnet-4.5', alias: 'anthropic/claude-sonnet-4-5' };

describe("A model's alias", () => {
  const stack = useStack('embedded');
  let caller;
  beforeAll(async () => (caller = await stack.caller()));
  const chainOf = async (model, rest = {}) =>
    (await caller.post('/explain', { body: chat('Hi', { model, ...rest }) })).chain;

  test('works in a call, a fallback, a route, a rate limit and the list of models', async () => {
    expect((await caller.complete(chat('Hi', { model: HAIKU.alias }))).status).toBe(200);
    expect(await chainOf(HAIKU.alias, { models: [SONNET.alias] })).toEqual([HAIKU.id, SONNET.id]);
    await stack.admin.put('/routes/claude', { models: [SONNET.alias, HAIKU.alias] });
    expect(await chainOf('claude')).toEqual([SONNET.id, HAIKU.id]);
    const limit = await stack.admin.put(`/rate-limits/model/${HAIKU.alias}`, { max_concurrent: 100 });
    expect(limit.subject).toBe(HAIKU.id);
    expect(await caller.get(`/models/${HAIKU.alias}`)).toMatchObject({ id: HAIKU.id, type: 'model' });
  });

  test('is bound by an allow-list, whichever name that uses', async () => {
    for (const entry of [HAIKU.id, HAIKU.alias]) {
      const bound = await stack.caller();
      await stack.admin.ok('PATCH', `/keys/${bound.keyId}`, { allowed_models: [entry] });
      const statusOf = async (model) => (await bound.complete(chat('Hi', { model }))).status;
      expect(await Promise.all([HAIKU.id, HAIKU.alias, SONNET.alias].map(statusOf))).toEqual([200, 200, 403]);
    }
  });

  test("gives way to a route of its name, or of its model's name", async () => {
    await stack.admin.put('/routes/claude-haiku-4-5', { models: ['openai/gpt-4o-mini'] });
    await stack.admin.put(`/routes/${encodeURIComponent(SONNET.id)}`, { models: ['openai/gpt-4o'] });
    expect([await chainOf('claude-haiku-4-5'), await chainOf(SONNET.alias)]).toEqual([
      ['openai/gpt-4o-mini'],
      ['openai/gpt-4o'],
    ]);
  });

  test('with :batch is refused, and the refusal says what to use', async () => {
    const { status, body } = await caller.complete(chat('Hi', { model: 'openai/gpt-4o-mini:batch' }));
    expect([status, body.error.code]).toEqual([400, 'model_batch_only']);
    expect(body.error.message).toContain('Use "openai/gpt-4o-mini".');
  });
});

describe('With other upstreams and no OpenRouter key', () => {
  const own = new OwnServer();
  const stack = useStack('embedded', async () => ({
    config: (await own.start()).config(),
    env: { OPENROUTER_API_KEY: '', OPENROUTER_BASE_URL: '' },
  }));
  afterAll(() => own.stop());

  test('nothing is simulated, and only their models are offered', async () => {
    const caller = await stack.caller();
    const answer = await caller.complete(chat('Hi', { model: OWN_MODEL }));
    expect([answer.status, answer.headers.get('x-sluice-simulated')]).toEqual([200, null]);
    expect((await caller.get('/models')).data.map(({ id }) => id)).toEqual([OWN_MODEL]);
    expect((await stack.admin.get('/upstreams')).data.map(({ id }) => id)).toEqual(['own']);
    expect(stack.log).toContain(`"model":"${OWN_MODEL}"`);
    const refusals = await Promise.all(
      ['general', 'openai/gpt-4o-mini'].map((model) => caller.complete(chat('Hi', { model }))),
    );
    expect(refusals.map(({ status }) => status)).toEqual([404, 404]);
  });
});
