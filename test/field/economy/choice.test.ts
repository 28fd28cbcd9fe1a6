import { afterEach, expect, test } from '@jest/globals';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { batchFile, chat, MODEL, nanos, parseLines } from '../../support/client.js';
import { ECONOMY, laneAtRest, QUICK_ECONOMY, watchBatches } from '../../support/economy.js';
import { eventually, times } from '../../support/eventually.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: QUICK_ECONOMY });
afterEach(() => laneAtRest(stack));

test('a batch costs half, says what it saved, and is deleted at the upstream', async () => {
  const [caller, sent] = [await stack.caller({ limitUsd: '5' }), watchBatches(stack)];
  const file = batchFile(30, (index) => chat('word '.repeat(index + 1)));
  const [direct, cheap] = await Promise.all(
    [{}, ECONOMY].map(async (options) => caller.batchEnded(await caller.startBatch(file, options))),
  );
  expect(direct).toMatchObject({ lane: 'direct', saved_usd: '0.00', lane_counts: { economy: 0, direct: 30 } });
  expect(cheap).toMatchObject({
    lane: 'economy',
    saved_usd: cheap.cost_usd,
    lane_counts: { away: 0, economy: 30, direct: 0 },
  });
  expect(2 * nanos(cheap.cost_usd)).toBe(nanos(direct.cost_usd));
  const [ofDirect, ofCheap] = await Promise.all(
    [direct, cheap].map(async ({ id }) => parseLines(await caller.get(`/batches/${id}/results`))),
  );
  const gist = (factor) => (line) => [
    line.custom_id,
    line.response.body.choices[0].message,
    factor * nanos(line.cost_usd),
  ];
  expect(ofCheap.map(gist(2))).toEqual(ofDirect.map(gist(1)));
  expect([ofDirect[0].lane, ofCheap[0].lane, ofCheap[0].direct_reason]).toEqual([undefined, 'economy', null]);
  await laneAtRest(stack);
  expect(sent().map(({ isDeleted }) => isDeleted)).toEqual(sent().map(() => true));

  const days = 'from=2020-01-01&to=2099-01-01';
  const { total } = await stack.admin.get(`/usage?${days}&department=${caller.department}`);
  expect(total).toMatchObject({ economy_saved_usd: cheap.saved_usd, saved_usd: '0.00' });
  expect((await stack.admin.get(`/usage/missed-savings?${days}`)).could_have_saved_usd).toBe(cheap.saved_usd);
});

test('a job takes its own lane, else its route’s, else its department’s, and a call takes none', async () => {
  const [caller, thrifty] = [await stack.caller(), await stack.caller()];
  expect(await stack.admin.put(`/departments/${thrifty.department}`, ECONOMY)).toMatchObject(ECONOMY);
  await stack.admin.put('/routes/patient', { models: [MODEL], ...ECONOMY });
  await stack.admin.put('/routes/hasty', { models: [MODEL], lane: 'direct' });
  const jobs = await Promise.all([
    caller.run(),
    caller.run(chat('', { model: 'patient' }), { lane: 'direct' }),
    thrifty.run(chat('', { model: 'hasty' })),
    thrifty.run(chat(), { priority: 'realtime' }),
    thrifty.jobOf(await thrifty.complete(chat('', { model: 'patient' }))),
    caller.run(chat(), ECONOMY),
    caller.run(chat('', { model: 'patient' })),
    thrifty.run(),
  ]);
  expect(jobs.map(({ status, lane, attempts }) => [status, lane, attempts[0].service])).toEqual([
    ...times(5, () => ['succeeded', 'direct', null]),
    ...times(3, () => ['succeeded', 'economy', 'batch']),
  ]);
  expect(jobs[5]).toMatchObject({ saved_usd: jobs[5].cost_usd, cached: false, attempts: [{ model: MODEL }] });
  expect(await thrifty.batchEnded(await thrifty.startBatch(batchFile(2)))).toMatchObject({
    lane: 'economy',
    lane_counts: { economy: 2 },
  });
});

test('what cannot have the lower price runs directly, and says why', async () => {
  const [caller, secretive, sent] = [await stack.caller(), await stack.caller(), watchBatches(stack)];
  await stack.admin.put(`/departments/${secretive.department}`, { retention: { erase_on_delivery: true } });
  await stack.admin.put('/routes/private', { models: [MODEL], provider: { zdr: true } });
  await stack.admin.put('/routes/ordered', { models: [MODEL], provider: { sort: 'latency' } });
  const picture = [{ type: 'image_url', image_url: { url: 'data:image/png;base64,AAAA' } }];
  const cases = [
    ['no_variant', chat('', { model: 'google/gemma-3-4b-it' })],
    ['zero_retention', chat('', { model: 'private' })],
    ['zero_retention', chat('', { provider: { data_collection: 'deny' } })],
    ['zero_retention', chat(), secretive],
    ['provider_rules', chat('', { model: 'ordered' })],
    ['provider_rules', chat('', { provider: { only: ['simulator/economy'] } })],
    ['unsupported_request', chat(picture)],
    ['unsupported_request', chat('', { model: `${MODEL}:online` })],
    ['unsupported_request', chat('', { service_tier: 'priority' })],
  ] as const;
  const jobs = await Promise.all(cases.map(([, body, who = caller]) => who.run(body, ECONOMY)));
  expect(jobs.map((job) => [job.status, job.direct_reason?.code])).toEqual(cases.map(([code]) => ['succeeded', code]));
  const wrong = await caller.run(chat('', { temperature: 9 }), ECONOMY);
  expect(wrong).toMatchObject({ error: { status: 400 }, direct_reason: { code: 'unsupported_request' } });
  const urgent = await caller.batchEnded(
    await caller.startBatch(batchFile(1), { ...ECONOMY, completion_window: '1h' }),
  );
  expect(await caller.linesOf(urgent.output_file_id)).toMatchObject([
    { lane: 'direct', direct_reason: { code: 'too_little_time' } },
  ]);
  expect(sent()).toEqual([]);
});

