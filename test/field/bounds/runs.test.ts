import { describe, expect, test } from '@jest/globals';
import { chat, MODEL, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { runOf, runWhen, say, startRun } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';

describe('What a workflow can multiply', () => {
  const stack = useStack('embedded');

  /** Lets a run that waits go on as if its step had already used this much, which would take minutes. */
  async function goOnHavingUsed(caller, steps: object, usage: object) {
    const { id } = await runOf(caller, { steps: { go: { wait: {} }, ...steps } });
    const [{ steps: stored }] = await stack.sql('SELECT steps FROM runs WHERE id = $1', [id]);
    const states = JSON.parse(stored);
    states[0][1].usage = { cpuMs: 0, evaluations: 0, valueBytes: 0, requestBytes: 0, ...usage };
    await stack.sql('UPDATE runs SET steps = $2 WHERE id = $1', [id, JSON.stringify(states)]);
    await caller.post(`/runs/${id}/steps/go/input`, { value: 1 });
    return id;
  }

  test.each(['/runs/estimate', '/runs'])('%s refuses an expression whose type doubles with each link', async (path) => {
    const caller = await stack.caller({ limitUsd: '0' });
    const chain = (links: number) => ({
      definition: { steps: { s: { value: `[1]${'.map(x, {x: x})'.repeat(links)}` } } },
    });
    expect((await caller.send('POST', path, chain(40))).body.error).toMatchObject({
      code: 'invalid_workflow',
      message: expect.stringContaining('Checking the expressions takes more than'),
    });
    expect((await caller.send('POST', path, chain(2))).status).toBeLessThan(300);
  });

  test('bytes count towards the memory of an expression, and only the item that takes too many fails', async () => {
    const value = '[bytes(input)].map(b, range(item).map(i, b + b).size())';
    const steps = { s: { for_each: '[1, 40, 1]', max_items: 3, value, on_error: 'skip' } };
    expect(await runOf(await stack.caller(), { steps }, { input: 'x'.repeat(10e6) })).toMatchObject({
      output: [[1], null, [1]],
      steps: { s: { error: { code: 'expression_too_large', message: expect.stringContaining('384 MB') } } },
    });
  });

  test('a run whose items each use their whole second ends, although it skips their errors', async () => {
    const caller = await stack.caller();
    const value = 'range(100000).all(a, range(100000).all(b, a + b >= 0))';
    const steps = { s: { after: 'go', for_each: 'range(100000)', max_items: 100_000, value, on_error: 'skip' } };
    const id = await goOnHavingUsed(caller, steps, { cpuMs: 56_000 });
    const run = await runWhen(caller, id, { status: 'failed', error: { code: 'run_too_slow', step: 's' } });
    expect(run.steps.s.items.skipped).toBeGreaterThan(0);
  });

  test.each([
    ['values', { value: 'range(1000)' }, { valueBytes: 2 ** 29 - 100_000 }],
    ['values', { wait: { message: '{{range(1000)}}' } }, { valueBytes: 2 ** 29 - 100_000 }],
    ['requests', say('{{range(1000)}}'), { requestBytes: 2 ** 32 - 100_000 }],
  ])('a run stores only so many %s', async (what, kind, usage) => {
    const caller = await stack.caller({ limitUsd: '0' });
    const id = await goOnHavingUsed(
      caller,
      { s: { after: 'go', for_each: 'range(100)', max_items: 100, ...kind } },
      usage,
    );
    await runWhen(caller, id, {
      status: 'failed',
      error: { code: 'run_too_large', message: expect.stringContaining(what) },
    });
  });

  test('a call that is refused counts what was read for it', async () => {
    const caller = await stack.caller();
    const { id: previous } = await caller.post('/responses', {
      model: MODEL,
      input: 'word '.repeat(4000),
      max_output_tokens: 20,
    });
    const call = { model: 'no/such-{{item}}', previous_response_id: previous, input: 'More' };
    const s = {
      after: 'go',
      for_each: 'range(100)',
      max_items: 100,
      endpoint: '/v1/responses',
      call,
      on_error: 'skip',
    };
    const id = await goOnHavingUsed(caller, { s }, { requestBytes: 2 ** 32 - 100_000 });
    await runWhen(caller, id, { status: 'failed', error: { code: 'run_too_large' } });
  });

  test('500 items that each continue a response of 8 MB are prepared one by one', async () => {
    const caller = await stack.caller();
    const image = { type: 'input_image', image_url: `data:image/png;base64,${'A'.repeat(8 * 2 ** 20)}` };
    const input = [{ role: 'user', content: [{ type: 'input_text', text: 'Look' }, image] }];
    const { id: previous } = await caller.post('/responses', { model: MODEL, input, max_output_tokens: 20 });
    const call = { model: MODEL, previous_response_id: previous, input: '{{item}}', max_output_tokens: 20 };
    const steps = { s: { for_each: 'range(500)', max_items: 500, endpoint: '/v1/responses', call } };
    const id = await startRun(caller, { steps }, { max_cost_usd: 0 });

    await eventually(async () => expect((await caller.get(`/runs/${id}`)).steps.s.calls).toBeGreaterThan(2));
    await caller.post(`/runs/${id}/cancel`);
    const commits = await stack.sql('SELECT count(*)::int FROM all_jobs WHERE group_id = $1 GROUP BY created_at', [id]);
    expect(new Set(commits.map(({ count }) => count))).toEqual(new Set([1]));
  });

  test('the estimate of 100 steps holds each for its whole context', async () => {
    const caller = await stack.caller({ limitUsd: '0' });
    const steps = Object.fromEntries(times(100, (at) => [`s${at}`, say('{{input}}')]));
    const estimate = await caller.post('/runs/estimate', { definition: { steps } });
    const full = await caller.post('/explain', { body: chat('x '.repeat(100_000)) });
    expect(nanos(estimate.worst_case_usd)).toBe(100 * nanos(full.hold_usd));
  });
});
