import { expect, test } from '@jest/globals';
import { batchFile, chat, MODEL } from '../../support/client.js';
import { ECONOMY, laneAtRest, QUICK_ECONOMY } from '../../support/economy.js';
import { useStack } from '../../support/use-stack.js';

const stack = useStack('embedded', { env: QUICK_ECONOMY });

const CHECKED = { headers: { 'x-sluice-validate-output': 'true' } };
const schema = { type: 'object', properties: { mood: { enum: ['good', 'bad'] } }, required: ['mood'] };
const asJson = { response_format: { type: 'json_schema', json_schema: { name: 'mood', schema } } };
const say = (text, match = undefined) => stack.simulator.faults.add({ kind: 'say', text, match });

test('a batch fails the lines that are off the schema, cut off or empty, and a retry runs only those', async () => {
  const caller = await stack.caller();
  const bodies = [chat('Off', asJson), chat('Fenced', asJson), chat('Long', { max_tokens: 2 }), chat('Blank'), chat()];
  say('{"mood":"meh"}', 'Off');
  say('```json\n{"mood":"good"}\n```', 'Fenced');
  say(' ', 'Blank');
  const file = batchFile(5, (index) => bodies[index]);
  const batch = await caller.batchEnded(await caller.startBatch(file, { validate_output: true }));
  expect(batch).toMatchObject({ validate_output: true, request_counts: { completed: 2, failed: 3 } });
  expect((await caller.linesOf(batch.error_file_id)).map(({ response }) => response.body.error.code)).toEqual([
    'invalid_output',
    'output_cut_off',
    'invalid_output',
  ]);
  const [repaired] = await caller.linesOf(batch.output_file_id);
  expect(repaired.response.body.choices[0].message.content).toBe('{"mood":"good"}');

  const retry = await caller.batchEnded((await caller.post(`/batches/${batch.id}/retry`)).id);
  expect(retry).toMatchObject({ request_counts: { total: 3, failed: 1 }, overall: { completed: 4 } });
  await stack.ledgerMatchesBill();
});

test('the economy lane checks answers too', async () => {
  const caller = await stack.caller();
  const file = batchFile(2, (index) => chat('Hello', { max_tokens: index === 0 ? 2 : 100 }));
  const batch = await caller.batchEnded(await caller.startBatch(file, { ...ECONOMY, validate_output: true }));
  expect(batch).toMatchObject({ request_counts: { completed: 1, failed: 1 }, lane_counts: { economy: 1 } });
  await laneAtRest(stack);
});

test('a job or a call can ask for it in each format, and otherwise gets what the model wrote', async () => {
  const caller = await stack.caller();
  const short = chat('Hello', { max_tokens: 2 });
  expect((await caller.run(short)).status).toBe('succeeded');
  expect((await caller.run(short, { validate_output: true })).error.code).toBe('output_cut_off');
  stack.simulator.settings.outputTokens = 50;
  for (const [path, body] of [
    ['/chat/completions', short],
    ['/chat/completions', { ...short, stream: true }],
    ['/messages', short],
    ['/responses', { model: MODEL, input: 'Hello', max_output_tokens: 16 }],
  ] as const) {
    expect((await caller.send('POST', path, body)).text).not.toContain('cut off');
    expect((await caller.send('POST', path, body, CHECKED)).text).toContain('The answer was cut off');
  }
  expect((await caller.complete(chat(), CHECKED)).status).toBe(200);
  const misspelt = await caller.complete(chat(), { headers: { 'x-sluice-validate-output': 'please' } });
  expect([misspelt.status, misspelt.body.error.message]).toEqual([400, expect.stringContaining('true or false')]);
});

test('the cache does not give an unchecked answer to a caller who asks for the check', async () => {
  const caller = await stack.caller();
  await stack.admin.put('/routes/kept', { models: [MODEL], cache_ttl_seconds: 600 });
  const body = chat('Hello', { model: 'kept', max_tokens: 2 });
  expect((await caller.run(body)).status).toBe('succeeded');
  expect((await caller.run(body, { validate_output: true })).status).toBe('failed');
});
