import { nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { runAtRest, runOf, runWhen } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';
import { agentWith, asks, double } from './agent-support.js';

describe('Agents under a cap', () => {
  const stack = useStack('embedded');

  test.each([
    ['its own cap on the answer', { max_tokens: 200 }, '0.02'],
    ['none', { max_tokens: undefined }, '0.03'],
  ])('one that runs out of money still answers, with %s', async (_name, call, cap) => {
    const caller = await stack.caller();
    stack.simulator.faults.add(asks('page', {}, { times: Infinity }));
    const help = agentWith({ page: { value: 'range(300)' } }, { max_turns: 100 }, call);
    const run = await runOf(caller, { steps: { help } }, { max_cost_usd: cap });
    expect(run).toMatchObject({
      steps: { help: { status: 'succeeded', cut_short: 1 } },
      output: { ended_by: 'cap', text: expect.stringContaining('No more tools') },
    });
    expect(run.output.turns).toBeGreaterThan(3);
    expect(nanos(run.cost_usd)).toBeLessThanOrEqual(nanos(cap));
    expect(nanos(run.cost_usd)).toBeGreaterThan(nanos(cap) / 3);
  });

  test('many share a cap that could not hold them all at once, and none is cut short', async () => {
    const caller = await stack.caller();
    const help = { for_each: 'range(40)', max_items: 40, ...agentWith({ double }, {}, { max_tokens: 2000 }) };
    const run = await runOf(caller, { steps: { help } }, { max_cost_usd: '0.02' });
    expect(run.output).toEqual(
      times(40, () => ({ text: expect.stringMatching(/2$/), json: null, turns: 2, ended_by: 'answer' })),
    );
  });

  test('with no room for a first turn it waits for a higher cap, and then has its tools', async () => {
    const caller = await stack.caller();
    const { id } = await caller.post('/runs', {
      definition: { steps: { help: agentWith({ double }) } },
      max_cost_usd: '0.00001',
    });
    await runWhen(caller, id, { status: 'waiting_for_budget' });
    await caller.ok('PATCH', `/runs/${id}`, { max_cost_usd: '1' });
    await runWhen(caller, id, { output: { turns: 2, ended_by: 'answer' } });
  });

  test('a rerun with a higher cap takes the turns whose max_tokens had been lowered', async () => {
    const caller = await stack.caller();
    const calls = stack.watchCalls();
    const help = agentWith({ double }, {}, { max_tokens: undefined });
    const { id } = await runOf(caller, { steps: { help } }, { max_cost_usd: '0.01' });
    const again = await runAtRest(caller, (await caller.post(`/runs/${id}/rerun`, { max_cost_usd: '1' })).id);
    expect([calls.map(({ body }) => body.max_tokens), again.steps.help.reused]).toEqual([[4096, 4096], 2]);
  });

  test('those that wait for room say so, and begin when the cap is raised', async () => {
    const caller = await stack.caller();
    const agent = agentWith({ double: { ...double, approve: true } }, {}, { max_tokens: 2000 });
    const run = await runOf(
      caller,
      { steps: { help: { for_each: 'range(5)', max_items: 5, ...agent } } },
      { max_cost_usd: '0.005' },
    );
    expect(run).toMatchObject({
      waiting: { message: expect.stringContaining('a higher cap') },
      steps: { help: { calls: 1 } },
    });
    await caller.ok('PATCH', `/runs/${run.id}`, { max_cost_usd: '1' });
    await eventually(async () => expect((await caller.get(`/runs/${run.id}/steps/help`)).waits).toHaveLength(5));
  });

  test('one that waits for room begins when the agent before it cannot go on', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/routes/brief', { models: ['openai/gpt-4o-mini'] });
    const steps = {
      go: { wait: {} },
      second: { after: 'go', ...agentWith({ double }, {}, { max_tokens: 2000 }) },
      first: {
        on_error: 'skip',
        ...agentWith({ double: { ...double, approve: true } }, {}, { model: 'brief', max_tokens: 2000 }),
      },
    };
    const { id } = await runOf(caller, { steps }, { max_cost_usd: '0.005' });
    await caller.post(`/runs/${id}/steps/go/input`, { value: 1 });
    await runWhen(caller, id, { steps: { second: { status: 'running', calls: 0 } } });
    await stack.admin.ok('DELETE', '/routes/brief');
    await caller.post(`/runs/${id}/steps/first/input`, { value: { approved: true } });
    await runWhen(caller, id, { status: 'succeeded', steps: { first: { status: 'skipped' }, second: { calls: 2 } } });
  });
});
