import Anthropic from '@anthropic-ai/sdk';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { chat, Client, eventsOf, MODEL } from '../../support/client.js';
import { useStack } from '../../support/use-stack.js';
import { eventually } from '../../support/eventually.js';

const RESPONSE = { model: MODEL, input: 'Hello', stream: true };
const parsed = (text) =>
  eventsOf(text)
    .filter((data) => data !== '[DONE]')
    .map((data) => JSON.parse(data));

describe('A call that is silent, or fails', () => {
  const stack = useStack('embedded', { env: { SLUICE_KEEPALIVE_SECONDS: '1' } });
  let caller, root;
  beforeAll(async () => {
    caller = await stack.caller();
    root = new Client(() => stack.url, caller.key, '');
  });

  /** Starts calls while their pool is paused, so each has had a keep-alive by the time that it runs. */
  async function afterSilence(client, requests) {
    await stack.admin.post('/queues/realtime/pause');
    try {
      // The worker hears of a pause a moment after the gateway has answered.
      const headers = { 'x-sluice-timeout-seconds': '1' };
      await eventually(async () => expect((await caller.complete(chat(), { headers })).status).toBe(504));
      return await Promise.all(requests.map(([path, body]) => client.fetch('POST', path, body)));
    } finally {
      await stack.admin.post('/queues/realtime/resume');
    }
  }
  const textsOf = (responses) => Promise.all(responses.map((response) => response.text()));

  test("is kept alive in its format's own way while it is queued", async () => {
    const streamed = chat('Hi', { stream: true });
    const [chunks, message, response, plain] = await textsOf(
      await afterSilence(root, [
        ['/v1/chat/completions', streamed],
        ['/v1/messages', streamed],
        ['/v1/responses', RESPONSE],
        ['/api/v1/chat/completions', chat()],
      ]),
    );
    expect(chunks).toMatch(/^: waiting\n\n[^]*\[DONE\]\n\n$/);
    expect(message).toMatch(/^event: ping\ndata: {"type":"ping"}\n\n[^]*message_stop/);
    const events = parsed(response);
    expect(events.filter(({ type }) => type === 'response.created')).toEqual([events[0]]);
    expect(events.map((event) => event.sequence_number)).toEqual([...events.keys()]);
    expect(events.at(-1).type).toBe('response.completed');
    expect([plain[0], JSON.parse(plain).object]).toEqual(['\n', 'chat.completion']);
  });

  test("can be read by the official SDKs' helpers, and is retried unseen", async () => {
    stack.simulator.settings.thinkingMs = 2200;
    stack.simulator.faults.add({ kind: 'status', status: 500, match: 'first' });
    const types = [];
    const [response, message] = await Promise.all([
      caller.openai.responses
        .stream({ model: MODEL, input: 'Hello first' })
        .on('event', ({ type }) => types.push(type))
        .finalResponse(),
      new Anthropic({ baseURL: stack.url, apiKey: caller.key }).messages.stream(chat()).finalMessage(),
    ]);
    expect(types).toContain('keepalive');
    expect([response.output_text, message.content[0]['text']]).toEqual([
      expect.stringContaining('Hello first'),
      expect.stringContaining('Hello'),
    ]);
  });

  test("gets Sluice's own refusal in its format's own way, once its status has gone", async () => {
    const poor = await stack.caller({ limitUsd: '0' });
    const streamed = chat('Hi', { stream: true });
    const [openAi, openRouter, message, response, plain] = await textsOf(
      await afterSilence(new Client(() => stack.url, poor.key, ''), [
        ['/v1/chat/completions', streamed],
        ['/api/v1/chat/completions', streamed],
        ['/v1/messages', streamed],
        ['/v1/responses', RESPONSE],
        ['/api/v1/chat/completions', chat()],
      ]),
    );
    expect(parsed(openAi)).toMatchObject([{ error: { code: 'budget_exceeded' } }]);
    expect(parsed(openRouter)).toMatchObject([{ error: { code: 402 }, choices: [{ finish_reason: 'error' }] }]);
    expect(parsed(message).at(-1)).toMatchObject({ type: 'error', error: { type: 'billing_error' } });
    expect(parsed(response).at(-1)).toMatchObject({
      type: 'response.failed',
      response: {
        status: 'failed',
        error: { code: 'insufficient_quota', message: expect.stringContaining(poor.department) },
      },
    });
    expect(JSON.parse(plain).error).toMatchObject({ code: 402, metadata: { sluice_code: 'budget_exceeded' } });
  });

  test('keeps its status if it is a plain call under /v1', async () => {
    stack.simulator.settings.thinkingMs = 1300;
    stack.simulator.faults.add({ kind: 'error_in_200', status: 400 });
    expect((await caller.complete()).status).toBe(400);
  });

  test.each(['error_in_200', 'error_in_choice'] as const)(
    "passes on the upstream's response.failed: %s",
    async (kind) => {
      stack.simulator.faults.add({
        kind,
        status: 400,
        errorType: 'context_length_exceeded',
        responsesCode: 'context_length_exceeded',
      });
      const { status, text } = await caller.send('POST', '/responses', RESPONSE);
      const events = parsed(text);
      expect([status, events[0].type]).toEqual([200, 'response.created']);
      expect(events.at(-1)).toMatchObject({
        type: 'response.failed',
        response: { error: { code: 'context_length_exceeded' } },
      });
      expect(events.at(-1).error).toBeUndefined();
    },
  );

  test('ends a Responses stream that broke off with response.failed, on which the SDK throws', async () => {
    stack.simulator.faults.add({ kind: 'cut', times: 2 });
    const events = parsed((await caller.send('POST', '/responses', RESPONSE)).text);
    expect(events.at(-1)).toMatchObject({
      type: 'response.failed',
      sequence_number: events.length - 1,
      response: { id: events[0].response.id, error: { code: 'server_error' } },
    });
    await expect(Array.fromAsync(await caller.openai.responses.create({ ...RESPONSE, stream: true }))).rejects.toThrow(
      'upstream',
    );
  });
});
