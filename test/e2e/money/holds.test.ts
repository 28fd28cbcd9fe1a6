import { afterAll, describe, expect, test } from '@jest/globals';
import { Simulator } from '@sluice/simulator';
import { batchLine, chat, MODEL, nanos, usd } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { describeNeeding } from '../../support/needs.js';
import { useStack } from '../../support/use-stack.js';

const OPUS = 'anthropic/claude-opus-5';
const uncapped = (rest = {}) => chat('Hi', { model: OPUS, max_tokens: undefined, ...rest });
const marker = { cache_control: { type: 'ephemeral' } };

describeNeeding(['redis'], 'Holds that are safe and small', () => {
  let own: Simulator;
  const stack = useStack('distributed', async () => {
    own = await Simulator.start();
    const models = { [MODEL]: { prompt: 3, completion: 15 } };
    return { config: JSON.stringify({ upstreams: { own: { base_url: own.baseUrl, models } } }) };
  });
  afterAll(() => own.stop());
  const explain = (caller, body) => caller.post('/explain', { body });
  const limitOf = async (caller, body) => (await explain(caller, body)).changes.provider.max_price.prompt;

  test("offers outlast the upstream's list, and without any the headroom or the caller's price applies", async () => {
    const caller = await stack.caller();
    expect(await limitOf(caller, chat())).toBe('0.15');
    stack.simulator.settings.listsOffers = false;
    await stack.sql("UPDATE model_offers SET fetched_at = now() - interval '1 day'");
    const gateway = await stack.addGateway();
    expect(await limitOf(caller.at(gateway.url), chat())).toBe('0.15');
    await gateway.stop('SIGTERM');

    const unseen = chat('Hi', { model: 'google/gemini-2.5-flash' });
    expect(await limitOf(caller, unseen)).toBe('0.375');
    expect(await limitOf(caller, { ...unseen, provider: { max_price: { prompt: 2 } } })).toBe('2');
  });

  test('when every provider has become dearer than the limit that is sent, the offers are read again', async () => {
    const body = chat('Hi', { model: 'openai/gpt-4o' });
    const offers = JSON.stringify([{ tag: 'simulator', pricing: { prompt: '0.000001', completion: '0.000001' } }]);
    await stack.sql("INSERT INTO model_offers VALUES ('openrouter', $1, $2, now() - interval '1 minute')", [
      body.model,
      offers,
    ]);
    const caller = await stack.caller();
    expect([(await caller.complete(body)).status, (await caller.complete(body)).status]).toEqual([404, 200]);
  });

  test("a conversation's past is measured, for its own user and model, until it is changed or erased", async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    const text = 'word '.repeat(20_000);
    const first = chat([{ type: 'text', text, ...marker }], { model: OPUS });
    const { usage, choices } = await caller.post('/chat/completions', first);
    const question = { role: 'user', content: [{ type: 'text', text: 'And then?', ...marker }] };
    const next = { ...first, messages: [{ role: 'user', content: text }, choices[0].message, question] };
    const explained = await explain(caller, next);
    expect(explained.measured_tokens).toBe(usage.prompt_tokens);
    expect(explained.hold_terms[0].tokens).toBeLessThan(usage.prompt_tokens + 2000);
    expect((await caller.run(next)).attempts).toMatchObject([{ hold_usd: explained.hold_usd, overrun: false }]);

    const measured = async (who, body) => (await explain(who, body)).measured_tokens;
    expect(await measured(other, next)).toBe(0);
    expect(await measured(caller, { ...next, model: 'anthropic/claude-sonnet-5' })).toBe(0);
    expect(await measured(caller, { ...next, tools: [{ type: 'function', function: { name: 'run' } }] })).toBe(0);
    expect(
      await measured(caller, { ...next, messages: next.messages.with(0, { role: 'user', content: `${text}!` }) }),
    ).toBe(0);

    await other.post('/chat/completions', first);
    await stack.admin.post(`/users/${caller.user}/erasure`);
    const owners = () => stack.sql('SELECT user_slug FROM measured_prompts');
    await eventually(async () => expect(await owners()).toEqual([{ user_slug: other.user }]));
    await stack.sql("UPDATE measured_prompts SET measured_at = now() - interval '25 hours'");
    await eventually(async () => expect(await owners()).toEqual([]));
  });

  test("near the limit, Sluice's own cap is lowered for a waiting caller, and no other", async () => {
    const caller = await stack.caller({ limitUsd: '0.20' });
    const calls = stack.watchCalls();
    const answer = await caller.complete(uncapped());
    const cap = Number(answer.headers.get('x-sluice-output-cap'));
    expect([answer.status, calls[0].body.max_tokens]).toEqual([200, cap]);
    expect(cap).toBeGreaterThan(7500);
    expect(Number((await caller.jobOf(answer)).attempts[0].hold_usd)).toBeLessThanOrEqual(0.2);

    expect((await caller.run(uncapped())).error.code).toBe('budget_exceeded');
    expect((await caller.complete(uncapped({ max_tokens: 16_000 }))).status).toBe(402);
    expect((await (await stack.caller({ limitUsd: '0.10' })).complete(uncapped())).status).toBe(402);
  });

  test('a 402 names the largest term, and a cap that then fits', async () => {
    const caller = await stack.caller({ limitUsd: '0.20' });
    const { message } = (await caller.complete(uncapped({ max_tokens: 32_000 }))).body.error;
    expect(message).toContain('The largest part is $0.80 for the output (up to 32,000 tokens).');
    const cap = Number(/fit with max_tokens of (\d+) or less/.exec(message)[1]);
    expect((await caller.complete(uncapped({ max_tokens: cap + 1 }))).status).toBe(402);
    expect((await caller.complete(uncapped({ max_tokens: cap }))).status).toBe(200);

    const long = await caller.complete(chat('x'.repeat(100_000), { model: OPUS }));
    expect(long.body.error.message).toMatch(/for the input \(up to 100,\d+ tokens\)\. A shorter prompt/);
  });

  test("after an overrun, the model's holds grow in every process", async () => {
    const caller = await stack.caller();
    const model = 'openai/gpt-4.1-nano';
    const picture = { type: 'image_url', image_url: { url: 'https://example.com/a.png' } };
    const termsOf = async (content) =>
      (await explain(caller, chat(content, { model }))).hold_terms.map(({ name }) => name);
    stack.simulator.settings.unlistedFeeUsd = 0.08;
    expect((await caller.run(chat([picture], { model }))).attempts[0].overrun).toBe(true);
    await eventually(async () => expect(await termsOf([picture])).toContain('overrun'));
    expect(await termsOf('Hi')).toEqual(['input', 'output']);
    expect((await caller.run(chat([picture], { model }))).attempts[0].overrun).toBe(false);

    // As if an admin had changed the model's allowance since.
    await stack.sql('UPDATE model_overruns SET allowance_nanos = 1');
    await eventually(async () => expect(await termsOf([picture])).not.toContain('overrun'));
  });

  test("a preset runs where no hard budget applies, is charged in full, and raises nobody's holds", async () => {
    const caller = await stack.caller();
    const body = chat('Hi', { preset: '@preset/support' });
    await stack.admin.put(`/budgets/user/${caller.user}/day`, { limit_usd: '0.01', enforcement: 'alert' });
    stack.simulator.settings.unlistedFeeUsd = 0.3;
    const calls = stack.watchCalls();
    const answer = await caller.complete(body);
    expect([answer.status, calls[0].body.provider]).toEqual([200, undefined]);
    expect(Number((await caller.jobOf(answer)).cost_usd)).toBeGreaterThan(0.3);
    expect(await stack.sql('SELECT FROM model_overruns WHERE model = $1', [MODEL])).toEqual([]);

    await stack.admin.put(`/departments/${caller.department}`, { allowed_models: [MODEL] });
    await eventually(async () => expect((await caller.complete(body)).body.error?.code).toBe('model_not_allowed'));
  });

  test("a preset is stopped by a budget set since its acceptance, and by its batch's cap", async () => {
    const caller = await stack.caller();
    const body = chat('Hi', { preset: '@preset/support' });
    const calls = stack.watchCalls();
    const batch = await caller.batchEnded(await caller.startBatch(batchLine(0, body), { max_cost_usd: '5' }));
    expect(JSON.stringify(batch.errors ?? (await caller.linesOf(batch.error_file_id)))).toContain('unbounded_cost');

    await stack.stopWorkers();
    const id = await caller.submit(body);
    await stack.admin.put(`/budgets/user/${caller.user}/day`, { limit_usd: '5' });
    await stack.addWorker();
    expect([(await caller.finished(id)).error?.code, calls]).toEqual(['unbounded_cost', []]);
    expect((await caller.send('POST', '/jobs', { body })).status).toBe(400);
  });

  test("another server's fields cannot ask for more than was held", async () => {
    const received = [];
    own.onCall = ({ text }) => received.push(JSON.parse(text));
    const fields = {
      model: `own/${MODEL}`,
      max_tokens: 9,
      n_predict: 1900,
      max_new_tokens: -1,
      min_tokens: 2,
      n_cmpl: 8,
    };
    await (await stack.caller()).post('/chat/completions', chat('Hi', fields));
    expect(received).toMatchObject([{ max_tokens: 9, n_predict: 9, max_new_tokens: 9, min_tokens: 2, n_cmpl: 1 }]);
  });

  /** Hangs up after the first word, and gives the job once it has been charged. */
  async function stopStream(caller, body) {
    const controller = new AbortController();
    const answer = await caller.fetch(
      'POST',
      '/chat/completions',
      { ...body, stream: true },
      { signal: controller.signal },
    );
    await answer.body.getReader().read();
    controller.abort();
    return eventually(async () => {
      const job = await caller.job(answer.headers.get('x-sluice-job-id'));
      expect(job.attempts[0].unconfirmed).toBe(true);
      return job;
    });
  }

  test('a charge that awaits its look-up is still a hold: a job waits for it, and no alert is sent', async () => {
    const body = chat('Hi', { max_tokens: undefined });
    const holdNanos = nanos((await explain(await stack.caller(), body)).hold_usd);
    const caller = await stack.caller({ limitUsd: usd(Math.round(3.3 * holdNanos)) });
    stack.simulator.settings.generationDelayMs = 3_600_000;
    stack.simulator.faults.add({ kind: 'hang', times: 3 });
    await Promise.all(times(3, () => stopStream(caller, body)));
    const [budget] = (await caller.get('/budget')).data;
    expect([budget.spent_usd, nanos(budget.held_usd) >= 3 * holdNanos]).toEqual(['0.00', true]);

    const id = await caller.submit(body);
    await caller.reaches(id, 'waiting_for_budget');
    stack.simulator.settings.generationDelayMs = 0;
    expect((await caller.finished(id)).status).toBe('succeeded');
    await eventually(async () => expect((await caller.get('/budget')).data[0].held_usd).toBe('0.00'));
    expect(await stack.sql('SELECT FROM budget_alerts WHERE budget_id LIKE $1', [`%/${caller.department}/%`])).toEqual(
      [],
    );
  });

  test('a stopped stream that cannot be looked up is charged for its input, its output and a margin', async () => {
    own.faults.add({ kind: 'hang' });
    const job = await stopStream(await stack.caller(), chat('Hi', { model: `own/${MODEL}`, max_tokens: undefined }));
    expect(Number(job.attempts[0].hold_usd)).toBeGreaterThan(0.3);
    expect(Number(job.cost_usd)).toBeGreaterThan(1000 * 15e-6);
    expect(Number(job.cost_usd)).toBeLessThan(0.03);
  });

  test('a call that fails after it may have searched is charged only its fees, until its look-up', async () => {
    stack.simulator.settings.generationDelayMs = 3_600_000;
    stack.simulator.faults.add({ kind: 'error_in_200', status: 400 });
    const job = await (await stack.caller()).run(uncapped({ tools: [{ type: 'openrouter:web_search' }] }));
    expect(job.attempts).toMatchObject([{ unconfirmed: true, cost_usd: '0.045' }]);
  });
});

describe('In one process', () => {
  const stack = useStack('embedded');

  test("a conversation's later calls are held at its providers' prices, as its first is", async () => {
    const caller = await stack.caller();
    const messages = [{ role: 'user', content: 'word '.repeat(6000) }];
    for (const turn of [1, 2]) {
      const body = chat('', { messages });
      const { hold_usd: explained } = await caller.post('/explain', { body });
      const answer = await caller.complete(body);
      expect([turn, (await caller.jobOf(answer)).attempts[0].hold_usd]).toEqual([turn, explained]);
      messages.push(answer.body.choices[0].message, { role: 'user', content: 'Go on.' });
    }
  });
});
