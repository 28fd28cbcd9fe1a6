import { afterEach, describe, expect, test } from '@jest/globals';
import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { batchLine, chat } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const MB = 2 ** 20;
/** No model's context holds this much, so the upstream is asked to shorten it. */
const long = (bytes: number) => chat('x'.repeat(bytes), { plugins: [{ id: 'context-compression' }] });

describe('Limits, with 300 MB of heap for the gateway and the worker together', () => {
  const env = {
    NODE_OPTIONS: '--max-old-space-size=300',
    SLUICE_MAX_BUFFERED_MB: '16',
    SLUICE_MAX_ANSWER_MB: '12',
    SLUICE_MAX_OPEN_CALLS: '40',
    SLUICE_MAX_USER_FILES_MB: '1',
    SLUICE_SLOW_CLIENT_SECONDS: '2',
  };
  const stack = useStack('embedded', { env });
  const withField = (json) => JSON.stringify(chat()).replace(/}$/, `,"extra":${json}}`);
  /** Sends the start of a request, and leaves the rest to the test. */
  const open = async ({ key }, length, body) => {
    const socket = connect(Number(new URL(stack.url).port), '127.0.0.1').on('error', () => undefined);
    await once(socket, 'connect');
    socket.write(
      `POST /v1/chat/completions HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${key}\r\ncontent-length: ${length}\r\n\r\n${body}`,
    );
    return socket;
  };
  afterEach(async () => {
    expect((await (await stack.caller()).complete()).status).toBe(200);
    await stack.ledgerMatchesBill();
  });

  test.each([
    ['depth', () => withField('['.repeat(20 * MB)), 'json_too_deep'],
    ['values', () => withField(`[${'{},'.repeat(10 * MB)}0]`), 'json_too_many_values'],
    ['values that are all wrong', () => ({ ...chat(), messages: Array(490_000).fill(0) }), 'invalid_request'],
    ['n', () => chat('Hi', { n: 129 }), 'invalid_request'],
  ])('too much of %s is refused', async (_name, body, code) => {
    const answer = await (await stack.caller()).complete(body());
    expect([answer.status, answer.body.error.code]).toEqual([400, code]);
  });

  test('too large a body is refused by its header, before it is sent', async () => {
    expect(await text(await open(await stack.caller(), 2 ** 40, ''))).toMatch(/^HTTP\/1.1 413 .*larger than 32 MB/s);
  });

  test('a body with no stated length is refused once it passes the limit', async () => {
    const { key } = await stack.caller();
    const socket = connect(Number(new URL(stack.url).port), '127.0.0.1');
    socket.write(
      `POST /v1/jobs HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${key}\r\ntransfer-encoding: chunked\r\n\r\n${(64 * MB).toString(16)}\r\n`,
    );
    socket.write(Buffer.alloc(32 * MB + 1, ' '));
    expect(await text(socket)).toMatch(/^HTTP\/1.1 413 /);
  });

  test('too much metadata is refused', async () => {
    const caller = await stack.caller();
    for (const metadata of [{ a: 'x'.repeat(513) }, Object.fromEntries(times(17, (index) => [index, '']))]) {
      expect((await caller.send('POST', '/jobs', { body: chat(), metadata })).body.error.param).toMatch(/^metadata/);
    }
  });

  test("too long a line is named, and a user's files have a quota", async () => {
    const caller = await stack.caller();
    const batch = await caller.batchEnded(await caller.startBatch(`${batchLine(0)}\n${'x'.repeat(40 * MB)}`));
    expect(batch.errors.data).toMatchObject([{ code: 'line_too_long', line: 2 }]);
    await expect(caller.upload('more')).rejects.toThrow('storage_full');
    await caller.ok('DELETE', `/files/${batch.input_file_id}`);
    await caller.upload('more');
  });

  test('too large an answer fails its job with no retry', async () => {
    const body = { model: 'openai/text-embedding-3-small', input: Array(400).fill('a'), dimensions: 4096 };
    const job = await (await stack.caller()).run(body, { endpoint: '/v1/embeddings' });
    expect(job).toMatchObject({ status: 'failed', error: { code: 'upstream_answer_too_large' }, attempts: [{}] });
  });

  test('a department can open only half of the streams, so that another still gets through', async () => {
    const [greedy, other] = [await stack.caller(), await stack.caller()];
    stack.simulator.holdAnswers();
    const streams = times(20, () => greedy.complete(chat('Hi', { stream: true })));
    await stack.callsInFlight(20);
    const refused = await greedy.complete();
    expect([refused.status, refused.body.error.code, refused.headers.get('retry-after')]).toEqual([
      503,
      'gateway_busy',
      '1',
    ]);
    streams.push(other.complete());
    await stack.callsInFlight(21);
    stack.simulator.resume();
    expect((await Promise.all(streams)).map(({ status }) => status)).toEqual(Array(21).fill(200));
  });

  test('large requests wait in Postgres, not in memory, and reach the worker a few at a time', async () => {
    const caller = await stack.caller();
    const body = JSON.stringify(long(7 * MB));
    stack.simulator.holdAnswers();
    const answers = [];
    while (answers.length < 10) {
      answers.push(caller.complete(body));
      await eventually(async () => expect((await caller.get('/jobs')).data).toHaveLength(answers.length));
    }
    await stack.callsInFlight(2);
    stack.simulator.resume();
    expect((await Promise.all(answers)).map(({ status }) => status)).toEqual(Array(10).fill(200));
  });

  test('senders who stall are cut off with 408, and can fill only their own half of the buffers meanwhile', async () => {
    const [caller, other] = [await stack.caller(), await stack.caller()];
    const sockets = await Promise.all(times(2, () => open(caller, 8 * MB, ' '.repeat(4 * MB + 1))));
    expect((await other.complete(long(MB))).status).toBe(200);
    const answers = await Promise.all(
      sockets.map(async (socket) => /"code":"(\w+)"/.exec((await once(socket, 'data')).toString())[1]),
    );
    expect(answers.sort()).toEqual(['gateway_busy', 'request_timeout']);
    expect((await caller.complete(long(7 * MB))).status).toBe(200);
  });

  test('a reader who stalls is cut off, but not a caller who waits for a slow model', async () => {
    const caller = await stack.caller();
    stack.simulator.settings.latencyMs = 2500;
    const patient = caller.complete();
    await stack.callsInFlight(1);
    stack.simulator.settings.latencyMs = 0;
    const large = JSON.stringify({
      model: 'openai/text-embedding-3-small',
      input: Array(100).fill('a'),
      dimensions: 4096,
    });
    const socket = connect(Number(new URL(stack.url).port), '127.0.0.1')
      .on('error', () => undefined)
      .pause();
    socket.write(
      `POST /v1/embeddings HTTP/1.1\r\nhost: x\r\nauthorization: Bearer ${caller.key}\r\ncontent-length: ${large.length}\r\n\r\n${large}`,
    );
    // A socket that is not being read learns of its end only by writing, and writing often would count as being alive.
    const probing = setInterval(() => socket.write('\r\n'), 5000);
    await new Promise((resolve) => socket.once('close', resolve)).finally(() => clearInterval(probing));
    expect((await patient).status).toBe(200);
  });
});
