import { afterAll, describe, expect, test } from '@jest/globals';
import Anthropic from '@anthropic-ai/sdk';
import { CannedUpstream } from '../../support/servers/canned-upstream.js';
import { chat } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';

const SSE = 'text/event-stream';
const JSON_TYPE = 'application/json';
const USAGE = { prompt_tokens: 5, completion_tokens: 5 };
const sse = (events, end = 'data: [DONE]\n\n') =>
  events.map((one) => `data: ${JSON.stringify(one)}\n\n`).join('') + end;
const chunk = (choice) => ({ id: 'c1', object: 'chat.completion.chunk', created: 1, model: 'm', choices: [choice] });
const call = (index, id, name, text) => ({ index, id, type: id && 'function', function: { name, arguments: text } });
const streamOf = (...calls) =>
  sse([
    ...calls.map((one) => chunk({ index: 0, delta: { tool_calls: [one] } })),
    chunk({ index: 0, delta: {}, finish_reason: 'tool_calls' }),
    { id: 'c1', choices: null, usage: USAGE },
  ]);
const wholeOf = (...calls) => JSON.stringify({ id: 'c1', choices: [{ message: { tool_calls: calls } }], usage: USAGE });
const [ONE, TWO] = ['{"a":{"b":1}}', '{"a":2}'];
const _ = undefined;

