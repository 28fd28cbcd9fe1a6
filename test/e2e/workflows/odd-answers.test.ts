import { CannedUpstream } from '../../support/servers/canned-upstream.js';
import { times } from '../../support/eventually.js';
import { runAtRest, runOf } from '../../support/runs.js';
import { useStack } from '../../support/use-stack.js';
import { agentWith, double } from './agent-support.js';

describe('Answers that the simulator never gives', () => {
  const upstream = new CannedUpstream([]);
  const prices = '{ prompt: 1, completion: 1 }';
  const stack = useStack('embedded', async () => ({
    config: `upstreams:\n  own: { base_url: '${await upstream.start()}', models: { m: ${prices} } }\n`,
  }));
  afterAll(() => upstream.stop());
  const answerWith = (body: object) => {
    const usage = { prompt_tokens: 1, completion_tokens: 1, total_tokens: 2 };
    upstream.answer = {
      status: 200,
      contentType: 'application/json',
      body: JSON.stringify({ id: 'a', usage, ...body }),
    };
  };
  const call = (args: object, name = 'double') => ({
    id: 'same',
    type: 'function',
    function: { name, arguments: JSON.stringify(args) },
  });
  async function toolsAfter(calls: object[], tools: object) {
    const caller = await stack.caller();
    answerWith({
      choices: [{ finish_reason: 'tool_calls', message: { role: 'assistant', content: 'Well', tool_calls: calls } }],
    });
    const run = await runOf(caller, { steps: { help: agentWith(tools, { max_turns: 2 }, { model: 'own/m' }) } });
    expect([run.output.text, run.output.messages[1].content]).toEqual(['Well', 'Well']);
    return run.output.messages.filter(({ role }) => role === 'tool');
  }

  test('of many tool calls with one id, the first 32 are run, each under its own', async () => {
    const results = await toolsAfter(
      times(40, (n) => call({ n })),
      { double },
    );
    expect(results.map(({ content }) => content)).toEqual(times(32, (n) => String(2 * n)));
    expect(new Set(results.map(({ tool_call_id: id }) => id)).size).toBe(32);
  });

  test('after arguments that are too slow to check, the rest of the turn is refused', async () => {
    const slow = {
      parameters: { type: 'object', properties: { a: { type: 'string', pattern: '^(a+)+$' } } },
      value: 1,
    };
    const results = await toolsAfter(
      times(3, () => call({ a: `${'a'.repeat(60)}!` }, 'slow')),
      { slow },
    );
    expect(results.map(({ content }) => /took more than|calls before it/.exec(content)?.[0])).toEqual([
      'took more than',
      'calls before it',
      'calls before it',
    ]);
  });

  test("a search's filter keeps long integers, and one that is too large costs nothing", async () => {
    const caller = await stack.caller();
    answerWith({ object: 'list', data: [{ object: 'embedding', index: 0, embedding: [1, 0] }] });
    await caller.put('/collections/notes', { model: 'own/m' });
    for (const n of ['9007199254740992', '9007199254740993'])
      await caller.post('/collections/notes/entries', `{"entries":[{"id":"${n}","text":"A","metadata":{"n":${n}}}]}`);
    const definition = { steps: { find: { search: { collection: 'notes', query: 'A', filter: { $expr: 'input' } } } } };
    const search = async (input) =>
      runAtRest(
        caller,
        (await caller.post('/runs', `{"definition":${JSON.stringify(definition)},"input":${input}}`)).id,
      );
    expect((await search('{"n":9007199254740993}')).output).toMatchObject([{ id: '9007199254740993' }]);
    const large = await search(`{"n":"${'x'.repeat(10_000)}"}`);
    expect([large.error.message, (await caller.get(`/jobs?run_id=${large.id}`)).data]).toEqual([
      expect.stringContaining('filter'),
      [],
    ]);
  });

  test('a vector of another width fails the search, and a rerun asks for a new one', async () => {
    const caller = await stack.caller();
    const embeds = (embedding: number[]) =>
      answerWith({ object: 'list', data: [{ object: 'embedding', index: 0, embedding }] });
    embeds([1, 0, 0]);
    await caller.put('/collections/notes', { model: 'own/m' });
    await caller.post('/collections/notes/entries', { entries: [{ id: 'a', text: 'A note' }] });
    embeds([1, 0, 0, 0]);
    const run = await runOf(caller, { steps: { find: { search: { collection: 'notes', query: 'Note' } } } });
    expect(run).toMatchObject({ status: 'failed', error: { code: 'unusable_embedding' } });
    embeds([1, 0, 0]);
    expect((await runAtRest(caller, (await caller.post(`/runs/${run.id}/rerun`)).id)).output).toMatchObject([
      { id: 'a' },
    ]);
  });
});
