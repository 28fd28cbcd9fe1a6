import { chat, nanos } from '../../support/client.js';
import { times } from '../../support/eventually.js';
import { runAtRest, runOf } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';
import { agentWith, asks, double, parameters, resultsIn } from './agent-support.js';
import { useService } from './test-service.js';

describe('Agents', () => {
  const stack = useStack('embedded');
  const service = useService();
  beforeAll(() => stack.admin.put('/services/shop', service.registration()));
  const refund = (rest = {}) => ({
    parameters,
    http: { service: 'shop', path: '/refunds', body: { $expr: 'args' } },
    ...rest,
  });

  test('it uses its tools until it answers, and each failure goes back to the model', async () => {
    const caller = await stack.caller();
    await caller.put('/collections/notes', { model: 'openai/text-embedding-3-small' });
    const entries = [
      { id: 'a', text: 'Refunds take five days' },
      { id: 'b', text: 'Parcels come by van' },
    ];
    await caller.post('/collections/notes/entries', { entries });
    service.handlers['/broken'] = (_request, response) => response.writeHead(422).end('No such order');
    service.handlers['/long'] = () => 'x'.repeat(100_000);
    const tools = {
      double,
      notes: { search: { collection: 'notes', query: '{{args.q}}', limit: 1 } },
      fetch: { http: { service: 'shop', path: '/{{args.path}}' } },
    };
    stack.simulator.faults.add(
      ...[asks('double', { n: 21 }), asks('double', { n: 'x' }), asks('double', '{"n":'), asks('triple', {})],
      asks('fetch', { path: 'long/../refunds' }),
      ...[asks('notes', { q: 'parcels van' }), asks('fetch', { path: 'broken' }), asks('fetch', { path: 'long' })],
      { kind: 'say', text: '{"done": true}', match: '"tools":' },
    );
    const run = await runOf(caller, { steps: { help: agentWith(tools) } }, { input: 'sums' });
    expect(run).toMatchObject({
      output: { json: { done: true }, turns: 9, ended_by: 'answer' },
      steps: {
        help: {
          kind: 'agent',
          calls: 10,
          cost_usd: run.cost_usd,
          cut_short: 0,
          failed_tools: 5,
          error: { code: 'invalid_args' },
        },
      },
    });
    expect(resultsIn(run.output.messages)).toEqual([
      '42',
      expect.stringMatching(/^Error: The arguments do not fit.*integer/),
      expect.stringMatching(/^Error: .*not a whole JSON object/),
      'Error: There is no tool "triple". There are: double, notes, fetch.',
      expect.stringMatching(/^Error: path: Must stay within the service/),
      expect.stringMatching(/^\[{"id":"b"[^{]*({})?[^{]*]$/),
      expect.stringMatching(/^Error: .*422.*No such order/),
      expect.stringMatching(/^"x{15000,16000}\n\[The rest/),
    ]);

    const { data, has_more: hasMore } = await caller.get(`/runs/${run.id}/steps/help/transcript?after=602&limit=2`);
    expect([data, hasMore]).toMatchObject([
      [
        { kind: 'model', turn: 8, status: 'succeeded', job_id: expect.any(String) },
        { kind: 'tool', tool: 'fetch', args: '{"path":"long"}', value: { json: 'x'.repeat(100_000) } },
      ],
      true,
    ]);
    expect((await (await stack.caller()).send('GET', `/runs/${run.id}/steps/help/transcript`)).status).toBe(404);
  });

  test('its last turn has no tools, its template keeps its version, and its history is stored once', async () => {
    const caller = await stack.caller();
    await stack.admin.put('/templates/clerk', { body: chat('Serve {{who}}', { max_tokens: 200 }) });
    const call = { template: 'clerk', variables: { who: '{{input}}' }, tool_choice: 'required' };
    const tools = { page: { value: 'range(3000).map(n, n * args.n)' } };
    stack.simulator.faults.add(...times(20, (n) => asks('page', { n: n + 1 })));
    const calls = stack.watchCalls();
    const run = await runOf(caller, { steps: { help: { agent: { call, tools, max_turns: 20 } } } }, { input: 'us' });
    expect(run.output).toMatchObject({
      turns: 20,
      ended_by: 'max_turns',
      text: expect.stringContaining('No more tools'),
    });
    expect(calls.map(({ body }) => [body.messages[0].content, body.tools?.length, body.tool_choice])).toEqual(
      times(20, (turn) => ['Serve us', turn < 19 ? 1 : undefined, turn === 0 ? 'required' : undefined]),
    );
    const [{ bytes, templates }] = await stack.sql(
      `SELECT sum(length(request))::int + (SELECT sum(length(data))::int FROM request_pieces WHERE department = $2) AS bytes,
         array_agg(DISTINCT template) AS templates FROM jobs WHERE group_id = $1`,
      [run.id, caller.department],
    );
    expect(templates).toEqual(['clerk@1']);
    expect(bytes).toBeLessThan(JSON.stringify(calls.map(({ body }) => body)).length / 5);
  });

  test('a tool waits for its approval, and a rerun pays for no turn and refunds nothing again', async () => {
    const [caller, lead] = [await stack.caller(), await stack.caller()];
    const approve = { reviewers: [lead.user], if: 'args.n > 10', message: 'Refund {{args.n}}?' };
    const definition = { steps: { help: agentWith({ refund: refund({ approve }) }) } };
    stack.simulator.faults.add(asks('refund', { n: 5 }), asks('refund', { n: 500 }), asks('refund', { n: 50 }));
    const review = async (id: string, note = '') => {
      for (const value of [{ approved: false, comment: 'Too much' }, { approved: true }]) {
        expect(await runAtRest(caller, id)).toMatchObject({ steps: { help: { status: 'waiting_for_input' } } });
        const [{ message, round }] = (await lead.get('/reviews')).data;
        expect(message).toBe(value.approved ? `${note}Refund 50?` : 'Refund 500?');
        const give = (who, body) => who.send('POST', `/runs/${id}/steps/help/input`, { value, round, ...body });
        const refused = [
          await give(caller, {}),
          await give(lead, { value: {} }),
          await give(lead, { round: round + 100 }),
        ];
        expect([...refused, await give(lead, {})].map(({ status }) => status)).toEqual([403, 400, 409, 200]);
      }
      expect((await lead.send('GET', `/runs/${id}/steps/help/transcript`)).status).toBe(404);
      return runAtRest(caller, id);
    };
    const first = await review((await runOf(caller, definition)).id);
    expect(resultsIn(first.output.messages)[1]).toMatch(/^Error: .*refused.*Too much/);
    expect(first.steps.help.answered_by).toBe(lead.user);

    const again = await review(
      (await caller.post(`/runs/${first.id}/rerun`)).id,
      `This was already done in the earlier run ${first.id}. Refusing it now does not undo that.\n\n`,
    );
    expect(again).toMatchObject({ output: first.output, cost_usd: '0.00', steps: { help: { calls: 0, reused: 4 } } });
    expect(service.at('/refunds').map(({ body }) => body)).toEqual(['{"n":5}', '{"n":50}']);
  });

  test('silence is no answer, and a failed turn fails the step', async () => {
    const caller = await stack.caller();
    const definition = { steps: { help: agentWith({ double }) } };
    stack.simulator.settings.callsTools = false;
    stack.simulator.faults.add({ kind: 'say', text: ' ', times: 3 });
    expect((await runOf(caller, definition)).error).toMatchObject({ code: 'no_answer', step: 'help' });
    expect((await runOf(caller, definition)).output).toMatchObject({ turns: 2, ended_by: 'silence' });
    stack.simulator.faults.add(asks('double', { n: 1 }), { kind: 'status', status: 400, match: 'tool_call_id' });
    expect(await runOf(caller, definition)).toMatchObject({ status: 'failed', steps: { help: { calls: 2 } } });
  });

  test('the estimate counts every turn, and a faulty agent is refused with its place', async () => {
    const caller = await stack.caller();
    const estimate = (help) => caller.send('POST', '/runs/estimate', { definition: { steps: { help } } });
    const [one, five] = [
      await estimate(agentWith({}, { max_turns: 1 })),
      await estimate(agentWith({ double }, { max_turns: 5 })),
    ];
    expect([five.body.most_calls, nanos(five.body.worst_case_usd)]).toEqual([5, 5 * nanos(one.body.worst_case_usd)]);
    const faults = [
      [agentWith({ 'a b': double }), 'tools.a b'],
      [agentWith({ a: { ...double, wait: {} } }), 'tools.a'],
      [agentWith({ a: { ...double, parameters: { type: 'nothing' } } }), 'tools.a.parameters'],
      [agentWith({ a: { ...double, approve: { reviewers: [] } } }), 'tools.a.approve.reviewers'],
      [agentWith({ a: { search: { collection: 'c', query: 'q', limit: '{{args.n}}' } } }), 'tools.a.search.limit'],
      [agentWith({ a: { http: { service: 'shop', url: '/' } } }), 'tools.a.http'],
      [agentWith({ a: { http: { service: 'shop', path: '/orders?id={{args.n}}' } } }), 'tools.a.http.path'],
      [agentWith({}, { max_turns: '{{input}}' }), 'max_turns'],
      [agentWith({}, {}, { user: '{{args.n}}' }), 'call.user'],
    ];
    for (const [help, place] of faults)
      expect((await estimate(help)).body.error.param).toBe(`definition.steps.help.agent.${place}`);
  });
});
