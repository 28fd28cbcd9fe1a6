import { afterAll, describe, expect, test } from '@jest/globals';
import { CannedUpstream } from '../../support/servers/canned-upstream.js';
import { chat, MODEL } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

describe('What a call is charged', () => {
  const upstream = new CannedUpstream([{ id: MODEL, pricing: { prompt: '0.000001', completion: '0.00002' } }]);
  const stack = useStack('embedded', async () => ({ upstreamUrl: await upstream.start() }));
  afterAll(() => upstream.stop());

  async function runWith(usage, choice = {}, limitUsd = '10') {
    const body = {
      choices: [{ message: { role: 'assistant', content: 'Hi' }, finish_reason: 'stop', ...choice }],
      usage,
    };
    upstream.answer = { status: 200, contentType: 'application/json', body: JSON.stringify(body) };
    const caller = await stack.caller({ limitUsd });
    const job = await caller.run();
    expect((await caller.get('/budget')).data).toMatchObject([{ spent_usd: job.cost_usd, held_usd: '0.00' }]);
    return { caller, job };
  }

  test.each([
    [{ cost: 0, is_byok: true, cost_details: { upstream_inference_cost: 0.002 } }, '0.002'],
    [{ cost: 0.002, is_byok: false, cost_details: { upstream_inference_cost: 0.002 } }, '0.002'],
    [{ cost: 0.0001, is_byok: true, cost_details: { upstream_inference_cost: 0.002 } }, '0.0021'],
    [{ cost: 1.5e-7 }, '0.00000015'],
    [{ cost: null, prompt_tokens: 10, completion_tokens: 5 }, '0.00011'],
  ])('usage %j costs $%s', async (usage, costUsd) => {
    expect((await runWith(usage)).job).toMatchObject({ status: 'succeeded', cost_usd: costUsd });
  });

  test('an answer with no usage is delivered, and charged at its hold as unconfirmed', async () => {
    const { job } = await runWith(undefined);
    expect(job).toMatchObject({ status: 'succeeded', attempts: [{ unconfirmed: true, hold_usd: job.cost_usd }] });
  });

  test.each([
    [
      '/chat/completions',
      403,
      { error: { code: 403, message: 'Spent', metadata: { resets_at: '2027-01-01' } } },
      402,
      'upstream_credits_exhausted',
    ],
    [
      '/messages',
      402,
      {
        type: 'error',
        error: { type: 'billing_error', message: 'Wait' },
        metadata: { limit_source: 'openrouter_in_flight_budget' },
      },
      429,
      'upstream_in_flight_limit',
    ],
  ])('at %s, a %d is classed by its metadata, and costs nothing', async (path, status, body, ownStatus, code) => {
    const caller = await stack.caller();
    await stack.admin.put(`/upstreams/openrouter/keys/${caller.department}`, { key: 'its-own-account' });
    upstream.answer = {
      status,
      contentType: 'application/json',
      body: JSON.stringify(body),
      headers: { 'retry-after': '3600' },
    };
    const answer = await caller.send('POST', path, chat());
    expect([answer.status, answer.body.error.code, (await caller.jobOf(answer)).cost_usd]).toEqual([
      ownStatus,
      code,
      '0.00',
    ]);
  });

  test('a failed attempt that was billed is charged', async () => {
    const { job } = await runWith({ cost: 0.001 }, { finish_reason: 'error', error: { code: 400, message: 'No' } });
    expect(job).toMatchObject({ status: 'failed', cost_usd: '0.001' });
  });

  test('a charge above its hold is booked in full, flagged, and stops further calls', async () => {
    const { caller, job } = await runWith({ cost: 2 }, {}, '1');
    expect(job).toMatchObject({ cost_usd: '2.00', attempts: [{ overrun: true }] });
    expect((await stack.admin.get('/charges?flag=overrun')).data).toMatchObject([{ job_id: job.id }]);
    expect((await caller.complete(chat())).status).toBe(402);
  });
});