describe("Another upstream's quirks", () => {
  const server = new CannedUpstream([]);
  const stack = useStack('embedded', async () => {
    const upstreams = { own: { base_url: await server.start(), models: { m: { prompt: 1, completion: 1 } } } };
    return { config: JSON.stringify({ upstreams, routes: { cached: { models: ['own/m'], cache_ttl_seconds: 600 } } }) };
  });
  afterAll(() => server.stop());
  const callsIn = ({ choices }) =>
    choices[0].message.tool_calls.map(({ id, type, function: f }) => [id, type, f.name, f.arguments]);

  test.each([
    [
      'both at index 0',
      SSE,
      streamOf(call(0, 'a', 'f', ''), call(0, _, _, ONE), call(0, 'b', 'f', ''), call(0, _, _, TWO)),
    ],
    ['with no index', SSE, streamOf(call(_, 'a', 'f', ''), call(_, _, _, ONE), call(_, 'b', 'f', TWO))],
    ['with no ids', SSE, streamOf(call(0, '', 'f', ONE), call(0, '', 'f', TWO))],
    ['with one id', SSE, streamOf(call(0, 'a', 'f', ONE), call(1, 'a', 'f', TWO))],
    ['counted from 1', SSE, streamOf(call(1, 'a', 'f', ONE), call(2, 'b', 'f', TWO))],
    ['in turns', SSE, streamOf(call(0, 'a', 'f', ''), call(1, 'b', 'f', ''), call(0, _, _, ONE), call(1, _, _, TWO))],
    [
      'in turns at index 0',
      SSE,
      streamOf(call(0, 'a', 'f', ''), call(0, 'b', 'f', ''), call(0, 'a', _, ONE), call(0, 'b', _, TWO)),
    ],
    [
      'with the name in each piece',
      SSE,
      streamOf(call(0, 'a', 'f', '{"a":'), call(0, 'a', 'f', '{"b":1}}'), call(1, 'b', 'f', TWO)),
    ],
    ['with a new id in each piece', SSE, streamOf(call(0, 'a', 'f', ''), call(0, 'x', _, ONE), call(1, 'b', 'f', TWO))],
    [
      'with objects for arguments',
      SSE,
      streamOf(call(0, 'a', 'f', JSON.parse(ONE)), call(1, 'b', 'f', JSON.parse(TWO))),
    ],
    ['in a stream that is called JSON', JSON_TYPE, streamOf(call(0, 'a', 'f', ONE), call(1, 'b', 'f', TWO))],
    [
      'with no reason for the end',
      SSE,
      sse([chunk({ delta: { tool_calls: [call(0, 'a', 'f', ONE), call(0, 'b', 'f', TWO)] } })]),
    ],
    ['whole, both at index 0', JSON_TYPE, wholeOf(call(0, 'a', 'f', ONE), call(0, 'b', 'f', TWO))],
    ['whole, with no ids, and called a stream', SSE, wholeOf(call(_, _, 'f', JSON.parse(ONE)), call(_, _, 'f', TWO))],
  ])(
    'two tool calls %s are the same two in a stream, a job, the cache and a plain call',
    async (name, contentType, body) => {
      server.answer = { status: 200, contentType, body };
      const caller = await stack.caller();
      const { completions } = caller.openai.chat;
      const request = chat(name, { model: 'cached' });
      const streamed = callsIn(await completions.stream(request).finalChatCompletion());
      const expected = [ONE, TWO].map((text) => [expect.stringMatching(/./), 'function', 'f', text]);
      expect(streamed).toEqual(expected);
      expect(streamed[0][0]).not.toBe(streamed[1][0]);
      const [{ id }] = (await caller.get('/jobs')).data;
      expect(callsIn((await caller.finished(id)).result)).toEqual(streamed);
      expect(callsIn(await completions.stream(request).finalChatCompletion())).toEqual(streamed);
      expect(callsIn(await completions.create(request))).toEqual(streamed);
      expect(callsIn(await completions.create({ ...request, model: 'own/m' }))).toEqual(expected);
    },
  );

  test('a stream that merely stops is not given an end', async () => {
    server.answer = { status: 200, contentType: SSE, body: sse([chunk({ delta: { content: 'Half' } })], '') };
    const { completions } = (await stack.caller()).openai.chat;
    await expect(completions.stream(chat('Hi', { model: 'own/m' })).finalContent()).rejects.toThrow(
      /before it was complete/,
    );
  });

  const message = { id: 'msg_1', type: 'message', role: 'assistant', status: 'completed' };
  const text = { type: 'output_text', text: 'Blue', annotations: [] };
  const place = { item_id: 'msg_1', output_index: 0, content_index: 0 };
  const response = { id: 'resp_1', object: 'response', output: [], usage: { input_tokens: 1, output_tokens: 1 } };

  test.each([
    ['as whole items', [{ type: 'response.output_item.done', output_index: 0, item: { ...message, content: [text] } }]],
    ['only in pieces', []],
  ])('a response that is streamed %s, and is empty in its last event, is stored and continued', async (_name, done) => {
    const events = [
      { type: 'response.created', response: { ...response, status: 'in_progress' } },
      { type: 'response.output_item.added', output_index: 0, item: { ...message, content: [] } },
      { type: 'response.content_part.added', ...place, part: { ...text, text: '' } },
      ...['Bl', 'ue'].map((delta) => ({ type: 'response.output_text.delta', ...place, delta })),
      ...done,
      { type: 'response.completed', response: { ...response, status: 'completed' } },
    ];
    server.answer = { status: 200, contentType: SSE, body: sse(events) };
    const { responses } = (await stack.caller()).openai;
    const first = await responses.stream({ model: 'own/m', input: 'A colour?', store: true }).finalResponse();
    expect(first.output).toMatchObject([{ content: [text] }]);
    expect((await responses.retrieve(first.id)).output_text).toBe('Blue');
    const next = await responses.create({ model: 'own/m', input: 'Again?', previous_response_id: first.id });
    expect([next.output_text, JSON.stringify(server.received.at(-1).input)]).toEqual([
      'Blue',
      expect.stringContaining('Blue'),
    ]);
  });

  test('a caller who hangs up at the last event, before the server has closed, leaves a job that succeeds', async () => {
    const { promise: openUntil, resolve: close } = Promise.withResolvers<void>();
    const events = [
      { type: 'response.output_text.delta', ...place, delta: 'Blue' },
      { type: 'response.completed', response: { ...response, status: 'completed' } },
    ];
    server.answer = { status: 200, contentType: SSE, body: sse(events, ''), openUntil };
    const caller = await stack.caller();
    const answer = await caller.fetch('POST', '/responses', {
      model: 'own/m',
      input: 'Hi',
      stream: true,
      store: false,
    });
    let seen = '';
    for await (const piece of answer.body)
      if ((seen += Buffer.from(piece).toString()).includes('response.completed')) break;
    const id = answer.headers.get('x-sluice-job-id');
    expect((await caller.get(`/jobs/${id}?wait=1`)).status).toBe('running');
    close();
    expect((await caller.finished(id)).status).toBe('succeeded');
  });

  test('blocks of a message that all have index 0 stay apart, and its end is added', async () => {
    const use = (id, json) => [
      { type: 'content_block_start', index: 0, content_block: { type: 'tool_use', id, name: 'f', input: {} } },
      { type: 'content_block_delta', index: 0, delta: { type: 'input_json_delta', partial_json: json } },
      { type: 'content_block_stop', index: 0 },
    ];
    const events = [
      { type: 'message_start', message: { ...message, content: [], usage: { input_tokens: 1 } } },
      ...use('a', ONE),
      ...use('b', TWO),
      { type: 'message_delta', delta: { stop_reason: 'tool_use' }, usage: { output_tokens: 1 } },
    ];
    server.answer = { status: 200, contentType: SSE, body: sse(events, '') };
    const { messages } = new Anthropic({ baseURL: stack.url, apiKey: (await stack.caller()).key, maxRetries: 0 });
    const request = chat('Hi', { model: 'own/m' });
    for (const { content } of [await messages.stream(request).finalMessage(), await messages.create(request)])
      expect(content).toMatchObject([ONE, TWO].map((json) => ({ input: JSON.parse(json) })));
  });
});
