import { MODEL, nanos } from '../../support/client.js';
import { eventually, times } from '../../support/eventually.js';
import { VIDEO } from '../../support/inputs/media.js';
import { describeNeeding } from '../../support/needs.js';
import { tablesWith } from '../../support/stored-text.js';
import { useStack } from '../../support/use-stack.js';

const ask = (input: unknown, rest = {}) => ({ model: MODEL, input, max_output_tokens: 100, ...rest });

describeNeeding(['redis'], 'Stored and background responses', () => {
  const stack = useStack('distributed', { gateways: 2, env: { SLUICE_LEASE_SECONDS: '2', SLUICE_CONCURRENCY: '1' } });
  const textsSent = ({ body }) => body.input.map(({ content }) => content[0].text ?? content);
  const refusalOf = async (caller, body) => {
    const { status, body: answer } = await caller.send('POST', '/responses', body);
    return `${status} ${answer.error?.code}`;
  };

  test('a chain sends, and is held for, its whole history, but not the earlier instructions', async () => {
    const caller = await stack.caller();
    const { responses } = caller.openai;
    const calls = stack.watchCalls();
    const first = await responses.create(ask(`One ${'word '.repeat(1000)}`, { instructions: 'Be brief', store: true }));
    const second = await responses.stream(ask('Two', { previous_response_id: first.id })).finalResponse();
    const { data: third, response } = await responses
      .create(ask([{ role: 'user', content: 'Three' }], { previous_response_id: second.id }))
      .withResponse();

    expect(textsSent(calls[2]).slice(1)).toEqual([first.output_text, 'Two', second.output_text, 'Three']);
    expect(calls.map(({ body }) => [body.instructions, body.store, body.previous_response_id].filter(Boolean))).toEqual(
      [['Be brief'], [], []],
    );
    expect([first.store, second.previous_response_id, third.previous_response_id]).toEqual([true, first.id, second.id]);
    expect(nanos((await caller.jobOf(response)).attempts[0].hold_usd)).toBeGreaterThan(5000 * 150);
    expect(await responses.retrieve(third.id)).toEqual(third);

    const items = await Array.fromAsync(responses.inputItems.list(third.id, { limit: 2 }));
    expect(items.map((item) => item.content[0].text.slice(0, 4))).toEqual(['Thre', 'This', 'Two', 'This', 'One ']);
    await responses.create(ask([{ id: items[2].id }, { type: 'item_reference', id: third.output[0].id }]));
    expect(textsSent(calls[3])).toEqual(['Two', third.output_text]);
  });

  test('a response is private to its user, and gone once deleted or if it was never stored', async () => {
    const caller = await stack.caller();
    const colleague = await stack.caller({ department: caller.department });
    const { responses } = caller.openai;
    const [kept, unkept] = [
      await responses.create(ask('Secret plan')),
      await responses.create(ask('Other', { store: false })),
    ];
    const triesOf = async (who, { id, output }) => [
      await refusalOf(who, ask('Go on', { previous_response_id: id })),
      await refusalOf(who, ask([{ type: 'item_reference', id: output[0].id }])),
      ...(await Promise.all(
        [
          ['GET', ''],
          ['GET', '/input_items'],
          ['POST', '/cancel'],
          ['DELETE', ''],
        ].map(async ([method, path]) => (await who.send(method, `/responses/${id}${path}`)).status),
      )),
    ];
    const refused = ['400 previous_response_not_found', '404 item_not_found', 404, 404, 404, 404];
    expect(await triesOf(colleague, kept)).toEqual(refused);
    expect(await triesOf(caller, unkept)).toEqual(refused);
    await expect(responses.cancel(kept.id)).rejects.toMatchObject({ status: 400 });
    await responses.delete(kept.id);
    expect(await triesOf(caller, kept)).toEqual(refused);
    expect(await tablesWith(stack, 'Secret plan')).toEqual([]);
  });

  test('a chain has a greatest length', async () => {
    const caller = await stack.caller();
    const first = await caller.send('POST', '/responses', ask('One'));
    await stack.sql(
      `UPDATE jobs SET response_state = replace(response_state, '"length":1', '"length":999') WHERE id = $1`,
      [first.headers.get('x-sluice-job-id')],
    );
    const last = await caller.post('/responses', ask('Two', { previous_response_id: first.body.id }));
    expect(await refusalOf(caller, ask('Three', { previous_response_id: last.id }))).toBe('400 chain_too_long');
  });

  test('a job and a batch line can continue a response too', async () => {
    const caller = await stack.caller();
    const first = await caller.post('/responses', ask('One'));
    const calls = stack.watchCalls();
    const body = ask('Two', { previous_response_id: first.id, store: true });
    await caller.run(body, { endpoint: '/v1/responses' });
    await caller.batchEnded(
      await caller.startBatch(JSON.stringify({ custom_id: 'a', body }), { endpoint: '/v1/responses' }),
    );
    expect(calls.map((call) => textsSent(call).length)).toEqual([3, 3]);
  });

  test('a background response is answered at once, can be cancelled, and says why it failed', async () => {
    const { responses } = (await stack.caller()).openai;
    stack.simulator.holdAnswers();
    const started = await responses.create(ask('Later', { background: true }));
    await stack.callsInFlight(1);
    const waiting = await responses.create(ask('Never', { background: true }));
    expect([waiting.status, waiting.background, (await responses.retrieve(started.id)).status]).toEqual([
      'queued',
      true,
      'in_progress',
    ]);
    for (let time = 0; time < 2; time++) expect((await responses.cancel(waiting.id)).status).toBe('cancelled');
    stack.simulator.resume();
    await eventually(async () =>
      expect(await responses.retrieve(started.id)).toMatchObject({
        id: started.id,
        status: 'completed',
        output_text: expect.stringContaining('Later'),
      }),
    );

    const poor = (await stack.caller({ limitUsd: '0' })).openai.responses;
    const { id } = await poor.create(ask('Dear', { background: true }));
    await eventually(async () =>
      expect(await poor.retrieve(id)).toMatchObject({ status: 'failed', error: { code: 'insufficient_quota' } }),
    );
  });

  test('a background stream goes on when its reader leaves, and is resumed at another gateway', async () => {
    const caller = await stack.caller();
    stack.simulator.settings.chunkDelayMs = 20;
    const read = [];
    for await (const event of await caller.openai.responses.create(ask('Flow', { background: true, stream: true })))
      if (read.push(event) === 7) break;
    const { id } = read[0].response;
    const { responses } = caller.at(stack.gateways[1].url).openai;
    read.push(...(await Array.fromAsync(await responses.retrieve(id, { stream: true, starting_after: 6 }))));

    expect(read.map((event) => event.sequence_number)).toEqual(times(read.length, (index) => index));
    const { output_text: text } = await responses.retrieve(id);
    expect(read.map(({ delta }) => delta ?? '').join('')).toBe(text);
    expect(await Array.fromAsync(await responses.retrieve(id, { stream: true }))).toEqual(read);
    expect((await responses.stream({ response_id: id, starting_after: 6 }).finalResponse()).output_text).toBe(text);
    await stack.ledgerMatchesBill();
  });

  test('a background stream and a video each finish after every process is killed, and the video is ordered once', async () => {
    const caller = await stack.caller();
    stack.simulator.settings.holdsVideos = true;
    const video = await caller.post('/videos', VIDEO);
    await eventually(async () => expect(await stack.sql('SELECT FROM away_videos')).toHaveLength(1));
    // The pool has one slot, so this can run only because the video occupies none.
    stack.simulator.faults.add({ kind: 'hang' });
    let id: string;
    for await (const event of await caller.openai.responses.create(
      ask('Survive', { background: true, stream: true }),
    )) {
      id ??= event.response.id;
      if (event.delta) break;
    }
    await stack.generationsStored(1);

    await Promise.all([...stack.servers.map((server) => server.stop('SIGKILL')), stack.redis.stop()]);
    await stack.redis.start();
    await Promise.all([stack.addGateway(), stack.addWorker()]);
    stack.simulator.settings.holdsVideos = false;

    const final = await caller.openai.responses.stream({ response_id: id }).finalResponse();
    expect([final.status, final.output.length, final.output_text]).toEqual([
      'completed',
      1,
      expect.stringMatching(/^This is.*Survive$/),
    ]);
    expect((await caller.finished(video.id)).status).toBe('succeeded');
    expect(stack.simulator.videos.ordered.size).toBe(1);
    await stack.ledgerMatchesBill();
  });
});