test('a price limit binds although none can be sent, and no dearer provider steps in', async () => {
  const [caller, sent] = [await stack.caller(), watchBatches(stack)];
  const limited = (prompt) => caller.run(chat('', { provider: { max_price: { prompt } } }), ECONOMY);
  const [within, below] = await Promise.all([limited(0.08), limited(0.07)]);
  expect([within.attempts[0].service, below.direct_reason.code]).toEqual(['batch', 'provider_rules']);
  stack.simulator.settings.batchProviderIsFull = true;
  const id = await caller.submit(chat(), ECONOMY);
  await eventually(() => expect(sent().at(-1).status).toBe('failed'));
  stack.simulator.settings.batchProviderIsFull = false;
  expect(await caller.finished(id)).toMatchObject({
    status: 'succeeded',
    attempts: [{ service: 'batch', overrun: false }],
  });
  expect(new Set(sent().map(({ order }) => order.offer.tag))).toEqual(new Set(['simulator']));
});

test('every endpoint that the upstream batches works, and Google gets one format in a batch', async () => {
  const caller = await stack.caller();
  const gemini = (rest = {}) => chat('', { model: 'google/gemini-2.5-flash', ...rest });
  const requests = [
    ['/v1/responses', { model: MODEL, input: 'Hello' }],
    ['/v1/messages', { ...chat(), model: 'claude-haiku-4-5' }],
    ['/v1/embeddings', { model: 'openai/text-embedding-3-small', input: 'Hello' }],
    ['/v1/chat/completions', gemini()],
    ['/v1/chat/completions', gemini({ response_format: { type: 'json_object' } })],
  ];
  const sent = watchBatches(stack);
  const jobs = await Promise.all(requests.map(([endpoint, body]) => caller.run(body, { endpoint, ...ECONOMY })));
  for (const job of jobs)
    expect(job).toMatchObject({ status: 'succeeded', saved_usd: job.cost_usd, attempts: [{ service: 'batch' }] });
  expect(sent().map(({ status }) => status)).toEqual(times(5, () => 'completed'));
  // What Sluice added does not show.
  expect([jobs[0].result.user ?? null, jobs[0].result.max_output_tokens ?? null]).toEqual([null, null]);
});

test('a model with no batch variant uses its flex tier, and a full tier holds up nobody else', async () => {
  const [caller, calls] = [await stack.caller(), stack.watchCalls()];
  const ask = (text) => chat(text, { model: 'google/gemini-2.5-pro' });
  const job = await caller.run(ask('Hello'), ECONOMY);
  expect(job).toMatchObject({
    saved_usd: job.cost_usd,
    result: { service_tier: 'flex' },
    attempts: [{ service: 'flex' }],
  });
  stack.simulator.faults.add({ kind: 'status', status: 429, match: '"flex"', times: 1000 });
  const jobs = await Promise.all(times(12, () => caller.run(ask('Again'), ECONOMY)));
  for (const { status, direct_reason: reason, attempts } of jobs)
    expect([status, reason.code, attempts.map(({ service }) => service)]).toEqual([
      'succeeded',
      'flex_failed',
      ['flex', 'flex', 'flex', null],
    ]);
  expect(calls.filter(({ body }) => body.service_tier === undefined)).toHaveLength(12);
  expect(await stack.sql('SELECT id FROM outages UNION ALL SELECT id FROM rate_limits')).toEqual([]);
});

test('an estimate shows both lanes, and so does the command', async () => {
  const caller = await stack.caller();
  const file = batchFile(4, (index) => chat('Hello', index === 0 ? { model: 'google/gemma-3-4b-it' } : {}));
  const body = { input_file_id: (await caller.upload(file)).id, endpoint: '/v1/chat/completions' };
  const [plain, cheap] = await Promise.all(
    [body, { ...body, ...ECONOMY }].map((one) => caller.post('/batches/estimate', one)),
  );
  expect(cheap.lanes).toEqual(plain.lanes);
  expect(plain).toMatchObject(plain.lanes.direct);
  expect(plain.lanes.economy).toMatchObject({
    likely_usd: cheap.likely_usd,
    worst_case_usd: cheap.worst_case_usd,
    qualifying_requests: 3,
    direct_reasons: [{ code: 'no_variant', requests: 1 }],
  });
  expect(nanos(cheap.likely_usd) / nanos(plain.likely_usd)).toBeCloseTo(0.53, 1);
  // A line can be charged in the upstream's batch, and then run directly.
  expect(nanos(cheap.worst_case_usd) / nanos(plain.worst_case_usd)).toBeCloseTo(1.47, 1);

  writeFileSync(join(stack.folder, 'cheap.jsonl'), file);
  const run = (flag) =>
    stack.command(['run', 'cheap.jsonl', flag], { SLUICE_URL: stack.url, SLUICE_API_KEY: caller.key });
  expect((await run('--dry-run')).stdout).toMatch(
    /direct +\$[^]*economy +\$[^]*3 of 4 qualify[^]*1 would run directly/,
  );
  expect(await run('--economy')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/economy lane answered 3 of them, and saved \$0\.0+[1-9]/),
  });
});
